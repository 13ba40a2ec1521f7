//! A solution as numbers: its values and residuals at given points, and over its interval.

use num_complex::Complex64;

use super::conditions::{fixed_points, infinity};
use super::problem::Problem;
use super::solution::Solution;
use super::stepping::number;
use crate::error::{Error, Result, suggestion};
use crate::exact::rational::to_f64;
use crate::language::{Expr, Form, Kind, normalized_name};
use crate::symbolic::algebra::{Atom, Point, Poly, Ring};
use crate::symbolic::operators::fractional;

/// An interval is searched at this many points.
const SAMPLES: usize = 40;

/// The values of variables and symbols.
pub(super) type Place = Vec<(String, f64)>;

/// A long sum as one atom, so that products of it stay short.
fn wrapped(ring: &mut Ring, poly: Poly) -> Poly {
    if poly.terms.len() > 2 { ring.atom(Atom::Divisor(poly)) } else { poly }
}

/// For each unknown, its highest derivative less what the equations give for that.
pub(super) fn residuals(problem: &Problem, ring: &mut Ring, sums: &[Poly]) -> Result<Vec<Poly>> {
    let (mut sheet, time) = (problem.constants(ring, 0)?, problem.clock(ring));
    sheet.leaves_integrals_open = true;
    problem.add_moving(ring, &mut sheet);
    let (rights, values): (_, Vec<Poly>) = (
        problem.rights(ring, &mut sheet)?,
        sums.iter().map(|sum| wrapped(ring, sum.clone())).collect(),
    );
    sheet.feed_with(ring, &values, &rights, |ring, operator, unknown, operand| {
        let value = operator.apply(ring, unknown.map_or(operand, |unknown| &sums[unknown]))?;
        Ok(wrapped(ring, value))
    })?;
    let residual = |(i, name): (usize, &crate::language::Name)| {
        let highest = match &name.fraction {
            Some(order) => fractional::derivative(ring, &sums[i], time, &sheet.orders[order])?,
            None => (0..name.primes)
                .try_fold(sums[i].clone(), |value, _| ring.derivative(&value, time))?,
        };
        Ok(highest.minus(&sheet.newest(ring, rights[i])?))
    };
    problem.model.leading.iter().enumerate().map(residual).collect()
}

/// The points that are given one name at a time. A repeated name opens the next point, which keeps the other values.
pub(super) fn places(problem: &Problem, given: &[(String, String)]) -> Result<Vec<Place>> {
    let (needed, mut places, mut seen) = (problem.arguments(), Vec::<Place>::new(), Vec::new());
    for (typed, value) in given {
        let index = normalized_name(typed)
            .and_then(|name| needed.iter().position(|own| *own == name))
            .ok_or_else(|| {
                let (all, nearest) = (
                    if needed.is_empty() { "nothing".to_owned() } else { needed.join(", ") },
                    suggestion(typed, needed.iter().map(String::as_str)),
                );
                Error::input(format!(
                    "`{}` is no variable or free symbol here; --at takes {all}{nearest}",
                    typed.escape_debug()
                ))
            })?;
        if places.is_empty() || seen.contains(&index) {
            places.push(
                places.last().cloned().unwrap_or_else(|| {
                    needed.iter().map(|name| (name.clone(), f64::NAN)).collect()
                }),
            );
            seen.clear();
        }
        seen.push(index);
        let last = places.len() - 1;
        places[last][index].1 = number(value, "--at")?;
    }
    match places.iter().flatten().find(|(_, value)| value.is_nan()) {
        Some((name, _)) => {
            Err(Error::input(format!("--at needs a value for {name} too; add {name}=1")))
        }
        None => Ok(places),
    }
}

impl Problem {
    /// What the solution is a function of: space, the variable, and the free symbols.
    pub fn arguments(&self) -> Vec<String> {
        self.model
            .space
            .iter()
            .chain(self.has_variable.then_some(&self.model.variable))
            .chain(&self.free)
            .cloned()
            .collect()
    }
}

impl Solution {
    pub(super) fn point(&self, place: &[(String, f64)]) -> Point {
        let located = |(name, value): &(String, f64)| match self.problem.has_variable
            && *name == self.problem.model.variable
        {
            true => Some((self.time, Complex64::from(value - to_f64(&self.problem.start)))),
            false => Some((self.ring.find_symbol(name)?, Complex64::from(value))),
        };
        place.iter().filter_map(located).collect()
    }

    /// From the start to the farthest finite point that the problem names, or else to one past the start.
    pub(super) fn find_interval(&mut self, place: &Place) -> Result<(f64, f64)> {
        let (model, start) = (&self.problem.model, to_f64(&self.problem.start));
        let limits = model.formulas().flat_map(Expr::nodes).flat_map(|node| match &node.kind {
            Kind::Form(Form::Integral(_), x) => &x[1..],
            Kind::Form(Form::At(name), x) if model.is_unknown(&name.text) => &x[..],
            _ => &[],
        });
        let (mut sheet, mut point, mut ends) =
            (self.problem.constants(&mut self.ring, 0)?, self.point(place), Vec::new());
        for end in fixed_points(model).chain(limits).filter(|end| infinity(end).is_none()) {
            ends.extend(
                sheet
                    .constant(&mut self.ring, end)
                    .map(|value| self.ring.evaluate(&value, &mut point).re),
            );
        }
        let (low, high) = (
            ends.iter().copied().fold(f64::INFINITY, f64::min),
            ends.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        );
        let outward = fixed_points(model).find_map(infinity).unwrap_or(1.0);
        Ok(if low < high {
            (low, high)
        } else if outward > 0.0 {
            (start, start + 1.0)
        } else {
            (start - 1.0, start)
        })
    }

    /// The largest size of the `polys` inside an interval. It is NaN if one has no value there.
    pub(super) fn largest<'a>(
        &self,
        polys: impl Iterator<Item = &'a Poly> + Clone,
        place: &Place,
        (low, high): (f64, f64),
    ) -> f64 {
        let sizes = (0..=if self.problem.has_variable { SAMPLES } else { 0 }).flat_map(|i| {
            // The ends themselves may be singular.
            let share = (i as f64 / SAMPLES as f64).clamp(1e-3, 1.0 - 1e-9);
            let mut point = self.point(
                &[
                    place.clone(),
                    vec![
                        (self.problem.model.variable.clone(), low + share * (high - low));
                        usize::from(self.problem.has_variable)
                    ],
                ]
                .concat(),
            );
            polys.clone().map(move |poly| self.ring.evaluate(poly, &mut point).norm())
        });
        sizes
            .fold(0.0, |largest, size| if size > largest || size.is_nan() { size } else { largest })
    }
}

/// With all the digits that it has.
pub(super) fn decimal(value: Complex64) -> String {
    let real = |x: f64| {
        if x == 0.0 || (1e-4..1e15).contains(&x.abs()) {
            (x + 0.0).to_string()
        } else {
            format!("{x:e}")
        }
    };
    match value {
        _ if !value.is_finite() => "undefined".to_owned(),
        Complex64 { re, im: 0.0 } => real(re),
        Complex64 { re, im } => {
            format!("{} {} {} i", real(re), if im < 0.0 { '-' } else { '+' }, real(im.abs()))
        }
    }
}

/// With the two digits that the size of an error deserves.
pub(super) fn rough(size: f64) -> String {
    if size == 0.0 || !size.is_finite() { decimal(size.into()) } else { format!("{size:.1e}") }
}
