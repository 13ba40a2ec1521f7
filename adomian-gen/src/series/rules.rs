//! The recurrences. Every operator and function is built from these few.

use super::{Function, Series, Tape};
use crate::graph::Value;
use crate::rational::{ratio, whole};
use crate::schemes::Blocks;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Rule {
    /// The number only keeps given series apart.
    Given(usize),
    Fixed(Value),
    /// The sum of weight × series.
    Linear(Vec<(Value, Series)>),
    Product(Series, Series),
    Quotient(Series, Series),
    /// θx.
    Theta(Series),
    /// The y with θy = `theta` and the given start.
    Integral {
        theta: Series,
        start: Value,
    },
    /// The y with θy = `slope` × `theta` and the given start. The slope may be built from y itself.
    Chain {
        theta: Series,
        slope: Series,
        start: Value,
    },
    /// The y with y^2 = `square` and the given start.
    Root {
        square: Series,
        start: Value,
    },
    /// `series` with another first coefficient.
    Restart {
        series: Series,
        start: Value,
    },
    Abs(Series),
    /// A power whose exponent is known only at run time.
    Binomial {
        base: Series,
        exponent: Value,
    },
}

/// What a rule carries from one order to the next.
pub(super) enum Memory {
    Empty,
    /// The sign of the first nonzero component so far.
    Sign(Value),
    /// The last binomial coefficient, and the composition so far.
    Binomial(Value, Blocks),
}

/// The block size for run-time exponents. The tape does not know the final order; this is the best
/// size around order 20, and within a third of the best up to order 64.
const BLOCK_SIZE: usize = 4;

impl Rule {
    /// An upper estimate of the operations up to `order`.
    pub fn cost(&self, order: usize) -> usize {
        let n = order + 1;
        match self {
            Self::Given(_) | Self::Fixed(_) | Self::Restart { .. } => 0,
            Self::Theta(_) | Self::Integral { .. } | Self::Abs(_) => n,
            Self::Linear(terms) => n * terms.len(),
            Self::Product(a, b) if a == b => n * n / 4 + n,
            Self::Root { .. } => n * n / 4 + 2 * n,
            Self::Product(..) | Self::Quotient(..) | Self::Chain { .. } => n * n / 2 + n,
            Self::Binomial { .. } => n * n * n / (6 * BLOCK_SIZE) + 2 * n * n,
        }
    }
}

impl Tape {
    pub(super) fn next_coefficient(&mut self, y: Series, k: usize) -> Value {
        let at = |tape: &Self, series: Series, j: usize| tape.coefficients(series)[j];
        match self.rule(y).clone() {
            Rule::Given(_) | Rule::Fixed(_) => Value::ZERO,
            Rule::Restart { series, .. } => at(self, series, k),
            Rule::Linear(terms) => {
                let pairs = terms.iter().map(|&(weight, x)| (weight, at(self, x, k)));
                self.graph.dot_by_arrival(pairs.collect())
            }
            Rule::Product(a, b) if a == b => self.graph.square(&self.entries[a.0].coefficients, k),
            Rule::Product(a, b) => {
                let pairs = (0..=k).map(|j| (at(self, a, j), at(self, b, k - j)));
                self.graph.dot_by_arrival(pairs.collect())
            }
            Rule::Quotient(a, b) => {
                let known = (0..k).map(|j| (-at(self, y, j), at(self, b, k - j)));
                let pairs = std::iter::once((at(self, a, k), Value::ONE)).chain(known);
                let remainder = self.graph.dot_by_arrival(pairs.collect());
                self.over(remainder, self.start(b))
            }
            Rule::Theta(x) => self.graph.scale(at(self, x, k), whole(k)),
            Rule::Integral { theta, .. } => self.graph.scale(at(self, theta, k), ratio(1, k)),
            Rule::Chain { theta, slope, .. } => {
                let pairs = (0..k).map(|j| (at(self, slope, j), at(self, theta, k - j)));
                let sum = self.graph.dot_by_arrival(pairs.collect());
                self.graph.scale(sum, ratio(1, k))
            }
            Rule::Root { square, start } => {
                let inner = [&[Value::ZERO], &self.coefficients(y)[1..], &[Value::ZERO]].concat();
                let known = self.graph.square(&inner, k);
                let remainder = self.graph.add(at(self, square, k), -known);
                let twice = self.graph.add(start, start);
                self.over(remainder, twice)
            }
            Rule::Abs(x) => self.next_abs(y, x, k),
            Rule::Binomial { base, exponent } => self.next_binomial(y, base, exponent, k),
        }
    }

    /// Multiplies by the reciprocal, so that all orders share one division.
    fn over(&mut self, dividend: Value, divisor: Value) -> Value {
        let reciprocal = self.graph.div(Value::ONE, divisor);
        self.graph.mul(dividend, reciprocal)
    }

    fn next_abs(&mut self, y: Series, x: Series, k: usize) -> Value {
        let earlier = match self.entries[y.0].memory {
            Memory::Sign(sign) => sign,
            _ => self.graph.call(Function::SIGN, &[self.start(x)]),
        };
        let component = self.coefficients(x)[k];
        let own = self.graph.call(Function::SIGN, &[component]);
        let sign = self.graph.if_zero(earlier, own, earlier);
        self.entries[y.0].memory = Memory::Sign(sign);
        self.graph.mul(sign, component)
    }

    /// Composes with c_k = C(p, k) x_0^(p-k). Unlike a recurrence this never divides by x_0, so it
    /// is right at any base when p happens to be whole.
    fn next_binomial(&mut self, y: Series, base: Series, exponent: Value, k: usize) -> Value {
        let (x_0, x_k, y_0) = (self.start(base), self.coefficients(base)[k], self.start(y));
        let graph = &mut self.graph;
        let memory = &mut self.entries[y.0].memory;
        let (previous, mut blocks) = match std::mem::replace(memory, Memory::Empty) {
            Memory::Binomial(binomial, blocks) => (binomial, blocks),
            _ => {
                let mut blocks = Blocks::new(BLOCK_SIZE);
                blocks.push(graph, Value::ZERO, y_0);
                (Value::ONE, blocks)
            }
        };
        let [factor, lowered] = [k - 1, k].map(|by| {
            let by = graph.constant(whole(by));
            graph.add(exponent, -by)
        });
        let product = graph.mul(previous, factor);
        let binomial = graph.scale(product, ratio(1, k));
        let power = graph.call(Function::POW, &[x_0, lowered]);
        let c = graph.mul(binomial, power);
        // Past a whole exponent the power may be infinite, and the term is still zero.
        let c = graph.if_zero(binomial, Value::ZERO, c);
        let coefficient = blocks.push(graph, x_k, c);
        *memory = Memory::Binomial(binomial, blocks);
        coefficient
    }
}
