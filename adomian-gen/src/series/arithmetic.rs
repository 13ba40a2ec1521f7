//! Sums, products and calculus on series. Work on fixed series is done once, at order 0.

use super::{Function, Numbers, Rule, Series, Tape};
use crate::graph::Value;
use crate::rational::{Rational, whole};

impl Tape {
    pub fn constant(&mut self, value: Rational) -> Series {
        let value = self.graph.constant(value);
        self.fixed(value)
    }

    pub fn apply(&mut self, function: Function, arguments: &[Series]) -> Series {
        let key = (function, arguments.to_vec());
        if let Some(&known) = self.applied.get(&key) {
            return known;
        }
        let recorded = self.entries.len();
        let mut series = (function.series)(self, arguments);
        if arguments.iter().all(|&x| self.is_fixed(x)) {
            let start = self.start(series);
            // These recurrences would only produce zeros, and count towards the limit.
            for entry in &mut self.entries[recorded..] {
                entry.rule = Rule::Fixed(entry.coefficients[0]);
            }
            series = self.fixed(start);
        }
        self.applied.insert(key, series);
        series
    }

    /// The value, if the series is a rational constant.
    pub fn rational(&self, series: Series) -> Option<Rational> {
        let start = self.graph.rational(self.start(series));
        start.filter(|_| self.is_fixed(series))
    }

    pub(super) fn is_zero(&self, series: Series) -> bool {
        self.is_fixed(series) && self.graph.approximation(self.start(series)) == Some(0.0)
    }

    pub(super) fn is_whole(&self, series: Series) -> bool {
        self.rational(series).is_some_and(|value| value.is_integer())
    }

    /// The series as a product whose first factor is fixed.
    pub(super) fn weight_and_rest(&mut self, series: Series) -> (Series, Series) {
        match self.rule(series) {
            Rule::Fixed(_) => (series, self.one()),
            Rule::Linear(terms) if terms.len() == 1 => {
                let (weight, rest) = terms[0];
                (self.fixed(weight), rest)
            }
            _ => (self.one(), series),
        }
    }

    pub(super) fn one(&mut self) -> Series {
        self.constant(whole(1))
    }

    pub(super) fn linear(&mut self, terms: &[(Value, Series)]) -> Series {
        let mut merged = Vec::new();
        for &(weight, x) in terms {
            let (weight, x) = match self.rule(x) {
                Rule::Linear(inner) if inner.len() == 1 => {
                    let (inner_weight, inner) = inner[0];
                    (self.graph.mul(weight, inner_weight), inner)
                }
                _ => (weight, x),
            };
            merged.extend((weight != Value::ZERO).then_some((weight, x)));
        }
        if let [(Value::ONE, only)] = merged[..] {
            return only;
        }
        let starts = merged.iter().map(|&(weight, x)| (weight, self.start(x)));
        let start = self.graph.dot_by_arrival(starts.collect());
        match merged.iter().all(|&(_, x)| self.is_fixed(x)) {
            true => self.fixed(start),
            false => self.record(Rule::Linear(merged), start),
        }
    }

    pub(super) fn plus(&mut self, a: Series, b: Series) -> Series {
        self.linear(&[(Value::ONE, a), (Value::ONE, b)])
    }

    pub(super) fn minus(&mut self, a: Series, b: Series) -> Series {
        self.linear(&[(Value::ONE, a), (-Value::ONE, b)])
    }

    pub(super) fn scaled(&mut self, x: Series, weight: Value) -> Series {
        self.linear(&[(weight, x)])
    }

    pub(super) fn times(&mut self, a: Series, b: Series) -> Series {
        if self.is_fixed(a) {
            return self.scaled(b, self.start(a));
        }
        if self.is_fixed(b) {
            return self.scaled(a, self.start(b));
        }
        let start = self.graph.mul(self.start(a), self.start(b));
        self.record(Rule::Product(a.min(b), a.max(b)), start)
    }

    pub fn divided(&mut self, a: Series, b: Series) -> Series {
        if self.is_fixed(b) && !self.is_fixed(a) {
            let reciprocal = self.graph.div(Value::ONE, self.start(b));
            return self.scaled(a, reciprocal);
        }
        let start = self.graph.div(self.start(a), self.start(b));
        match self.is_fixed(b) {
            true => self.fixed(start),
            false => self.record(Rule::Quotient(a, b), start),
        }
    }

    pub(super) fn theta(&mut self, x: Series) -> Series {
        match self.is_fixed(x) {
            true => self.fixed(Value::ZERO),
            false => self.record(Rule::Theta(x), Value::ZERO),
        }
    }

    /// `theta` / `divisor`, for a `theta` that is known to start at zero.
    pub(super) fn rate(&mut self, theta: Series, divisor: Series) -> Series {
        self.record(Rule::Quotient(theta, divisor), Value::ZERO)
    }

    /// The y with y(0) = `start` and θy = `theta` / `divisor`. If the start is not finite, neither is
    /// any other coefficient: the slope of log x exists for negative x, but log x has no series there.
    pub(super) fn integral(&mut self, start: Value, theta: Series, divisor: Series) -> Series {
        let zero_or_nan = self.graph.add(start, -start);
        let guarded = self.graph.add(self.start(divisor), zero_or_nan);
        let divisor = self.refined(divisor, guarded);
        let theta = self.rate(theta, divisor);
        self.record(Rule::Integral { theta, start }, start)
    }

    /// Series y_i with the given starts and θy_i = slope_i × `theta`, where the slopes are built
    /// from the y_i themselves.
    pub(super) fn chain<const N: usize>(
        &mut self,
        starts: [Value; N],
        theta: Series,
        slopes: impl FnOnce(&mut Self, [Series; N]) -> [Series; N],
    ) -> [Series; N] {
        let series = starts.map(|start| self.given(start));
        let slopes = slopes(self, series);
        for i in 0..N {
            let (slope, start) = (slopes[i], starts[i]);
            self.entries[series[i].0].rule = Rule::Chain { theta, slope, start };
        }
        series
    }

    /// `series`, starting at a value that equals its own but is more accurate in floating point.
    pub(super) fn refined(&mut self, series: Series, start: Value) -> Series {
        let start = self.prefer(start, self.start(series));
        match self.is_fixed(series) {
            true => self.fixed(start),
            false => self.record(Rule::Restart { series, start }, start),
        }
    }

    /// One of two equal values: `accurate` for floats or if it is rational, else `plain`.
    pub(super) fn prefer(&self, accurate: Value, plain: Value) -> Value {
        match self.numbers == Numbers::Floats || self.graph.rational(accurate).is_some() {
            true => accurate,
            false => plain,
        }
    }

    /// The two series times a factor that brings their starts near 1, and that factor. Their
    /// squares then neither overflow nor vanish.
    pub(super) fn normalized(&mut self, a: Series, b: Series) -> (Series, Series, Value) {
        if self.numbers == Numbers::Exact {
            return (a, b, Value::ONE);
        }
        let halves = [a, b].map(|x| {
            let sign = self.graph.call(Function::SIGN, &[self.start(x)]);
            (self.graph.scale(sign, whole(1) / whole(2)), self.start(x))
        });
        let mean = self.graph.dot(halves);
        let factor = self.graph.div(Value::ONE, mean);
        (self.scaled(a, factor), self.scaled(b, factor), factor)
    }

    pub(super) fn sum_of_squares(&mut self, a: Series, b: Series) -> Series {
        let (a, b) = (self.times(a, a), self.times(b, b));
        self.plus(a, b)
    }

    /// a^2 - b^2, starting at (a_0 - b_0)(a_0 + b_0), which does not cancel.
    pub(super) fn difference_of_squares(&mut self, a: Series, b: Series) -> Series {
        let (a_0, b_0) = (self.start(a), self.start(b));
        let (low, high) = (self.graph.add(a_0, -b_0), self.graph.add(a_0, b_0));
        let start = self.graph.mul(low, high);
        let (a, b) = (self.times(a, a), self.times(b, b));
        let difference = self.minus(a, b);
        self.refined(difference, start)
    }

    /// `function` of the first coefficients.
    pub(super) fn at_start(&mut self, function: Function, arguments: &[Series]) -> Value {
        let starts: Vec<Value> = arguments.iter().map(|&x| self.start(x)).collect();
        self.graph.call(function, &starts)
    }
}
