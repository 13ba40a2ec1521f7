//! The one error type. Its message names the cause and the fix.

use std::fmt;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a request was refused, or could not be written.
pub struct Error {
    kind: ErrorKind,
    option: Option<&'static str>,
    message: String,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The options, formula or template were refused.
    Input,
    /// Writing the output failed.
    Write(std::io::ErrorKind),
}

impl Error {
    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The name of the option at fault, if there is one. The order is `"order"`.
    pub fn option(&self) -> Option<&'static str> {
        self.option
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, option: None, message: message.into() }
    }

    #[cfg(any(feature = "files", feature = "symbolic"))]
    pub(crate) fn write(target: impl fmt::Display, cause: &std::io::Error) -> Self {
        Self {
            kind: ErrorKind::Write(cause.kind()),
            option: None,
            message: format!("cannot write {target}: {cause}"),
        }
    }

    pub(crate) fn blame(mut self, option: &'static str) -> Self {
        self.option.get_or_insert(option);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

// Build scripts print errors with `Debug`, which would escape the lines under a caret.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// "; did you mean `x`?" if a candidate is close to `word`, or else nothing.
pub(crate) fn suggestion<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let word = word.to_lowercase();
    candidates
        .into_iter()
        .map(|name| (strsim::jaro_winkler(&word, &name.to_lowercase()), name))
        .filter(|(similarity, _)| *similarity > 0.75)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or_else(String::new, |(_, name)| format!("; did you mean `{name}`?"))
}
