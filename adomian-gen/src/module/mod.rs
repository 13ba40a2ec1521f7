//! Everything that a generated module holds, scheduled, in no particular language.

mod arguments;
pub(crate) mod integrator;
mod kernels;
mod stages;
pub(crate) mod wide;

use crate::error::Result;
use crate::options::{Options, Problem};
use crate::schedule::{Block, Op};

pub(crate) use arguments::Argument;
#[cfg(feature = "symbolic")]
pub(crate) use arguments::greek_name;
pub(crate) use integrator::Integrator;
pub(crate) use kernels::{Each, Kernels};
pub(crate) use stages::Sequence;

/// The array that takes the polynomials.
pub(crate) const OUTPUT: &str = "a";
/// The array in which a sequence keeps what later stages need.
pub(crate) const STATE: &str = "state";

pub(crate) enum Module {
    Kernels(Kernels),
    Integrator(Integrator),
}

impl Module {
    pub fn new(options: &Options) -> Result<Self> {
        match &options.problem {
            Problem::AnyF => Kernels::for_any_f(options).map(Self::Kernels),
            Problem::Formula(source, expr) => Kernels::for_formula(options, source, expr)
                .map(Self::Kernels)
                .map_err(|error| error.blame("f")),
            Problem::Ode(system) => Integrator::new(options, system)
                .map(Self::Integrator)
                .map_err(|error| error.blame("ode")),
        }
    }

    /// The block with all of the arithmetic. The others use no operation that it lacks, but for signs
    /// and the sums that evaluate a series.
    pub fn main_block(&self) -> &Block {
        match self {
            Self::Kernels(kernels) => &kernels.all,
            Self::Integrator(integrator) => &integrator.coefficients,
        }
    }

    pub fn uses(&self, op: Op) -> bool {
        self.main_block().statements.iter().any(|statement| statement.op == op)
    }
}
