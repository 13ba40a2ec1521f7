//! Series arithmetic: the components of F(u_0 + u_1 x + ...) for a known F, in O(N^2) operations.
//!
//! A tape holds one rule for each series, and extends them all by one order at a time. A rule
//! reads the new coefficient only of series before it, so one pass in order suffices. Throughout,
//! θ stands for x d/dx, which multiplies the coefficient of x^k by k.

mod arithmetic;
mod elementary;
mod function;
mod lower;
mod powers;
mod rules;

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::graph::{Graph, Value};

pub(crate) use function::Function;
pub(crate) use lower::Scope;
#[cfg(feature = "symbolic")]
pub(crate) use lower::is_constant_name;
use rules::{Memory, Rule};

const MAX_OPERATIONS: usize = 250_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Series(usize);

/// What the graph will be evaluated over.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Numbers {
    /// Rules take detours that avoid overflow and cancellation.
    Floats,
    /// Rules take their textbook form.
    Exact,
}

struct Entry {
    rule: Rule,
    coefficients: Vec<Value>,
    memory: Memory,
}

pub(crate) struct Tape {
    pub graph: Graph,
    numbers: Numbers,
    entries: Vec<Entry>,
    interned: HashMap<Rule, Series>,
    applied: HashMap<(Function, Vec<Series>), Series>,
}

impl Tape {
    pub fn new(numbers: Numbers) -> Self {
        Self {
            graph: Graph::new(),
            numbers,
            entries: Vec::new(),
            interned: HashMap::new(),
            applied: HashMap::new(),
        }
    }

    /// A series whose later coefficients come from `supply`.
    pub fn given(&mut self, start: Value) -> Series {
        self.record(Rule::Given(self.entries.len()), start)
    }

    /// A series with no coefficient but its first.
    pub fn fixed(&mut self, value: Value) -> Series {
        self.record(Rule::Fixed(value), value)
    }

    /// The fixed series whose value is the scalar `argument`.
    pub fn parameter(&mut self, argument: usize) -> Series {
        let value = self.graph.input(argument, 0);
        self.fixed(value)
    }

    /// The series whose components are the inputs of `argument` up to `order`, and then zero.
    pub fn variable(&mut self, argument: usize, order: usize) -> Series {
        let start = self.graph.input(argument, 0);
        let series = self.given(start);
        for k in 1..=order {
            let component = self.graph.input(argument, k);
            self.supply(series, component);
        }
        series
    }

    /// Appends a coefficient to a `given` series.
    pub fn supply(&mut self, series: Series, coefficient: Value) {
        self.entries[series.0].coefficients.push(coefficient);
    }

    /// Computes the coefficient of order `k` of every series. The `given` ones must have theirs.
    pub fn advance(&mut self, k: usize) {
        for index in 0..self.entries.len() {
            if self.entries[index].coefficients.len() == k {
                let coefficient = self.next_coefficient(Series(index), k);
                self.entries[index].coefficients.push(coefficient);
            }
        }
    }

    /// The coefficients of `series` up to `order`.
    pub fn expand(&mut self, series: Series, order: usize) -> Result<Vec<Value>> {
        self.check_cost(order)?;
        (1..=order).for_each(|k| self.advance(k));
        Ok(self.coefficients(series).to_vec())
    }

    /// Refuses work past the limit before any of it is done.
    pub fn check_cost(&self, order: usize) -> Result<()> {
        let cost: usize = self.entries.iter().map(|entry| entry.rule.cost(order)).sum();
        if cost > MAX_OPERATIONS {
            return Err(Error::input(format!(
                "this takes about {cost} operations, past the limit of {MAX_OPERATIONS}; \
                 lower the order or simplify the formula"
            )));
        }
        Ok(())
    }

    pub fn coefficients(&self, series: Series) -> &[Value] {
        &self.entries[series.0].coefficients
    }

    pub fn start(&self, series: Series) -> Value {
        self.coefficients(series)[0]
    }

    fn rule(&self, series: Series) -> &Rule {
        &self.entries[series.0].rule
    }

    fn is_fixed(&self, series: Series) -> bool {
        matches!(self.rule(series), Rule::Fixed(_))
    }

    fn record(&mut self, rule: Rule, start: Value) -> Series {
        *self.interned.entry(rule).or_insert_with_key(|rule| {
            self.entries.push(Entry {
                rule: rule.clone(),
                coefficients: vec![start],
                memory: Memory::Empty,
            });
            Series(self.entries.len() - 1)
        })
    }
}
