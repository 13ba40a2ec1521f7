//! A solution in floating point, for plots: its partial sums, and the same problem stepped.

use std::collections::HashMap;

use super::Solution;
use crate::error::{Error, Result};
use crate::formula::{Source, parse_formula};
use crate::graph::{Input, Value};
use crate::module::integrator::{FIRST_PARAMETER, STATE_ARGUMENT, TIME_ARGUMENT, taylor_series};
use crate::rational::to_f64;
use crate::series::{Numbers, Scope, Tape};

const POINTS: usize = 400;
const ORDER: usize = 16;
/// The share of the radius of convergence that a step takes. Its error is far below a pixel.
const STEP_SHARE: f64 = 0.2;
/// Graph nodes evaluated over all steps. They take a few seconds.
const MAX_WORK: usize = 50_000_000;

pub(crate) type Curve = Vec<(f64, f64)>;

pub(crate) struct Curves {
    pub unknown: String,
    /// It ends early if the solution does.
    pub stepped: Curve,
    /// The sums of 1, 2, ... components.
    pub partial_sums: Vec<Curve>,
}

impl Solution {
    pub(crate) fn title(&self) -> &str {
        &self.problem.title
    }

    /// The curves of each unknown, from the start to the time that `end` spells.
    pub(crate) fn curves(&self, end: &str) -> Result<Vec<Curves>> {
        if let Some(name) = self.problem.free.first() {
            let free = self.problem.free.join(", ");
            return Err(Error::input(format!(
                "a plot needs numbers for {free}; give them, as in --set {name}=1"
            )));
        }
        let (start, end) = (to_f64(&self.problem.start), constant(end)?);
        if !(end - start).is_normal() {
            return Err(Error::input("--to must be a finite time other than the start"));
        }
        let times: Vec<f64> =
            (0..=POINTS).map(|i| start + (end - start) * i as f64 / POINTS as f64).collect();
        let states = self.stepped(&times)?;
        let (time, state) = (self.ring.small[0].atom, self.problem.system.state());
        let rows = (0..state.len()).filter(|&row| state[row].primes == 0);
        let curves = self.unknowns.iter().zip(rows).map(|(unknown, row)| {
            let mut sum: Curve = times.iter().map(|&t| (t, 0.0)).collect();
            let partial_sums = unknown.components.iter().map(|component| {
                for power in component.powers(time) {
                    let coefficient = self
                        .ring
                        .approximate(&component.coefficient(time, power))
                        .unwrap_or(f64::NAN);
                    sum.iter_mut()
                        .for_each(|(t, y)| *y += coefficient * (*t - start).powf(power as f64));
                }
                sum.clone()
            });
            Curves {
                unknown: unknown.name.clone(),
                partial_sums: partial_sums.collect(),
                stepped: times.iter().zip(&states).map(|(&t, y)| (t, y[row])).collect(),
            }
        });
        Ok(curves.collect())
    }

    /// The state at each time, for as long as it is finite and steps advance.
    fn stepped(&self, times: &[f64]) -> Result<Vec<Vec<f64>>> {
        let number =
            |value: Value| self.problem.tape.graph.approximation(value).unwrap_or(f64::NAN);
        let (names, values): (Vec<String>, Vec<f64>) = self
            .problem
            .settings
            .iter()
            .map(|(name, value)| (name.clone(), number(*value)))
            .unzip();
        let (graph, series) = taylor_series(&self.problem.system, &names, ORDER)?;
        let roots = series.concat();
        let (mut t, mut y) =
            (times[0], self.problem.initial.iter().map(|&value| number(value)).collect::<Vec<_>>());
        let (mut states, mut work) = (Vec::new(), 0);
        for &goal in times {
            while t != goal {
                work += graph.len();
                if work > MAX_WORK {
                    return Err(Error::input(
                        "stepping to --to takes too many steps; choose a nearer time",
                    ));
                }
                let input = |input: Input| match input.argument {
                    TIME_ARGUMENT => t,
                    STATE_ARGUMENT => y[input.order],
                    parameter => values[parameter - FIRST_PARAMETER],
                };
                let coefficients = graph.approximate(&roots, input);
                let rows = coefficients.chunks(ORDER + 1);
                let norm = |k: usize| rows.clone().map(|row| row[k].abs()).fold(0.0, f64::max);
                let radius = |k: usize| (norm(0).max(1.0) / norm(k)).powf(1.0 / k as f64);
                let size =
                    STEP_SHARE * (ORDER / 2..=ORDER).map(radius).fold(f64::INFINITY, f64::min);
                let next = if size < (goal - t).abs() { t + size.copysign(goal - t) } else { goal };
                y = rows
                    .map(|row| row.iter().rev().fold(0.0, |sum, c| sum * (next - t) + c))
                    .collect();
                if next == t || !y.iter().all(|value| value.is_finite()) {
                    return Ok(states);
                }
                t = next;
            }
            states.push(y.clone());
        }
        Ok(states)
    }
}

fn constant(text: &str) -> Result<f64> {
    let (source, mut tape) = (Source::new(text)?, Tape::new(Numbers::Floats));
    let scope = Scope {
        source: &source,
        names: HashMap::new(),
        advice: "give --to a number, such as 4 or 2*pi",
    };
    let series = scope.lower(&mut tape, &parse_formula(&source)?)?;
    Ok(tape.graph.approximation(tape.start(series)).unwrap_or(f64::NAN))
}
