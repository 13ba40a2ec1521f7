//! Paterson and Stockmeyer's scheme: form w..w^r, then apply Horner's rule in w^r to blocks of r
//! coefficients, each level cut to the orders that still matter. With r = 1 it is Horner's rule.
//!
//! It never subtracts, so its rounding error is small for every input.

use crate::graph::{Graph, Value};

/// Takes the inputs one order at a time, so that formulas can use it too.
pub(crate) struct Blocks {
    c: Vec<Value>,
    /// `powers[j - 1][m]` is the coefficient of x^m in w^j.
    powers: Vec<Vec<Value>>,
    /// `levels[i][m]` is the coefficient of x^m in c_{ir} + c_{ir+1} w + c_{ir+2} w^2 + ...
    levels: Vec<Vec<Value>>,
}

impl Blocks {
    pub fn new(size: usize) -> Self {
        Self { c: Vec::new(), powers: vec![Vec::new(); size], levels: Vec::new() }
    }

    /// The block size that takes the fewest multiplications.
    pub fn best_size(order: usize) -> usize {
        let triangle = |n: usize| n * (n + 1) / 2;
        let multiplications = |size: usize| {
            let powers = (2..=size).map(|j| match (order + 1).saturating_sub(j) {
                length if j % 2 == 0 => (length + 1).pow(2) / 4,
                length => triangle(length),
            });
            let levels = (1..=order).map(|k| match order + 1 - k {
                length if k % size == 0 => triangle(length),
                length => length,
            });
            powers.chain(levels).sum::<usize>()
        };
        (1..=16).min_by_key(|&size| multiplications(size)).unwrap_or(1)
    }

    /// An order that holds few values at once: the powers, then one level after another.
    pub fn agenda(&self) -> Vec<Value> {
        let levels = self.levels.iter().rev().flat_map(|level| &level[1..]);
        self.powers[1..].iter().flatten().chain(levels).copied().collect()
    }

    /// Takes u_m and c_m, and returns A_m. The first call ignores `u`.
    pub fn push(&mut self, graph: &mut Graph, u: Value, c: Value) -> Value {
        let (m, size) = (self.c.len(), self.powers.len());
        self.c.push(c);
        self.powers[0].push(if m == 0 { Value::ZERO } else { u });
        for j in 2..=size {
            let coefficient = if j % 2 == 0 {
                graph.square(&self.powers[j / 2 - 1], m)
            } else {
                graph.dot((0..=m).map(|i| (self.powers[j - 2][i], self.powers[0][m - i])))
            };
            self.powers[j - 1].push(coefficient);
        }
        if m % size == 0 {
            self.levels.push(vec![c]);
        }
        for level in (0..m.div_ceil(size)).rev() {
            let order = m - level * size;
            let block = (1..size.min(order + 1))
                .map(|j| (self.c[level * size + j], self.powers[j - 1][order]));
            let carried = (size..=order)
                .rev()
                .map(|i| (self.levels[level + 1][order - i], self.powers[size - 1][i]));
            let coefficient = graph.dot(block.chain(carried));
            self.levels[level].push(coefficient);
        }
        self.levels[0][m]
    }
}
