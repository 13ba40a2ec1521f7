//! Padé's approximant of a sum: the quotient of two polynomials that has the same series furthest.

use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use crate::error::{Error, Result};
use crate::exact::rational::{Rational, whole};
use crate::graph::Algebra;
use crate::symbolic::algebra::{AtomId, Poly, Ring};

pub(super) struct Pade {
    pub numerator: Poly,
    pub denominator: Poly,
    /// Lower than was asked for if the table is degenerate there.
    pub degrees: (usize, usize),
    /// The power of time that the degrees count.
    pub step: Poly,
}

/// The largest exponent that all of them are whole multiples of, but at most 1.
fn common_step(exponents: &[&Poly]) -> Poly {
    let symbolic = exponents
        .iter()
        .filter_map(|exponent| exponent.only_term())
        .find(|(monomial, _)| !monomial.is_empty());
    let denominator = exponents
        .iter()
        .fold(num_bigint::BigInt::one(), |lcm, exponent| lcm.lcm(&exponent.denominator));
    Poly::term(
        symbolic.map(|(monomial, _)| monomial.clone()).unwrap_or_default(),
        &Rational::from(denominator).recip(),
    )
}

impl Pade {
    pub fn new(
        ring: &mut Ring,
        sum: &Poly,
        time: AtomId,
        (mut l, mut m): (usize, usize),
    ) -> Result<Self> {
        let powers = ring.by_exponent(sum, time);
        let step = common_step(&powers.iter().map(|(exponent, _)| exponent).collect::<Vec<_>>());
        let mut series = vec![Poly::zero(); l + m + 1];
        for (exponent, coefficient) in powers {
            let multiple = ring
                .divide(&exponent, &step)?
                .rational()
                .filter(|k| k.is_integer() && !ring.depends(&coefficient, time));
            let refusal = "a Padé approximant needs a series in one power of the variable; give symbolic orders values, or give --degree";
            let k = multiple.and_then(|k| k.to_usize()).ok_or_else(|| Error::input(refusal))?;
            series.get_mut(k).into_iter().for_each(|slot| *slot = coefficient.clone());
        }
        let coefficient = |k: usize, less: usize| {
            k.checked_sub(less).map_or_else(Poly::zero, |k| series[k].clone())
        };
        // A singular system lies inside a block of equal approximants, whose edge is up the diagonal.
        let below = loop {
            let row = |k: usize| {
                (1..=m).map(|j| coefficient(k, j)).chain([Ring::negate(&series[k])]).collect()
            };
            match ring.solve_linear((l + 1..=l + m).map(row).collect())? {
                Some((later, first)) => break [vec![first], later].concat(),
                None => (l, m) = (l.saturating_sub(1), m - 1),
            }
        };
        let above = (0..=l).map(|k| {
            ring.sum_of_products(
                &below
                    .iter()
                    .enumerate()
                    .map(|(j, q)| (q.clone(), coefficient(k, j)))
                    .collect::<Vec<_>>(),
            )
        });
        let above: Vec<Poly> = above.collect::<Result<_>>()?;
        let scale = normalizer(&below);
        let mut polynomial = |coefficients: &[Poly]| {
            let mut terms = Vec::new();
            for (k, coefficient) in coefficients.iter().enumerate() {
                terms.push((
                    ring.mul(coefficient, &scale)?,
                    ring.clock_power(time, &step.scaled(&whole(k)))?,
                ));
            }
            ring.sum_of_products(&terms)
        };
        Ok(Self {
            numerator: polynomial(&above)?,
            denominator: polynomial(&below)?,
            degrees: (l, m),
            step,
        })
    }
}

/// The factor that makes a denominator start with a 1, and clears the powers that all its terms share.
fn normalizer(coefficients: &[Poly]) -> Poly {
    let Some((first, size)) = coefficients[0].iter().next() else {
        return Poly::one();
    };
    let least = |atom: AtomId| {
        coefficients.iter().filter_map(|c| c.powers(atom).first().copied()).min().unwrap_or(0)
    };
    let shared =
        first.iter().map(|&(atom, _)| (atom, -least(atom))).filter(|&(_, power)| power != 0);
    Poly::term(shared.collect(), &size.recip())
}
