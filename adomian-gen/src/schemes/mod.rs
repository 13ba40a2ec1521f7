//! The ways to compute A_0..A_N for an unknown F.
//!
//! With w = u_1 x + u_2 x^2 + ... and c_k = F^(k)(u_0)/k!, A_m is the coefficient of x^m in the sum
//! of c_k w^k. No scheme divides, and in each A_m reads only u_1..u_m and c_0..c_m.

mod blocks;
mod expanded;
mod graeffe;

use std::ops::RangeInclusive;

use crate::graph::{Graph, Value};
use crate::options::{Input, Scheme};
use crate::rational::{factorial, ratio};

pub(crate) use blocks::Blocks;

/// Below these orders `blocks` is faster. Above them `graeffe` loses too many digits on sparse input.
const GRAEFFE_ORDERS: RangeInclusive<usize> = 14..=32;

/// The scheme that `scheme` stands for at this order.
pub(crate) fn resolve(scheme: Scheme, order: usize) -> Scheme {
    match scheme {
        Scheme::Auto if GRAEFFE_ORDERS.contains(&order) => Scheme::Graeffe,
        Scheme::Auto => Scheme::Blocks,
        chosen => chosen,
    }
}

/// A_0..A_N. Both slices are indexed by order, and `u[0]` is not read.
pub(crate) fn polynomials(
    graph: &mut Graph,
    scheme: Scheme,
    input: Input,
    u: &[Value],
    d: &[Value],
) -> Vec<Value> {
    let order = d.len() - 1;
    let block_size = match resolve(scheme, order) {
        Scheme::Expanded => return expanded::polynomials(graph, input, u, d),
        Scheme::Graeffe => None,
        Scheme::Horner => Some(1),
        Scheme::Blocks | Scheme::Auto => Some(Blocks::best_size(order)),
    };
    let c = taylor_coefficients(graph, input, d);
    match block_size.map(Blocks::new) {
        Some(mut blocks) => {
            let roots = (0..=order).map(|m| blocks.push(graph, u[m], c[m])).collect();
            graph.agenda = blocks.agenda();
            roots
        }
        None => graeffe::polynomials(graph, u, &c),
    }
}

/// c_0..c_N.
pub(crate) fn taylor_coefficients(graph: &mut Graph, input: Input, d: &[Value]) -> Vec<Value> {
    let scaled = |(k, &derivative): (usize, &Value)| match input {
        Input::Taylor => derivative,
        Input::Derivatives => graph.scale(derivative, ratio(1, factorial(k))),
    };
    d.iter().enumerate().map(scaled).collect()
}
