//! Runs of straight-line statements, which are nearly all of a module.
//!
//! A file keeps them out of the pretty-printer: they are one to a line already, and a syntax tree of
//! them would take most of the generator's time and memory.

use std::cell::RefCell;

use proc_macro2::TokenStream;

use super::parsed;

const MARKER: &str = "lines!(";

/// By default the lines become tokens at once.
#[derive(Default)]
pub(super) struct Lines {
    set_aside: Option<RefCell<Vec<Vec<String>>>>,
}

impl Lines {
    pub fn tokens(&self, lines: Vec<String>) -> TokenStream {
        let Some(runs) = &self.set_aside else {
            return parsed(&lines.join("\n"));
        };
        let mut runs = runs.borrow_mut();
        runs.push(lines);
        parsed(&format!("{MARKER}{});", runs.len() - 1))
    }
}

/// The text of the tokens that `emit` gives.
#[cfg(feature = "files")]
pub(super) fn print(emit: impl FnOnce(&Lines) -> TokenStream) -> String {
    let lines = Lines { set_aside: Some(RefCell::default()) };
    let file = syn::parse2(emit(&lines)).expect("the emitter writes valid Rust");
    let runs = lines.set_aside.unwrap_or_default().into_inner();
    let mut text = String::new();
    for line in prettyplease::unparse(&file).lines() {
        let (indent, code) = line.split_at(line.len() - line.trim_start().len());
        match code
            .strip_prefix(MARKER)
            .and_then(|rest| rest.strip_suffix(");")?.parse::<usize>().ok())
        {
            Some(run) => {
                text.extend(runs[run].iter().flat_map(|statement| [indent, statement, "\n"]))
            }
            None => text.extend([line, "\n"]),
        }
    }
    text
}
