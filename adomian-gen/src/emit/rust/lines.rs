//! Runs of spelled statements, which are nearly all of a module.
//!
//! A file keeps them out of the pretty-printer: they are one to a line already, and keep their comments.

use std::cell::RefCell;

use proc_macro2::TokenStream;

use super::parsed;
use crate::emit::parts::{MARKER, splice};

/// By default the lines become tokens at once.
#[derive(Default)]
pub(super) struct Lines {
    set_aside: Option<RefCell<Vec<Vec<String>>>>,
}

impl Lines {
    pub fn tokens(&self, lines: Vec<String>) -> TokenStream {
        self.source(&format!("{MARKER}0);"), vec![lines])
    }

    /// Source text whose markers stand for the `runs`.
    pub fn source(&self, text: &str, mut runs: Vec<Vec<String>>) -> TokenStream {
        if let Some(all) = &self.set_aside {
            for run in &mut runs {
                let marker = format!("{MARKER}{});", all.borrow().len());
                all.borrow_mut().push(std::mem::replace(run, vec![marker]));
            }
        }
        parsed(&splice(text, &runs))
    }
}

/// The text of the tokens that `emit` gives.
#[cfg(feature = "files")]
pub(super) fn print(
    emit: impl FnOnce(&Lines) -> crate::error::Result<TokenStream>,
) -> crate::error::Result<String> {
    let lines = Lines { set_aside: Some(RefCell::default()) };
    let file = syn::parse2(emit(&lines)?).expect("the emitter writes valid Rust");
    Ok(splice(&prettyplease::unparse(&file), &lines.set_aside.unwrap_or_default().into_inner()))
}
