//! The result of a decomposition, and its printing.

#[cfg(feature = "cli")]
pub(crate) mod numeric;

use std::fmt;
use std::io::{self, Write};

use super::problem::Problem;
use super::{Atom, Poly, Ring};
use crate::error::Result;
use crate::options::Format;
use crate::print::{Document, Printer, Symbol, write_failed};

/// The components of each unknown, and their sums.
pub struct Solution {
    problem: Problem,
    ring: Ring,
    unknowns: Vec<Unknown>,
    settled_degree: usize,
}

struct Unknown {
    name: String,
    components: Vec<Poly>,
    sum: Poly,
}

impl Solution {
    pub(super) fn new(
        problem: Problem,
        mut ring: Ring,
        state: Vec<Vec<Poly>>,
        settled_degree: usize,
    ) -> Result<Self> {
        let mut unknowns = Vec::new();
        for (name, components) in problem.system.state().into_iter().zip(state) {
            if name.primes == 0 {
                unknowns.push(Unknown { name: name.text, sum: ring.sum(&components)?, components });
            }
        }
        let mut solution = Self { problem, ring, unknowns, settled_degree };
        solution.settled_degree += solution.head_start().unwrap_or(0);
        Ok(solution)
    }

    /// The degrees by which every u_1 starts later than it might. All later components then do too.
    fn head_start(&self) -> Option<usize> {
        let time = self.ring.small[0].atom;
        let mut starts = Vec::new();
        for (unknown, equation) in self.unknowns.iter().zip(&self.problem.system.equations) {
            let lowest =
                unknown.components.get(1)?.powers(time).first().map(|&power| power as usize);
            let start = lowest.or(self.cut_after_degree().map(|degree| degree + 1));
            starts.extend(start.map(|start| start.saturating_sub(equation.leading.primes)));
        }
        starts.into_iter().min()
    }

    /// The power of time after which the components were cut, if they were.
    pub fn cut_after_degree(&self) -> Option<usize> {
        let time = &self.ring.small[0];
        time.degree.filter(|_| time.cut).map(|degree| degree as usize)
    }

    /// A power of time through which each sum is the Taylor series of the true solution.
    pub fn exact_through_degree(&self) -> usize {
        self.settled_degree.min(self.cut_after_degree().unwrap_or(usize::MAX))
    }

    /// The components and their sums as one string.
    ///
    /// # Errors
    /// None at present.
    pub fn render(&self, format: Format) -> Result<String> {
        crate::print::to_string(|out| self.write(format, out))
    }

    /// Writes the components and their sums.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&self, format: Format, mut out: impl Write) -> Result<()> {
        self.print(format, &mut out).map_err(write_failed)
    }

    fn print(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let mut results = Vec::new();
        for Unknown { name, components, sum } in &self.unknowns {
            results.extend((0..).map(|m| Symbol::indexed(name, &[m])).zip(components));
            results.push((Symbol::plain(name), sum));
        }
        let (cut, exact) = (self.cut_after_degree(), self.exact_through_degree());
        let mut notes = Vec::from_iter(
            cut.map(|degree| format!("The components are cut after degree {degree} in time.")),
        );
        for small in &self.ring.small[1..] {
            if let (Atom::Symbol(symbol), Some(degree)) =
                (&self.ring.atoms[small.atom], small.degree)
            {
                notes.push(format!("The results are expanded up to degree {degree} in {symbol}."));
            }
        }
        notes.push(format!("The sum is exact through degree {exact} in time."));
        let document = Document {
            title: Some(self.problem.title.clone()),
            notes,
            facts: vec![("cut_after_degree", cut), ("exact_through_degree", Some(exact))],
            symbols: self.ring.symbols(),
            results: results.iter().map(|(name, _)| name.clone()).collect(),
        };
        let mut printer = Printer::begin(format, out, &document)?;
        for (_, value) in results {
            printer.open()?;
            printer.terms(self.ring.terms(value))?;
            printer.close()?;
        }
        printer.finish()
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution").field("problem", &self.problem.title).finish_non_exhaustive()
    }
}
