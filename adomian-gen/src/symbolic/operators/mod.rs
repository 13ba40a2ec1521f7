//! The linear operators on components. A class of problems adds one, and the recursion stays the same.

pub(super) mod delay;
pub(super) mod fractional;
pub(super) mod integral;
pub(super) mod singular;

use super::algebra::{AtomId, Poly, Ring};
use crate::error::Result;

pub(super) enum Operator {
    /// By each of these variables, in time or in space.
    Derivative(Vec<AtomId>),
    Caputo {
        time: AtomId,
        order: Poly,
    },
    /// The value where the time since the start is `elapsed`.
    At {
        time: AtomId,
        elapsed: Poly,
    },
    Integral(integral::Integral),
    Conjugate,
}

impl Operator {
    pub fn apply(&self, ring: &mut Ring, operand: &Poly) -> Result<Poly> {
        match self {
            Self::Derivative(variables) => variables
                .iter()
                .try_fold(operand.clone(), |value, &variable| ring.derivative(&value, variable)),
            Self::Caputo { time, order } => fractional::derivative(ring, operand, *time, order),
            Self::At { time, elapsed } => ring.substituted(operand, &[(*time, elapsed.clone())]),
            Self::Integral(integral) => integral.apply(ring, operand),
            Self::Conjugate => ring.conjugate(operand),
        }
    }
}
