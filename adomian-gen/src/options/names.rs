//! Checks the names that users choose.

use crate::error::{Error, Result};

const MAX_NAME_LENGTH: usize = 64;

/// C names always get a suffix, so only Rust's words are ruled out.
const RESERVED: &str = "Self abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield";

/// The items of a list such as `a,b`, `a, b` or `[a, b]`.
pub(crate) fn split_list(text: &str) -> impl Iterator<Item = &str> {
    let inner = text.trim().trim_start_matches('[').trim_end_matches(']');
    let separates = |c: char| c == ',' || c == '，' || c.is_whitespace();
    inner.split(separates).filter(|item| !item.is_empty())
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !RESERVED.split(' ').any(|word| word == name)
}

pub(super) fn module_name(name: &str) -> Result<String> {
    if is_identifier(name) && name.len() <= MAX_NAME_LENGTH {
        return Ok(name.to_owned());
    }
    let message = format!(
        "`{}` cannot be the name in both Rust and C; use an ASCII letter, then letters, digits or \
         `_`, at most {MAX_NAME_LENGTH} in all, and no Rust keyword",
        name.escape_debug()
    );
    Err(Error::input(message).blame("name"))
}

/// The visibility in its usual spacing. Private is empty.
pub(super) fn visibility(text: &str) -> Result<String> {
    let compact: String = text.split_whitespace().collect();
    let path = compact.strip_prefix("pub(in").and_then(|rest| rest.strip_suffix(')'));
    let is_step = |step: &str| matches!(step, "crate" | "super" | "self") || is_identifier(step);
    match (compact.as_str(), path) {
        ("" | "private", _) => Ok(String::new()),
        ("pub" | "pub(crate)" | "pub(super)" | "pub(self)", _) => Ok(compact),
        (_, Some(path)) if path.split("::").all(is_step) => Ok(format!("pub(in {path})")),
        _ => {
            let text = text.escape_debug();
            let message = format!("`{text}` is no visibility; use pub, pub(crate) or pub(super)");
            Err(Error::input(message).blame("vis"))
        }
    }
}
