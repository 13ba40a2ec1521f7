//! A line of progress on a terminal, once the work has taken a second.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

pub(super) struct Progress {
    /// None where standard error is no terminal.
    due: Option<Instant>,
    is_shown: bool,
}

impl Progress {
    pub fn new() -> Self {
        Self {
            due: io::stderr().is_terminal().then(|| Instant::now() + Duration::from_secs(1)),
            is_shown: false,
        }
    }

    pub fn show(&mut self, line: impl FnOnce() -> String) {
        if self.due.is_some_and(|due| due <= Instant::now()) {
            self.is_shown = write!(io::stderr(), "\r{}", line()).is_ok();
            self.due = Some(Instant::now() + Duration::from_millis(100));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_shown {
            // The result matters more than a tidy line.
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
    }
}
