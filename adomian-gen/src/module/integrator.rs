//! The straight-line parts of a Taylor integrator, and the constants of its step control.

use std::collections::HashMap;

use super::Argument;
use super::arguments::for_users;
use crate::error::Result;
use crate::formula::{Name, System, TIME};
use crate::graph::{Graph, Value};
use crate::options::{Options, Type};
use crate::rational::{ratio, whole};
use crate::schedule::{Block, Boundary, Place, schedule};
use crate::series::{Numbers, Scope, Series, Tape};

/// The graph's arguments: time, the state, then each parameter.
pub(crate) const TIME_ARGUMENT: usize = 0;
pub(crate) const STATE_ARGUMENT: usize = 1;
pub(crate) const FIRST_PARAMETER: usize = 2;

/// Horner's rule runs as this many independent chains, since the next step waits for its result.
const CHAINS: usize = 4;

#[cfg_attr(feature = "files", derive(serde::Serialize))]
pub(crate) struct Integrator {
    /// One line on the equations, the state and the parameters.
    pub contract: String,
    pub state: Vec<String>,
    pub params: Vec<Argument>,
    /// The default tolerance, as a literal.
    pub tolerance: String,
    /// From `t`, `y` and the parameters to `series`.
    pub coefficients: Block,
    /// From `t`, `y` and the parameters to the right side, in `out`.
    pub slope: Block,
    /// From `series` and `h` to the state, in `out`.
    pub evaluate: Block,
    /// From `series` and `h` to the derivative of the series, in `out`.
    pub differentiate: Block,
}

impl Integrator {
    pub(super) fn new(options: &Options, system: &System) -> Result<Self> {
        let (mut graph, series) = taylor_series(system, &options.params, options.order)?;
        let params = for_users(&options.params);
        let mut boundary = Boundary::default();
        let mut load = |argument, order, name: String, place| {
            boundary.loads.insert(graph.input(argument, order).id, (name.into(), place));
        };
        load(TIME_ARGUMENT, 0, "t0".to_owned(), Place::new("t", &[]));
        for i in 0..series.len() {
            load(STATE_ARGUMENT, i, format!("x{i}"), Place::new("y", &[i]));
        }
        for (index, param) in params.iter().enumerate() {
            let (name, place) = param.scalar(0);
            load(FIRST_PARAMETER + index, 0, name.to_string(), place);
        }
        for (i, row) in series.iter().enumerate() {
            let places = (0..).map(|k| Place::new("series", &[i, k]));
            boundary.results.extend(row.iter().copied().zip(places));
        }
        let coefficients = schedule(&graph, &boundary, options.ty)?;
        boundary.results = series.iter().map(|row| row[1]).zip(outputs()).collect();

        let state: Vec<String> = system.state().iter().map(Name::to_string).collect();
        let meanings = params.iter().map(|p| format!(", and `{}` is {}", p.name, p.label));
        let (list, meanings) = (state.join(", "), meanings.collect::<String>());
        let suited = libm::exp(-2.0 * (options.order - 1) as f64);
        Ok(Self {
            contract: format!(
                "The equations are `{}`. The state `y` is `[{list}]`{meanings}.",
                system.text
            ),
            tolerance: match options.ty {
                Type::F32 => format!("{:?}", (suited as f32).max(f32::EPSILON)),
                _ => format!("{:?}", suited.max(f64::EPSILON)),
            },
            coefficients,
            slope: schedule(&graph, &boundary, options.ty)?,
            evaluate: evaluation(options, state.len(), false)?,
            differentiate: evaluation(options, state.len(), true)?,
            state,
            params,
        })
    }
}

/// The Taylor coefficients of each state value, up to `order`.
pub(crate) fn taylor_series(
    system: &System,
    params: &[String],
    order: usize,
) -> Result<(Graph, Vec<Vec<Value>>)> {
    let mut tape = Tape::new(Numbers::Floats);
    let state = system.state();
    let mut names = HashMap::new();
    let start = tape.graph.input(TIME_ARGUMENT, 0);
    let time = tape.given(start);
    tape.supply(time, Value::ONE);
    names.insert(Name::new(TIME, 0), time);
    for (i, name) in state.iter().enumerate() {
        let start = tape.graph.input(STATE_ARGUMENT, i);
        names.insert(name.clone(), tape.given(start));
    }
    for (index, param) in params.iter().enumerate() {
        names.insert(Name::new(param, 0), tape.parameter(FIRST_PARAMETER + index));
    }
    let advice = "add it to `params`, or give it an equation";
    let mut scope = Scope { source: &system.source, names, advice };
    scope.lower_system(&mut tape, system)?;
    tape.check_cost(order)?;

    let with_slope =
        |name: &Name| (scope.names[name], scope.names[&Name::new(&name.text, name.primes + 1)]);
    let pairs: Vec<(Series, Series)> = state.iter().map(with_slope).collect();
    for k in 1..=order {
        for &(value, slope) in &pairs {
            let coefficient = tape.coefficients(slope)[k - 1];
            let integrated = tape.graph.scale(coefficient, ratio(1, k));
            tape.supply(value, integrated);
        }
        tape.advance(k);
    }
    let series = pairs.iter().map(|&(value, _)| tape.coefficients(value).to_vec()).collect();
    Ok((tape.graph, series))
}

fn outputs() -> impl Iterator<Item = Place> {
    (0..).map(|i| Place::new("out", &[i]))
}

/// Each row of `series`, or its derivative, at `h`.
fn evaluation(options: &Options, rows: usize, derivative: bool) -> Result<Block> {
    let (mut graph, mut boundary) = (Graph::new(), Boundary::default());
    let h = graph.input(rows, 0);
    boundary.loads.insert(h.id, ("h0".into(), Place::new("h", &[])));
    for (i, place) in outputs().take(rows).enumerate() {
        let mut row = Vec::new();
        for k in usize::from(derivative)..=options.order {
            let c = graph.input(i, k);
            boundary
                .loads
                .insert(c.id, (format!("c{i}k{k}").into(), Place::new("series", &[i, k])));
            row.push(if derivative { graph.scale(c, whole(k)) } else { c });
        }
        boundary.results.push((polynomial(&mut graph, &row, h), place));
    }
    schedule(&graph, &boundary, options.ty)
}

/// The first coefficient is added last, so that it is rounded only once.
fn polynomial(graph: &mut Graph, coefficients: &[Value], h: Value) -> Value {
    let horner = |graph: &mut Graph, coefficients: Vec<Value>, x: Value| {
        let step = |sum, c| graph.dot([(c, Value::ONE), (sum, x)]);
        coefficients.into_iter().rev().fold(Value::ZERO, step)
    };
    let square = graph.mul(h, h);
    let fourth = graph.mul(square, square);
    let [a, b, c, d]: [Value; CHAINS] = std::array::from_fn(|chain| {
        let members = coefficients.iter().copied().skip(1 + chain).step_by(CHAINS);
        horner(graph, members.collect(), fourth)
    });
    let halves = vec![horner(graph, vec![a, b], h), horner(graph, vec![c, d], h)];
    let rest = horner(graph, halves, square);
    horner(graph, vec![coefficients[0], rest], h)
}
