//! Runs a graph in floating point, to fold irrational constants and to draw plots.

use super::{Node, Value};

/// The node's value in floating point, given its operands'. Inputs and constants are the caller's.
pub(super) fn approximate(node: &Node, operand: impl Fn(Value) -> Option<f64>) -> Option<f64> {
    match node {
        Node::Input(_) | Node::Constant(_) => None,
        Node::Pi => Some(std::f64::consts::PI),
        Node::Sum(terms) => terms.iter().try_fold(0.0, |sum, term| {
            let left = operand(Value::of(term.left).negated_if(term.negated))?;
            Some(sum + left * operand(term.right.map_or(Value::ONE, Value::of))?)
        }),
        Node::Quotient(a, b) => Some(operand(Value::of(*a))? / operand(Value::of(*b))?),
        Node::Call(function, values) => {
            let arguments: Option<Vec<f64>> = values.iter().map(|&value| operand(value)).collect();
            Some((function.approximate)(&arguments?))
        }
        Node::IfZero([test, then, otherwise]) => {
            operand(if operand(*test)? == 0.0 { *then } else { *otherwise })
        }
    }
}

impl super::Graph {
    /// The `roots` in floating point.
    pub fn approximate(&self, roots: &[Value], input: impl Fn(super::Input) -> f64) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.len());
        let signed = |values: &[f64], value: Value| {
            values[value.id] * if value.negated { -1.0 } else { 1.0 }
        };
        for entry in &self.entries {
            let value = match *entry.node {
                Node::Input(which) => Some(input(which)),
                _ => (entry.approximation)
                    .or_else(|| approximate(&entry.node, |value| Some(signed(&values, value)))),
            };
            values.push(value.unwrap_or(f64::NAN));
        }
        roots.iter().map(|&root| signed(&values, root)).collect()
    }
}
