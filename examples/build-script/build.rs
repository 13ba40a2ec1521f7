//! Writes a Rust module for `include!`, and C for the `cc` crate.

use std::path::PathBuf;

use adomian_gen::{Builder, EntryPoint};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let cube = Builder::new(3).name("cube").f("u^3").functions([EntryPoint::All]);
    cube.write(out.join("cube.rs"))?;
    cube.source(out.join("cube.c")).write(out.join("cube.h"))?;
    cc::Build::new().file(out.join("cube.c")).compile("cube");
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
