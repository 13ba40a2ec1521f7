//! Generates straight-line Rust and C for Adomian polynomials and Taylor integrators.
//!
//! - [`Builder`] generates code, from a build script or any other program.
//! - [`paper`] gives the reduced polynomials Z_{m,k} exactly.
//! - `Show` and `Solve` print the polynomials and decompose a differential equation.
//!
//! The feature `files` adds source files and templates to `Builder`, `symbolic` adds `Show` and
//! `Solve`, and `cli` builds the `adomian-gen` binary. All three are on by default.
//!
//! The crate's licence does not extend to its output: generated code is your own.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
#[cfg(feature = "files")]
mod files;
mod formula;
mod graph;
mod module;
mod options;
pub mod paper;
#[cfg(feature = "symbolic")]
mod print;
mod rational;
mod rust;
mod schedule;
mod schemes;
mod series;
#[cfg(feature = "symbolic")]
mod symbolic;

pub use error::{Error, ErrorKind};
#[cfg(feature = "files")]
pub use options::Lang;
pub use options::{Builder, EntryPoint, Fma, Input, Math, Scheme, Type};
#[cfg(feature = "symbolic")]
pub use {
    options::Format,
    symbolic::{Show, Solution, Solve},
};
