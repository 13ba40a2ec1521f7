//! The polynomials' atoms, and the arithmetic that graphs run over.
//!
//! An atom is a symbol or a value such as sin(a). Some symbols are small: their high powers are
//! cut, and a function of one is expanded in it by the same rules that generated code uses.

use std::collections::HashMap;

use super::poly::{AtomId, Monomial, Poly, power};
use crate::error::{Error, Result};
use crate::graph::{Algebra, Evaluator, Input};
use crate::print::Symbol;
use crate::rational::{Rational, to_f64, whole};
use crate::series::{Function, Numbers, Series, Tape};

/// Products of two short terms. They take a few seconds.
const MAX_WORK: u64 = 15_000_000;
const MAX_TERMS: usize = 200_000;
/// About 4,200 digits: Python refuses longer literals.
const MAX_BITS: u64 = 14_000;
const MAX_POWER: i64 = 1 << 40;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    Pi,
    Symbol(Symbol),
    /// The time since this start.
    Time(Rational),
    Call(Function, Vec<Poly>),
    /// A sum that something is divided by.
    Divisor(Poly),
}

pub(super) struct Small {
    pub atom: AtomId,
    /// Without a degree nothing is cut, and a function of the atom is an error.
    pub degree: Option<i64>,
    /// Whether anything was cut, or had to be.
    pub cut: bool,
}

#[derive(Default)]
pub(crate) struct Ring {
    pub(super) atoms: Vec<Atom>,
    interned: HashMap<Atom, AtomId>,
    pub(super) small: Vec<Small>,
    /// Square roots of single terms, whose squares fold.
    pub(super) roots: Vec<(AtomId, Poly)>,
    work: u64,
}

impl Ring {
    pub(super) fn intern(&mut self, atom: Atom) -> AtomId {
        *self.interned.entry(atom).or_insert_with_key(|atom| {
            self.atoms.push(atom.clone());
            self.atoms.len() - 1
        })
    }

    pub(super) fn atom(&mut self, atom: Atom) -> Poly {
        Poly::power_of(self.intern(atom), 1)
    }

    pub(super) fn mul(&mut self, a: &Poly, b: &Poly) -> Result<Poly> {
        self.dot(&[(false, a, b)])
    }

    pub(super) fn sum<'a>(&mut self, terms: impl IntoIterator<Item = &'a Poly>) -> Result<Poly> {
        let one = Poly::one();
        self.dot(&terms.into_iter().map(|term| (false, term, &one)).collect::<Vec<_>>())
    }

    pub(super) fn pow(&mut self, base: &Poly, exponent: i64) -> Result<Poly> {
        let base = if exponent < 0 { self.divide(&Poly::one(), base)? } else { base.clone() };
        let size = exponent.unsigned_abs();
        (0..u64::BITS - size.leading_zeros()).rev().try_fold(Poly::one(), |result, bit| {
            let square = self.mul(&result, &result)?;
            if size >> bit & 1 == 1 { self.mul(&square, &base) } else { Ok(square) }
        })
    }

    /// The value in floating point, if it has no symbol.
    pub(super) fn approximate(&self, poly: &Poly) -> Option<f64> {
        let factor = |&(atom, power): &(AtomId, i64)| {
            let base = match &self.atoms[atom] {
                Atom::Pi => std::f64::consts::PI,
                Atom::Symbol(_) | Atom::Time(_) => return None,
                Atom::Call(function, arguments) => self.approximate_call(*function, arguments)?,
                Atom::Divisor(sum) => self.approximate(sum)?,
            };
            Some(libm::pow(base, power as f64))
        };
        let term = |(monomial, c): (&Monomial, Rational)| {
            Some(monomial.iter().map(factor).product::<Option<f64>>()? * to_f64(&c))
        };
        poly.iter().map(term).sum()
    }

    pub(super) fn approximate_call(&self, function: Function, arguments: &[Poly]) -> Option<f64> {
        let arguments: Option<Vec<f64>> = arguments.iter().map(|x| self.approximate(x)).collect();
        Some((function.approximate)(&arguments?))
    }

    /// Applies `rule` to the arguments as series in a small atom, if they depend on one.
    fn expanded(
        &mut self,
        arguments: &[&Poly],
        rule: impl FnOnce(&mut Tape, &[Series]) -> Series,
    ) -> Result<Option<Poly>> {
        let depends = |small: &&mut Small| arguments.iter().any(|x| x.degree(small.atom) > 0);
        let Some(small) = self.small.iter_mut().find(depends) else {
            return Ok(None);
        };
        small.cut = true;
        let (atom, degree) =
            (small.atom, small.degree.ok_or_else(|| Error::input("no degree to cut at"))?);
        let mut tape = Tape::new(Numbers::Exact);
        let series: Vec<Series> = (arguments.iter().enumerate())
            .map(|(index, x)| match (x.rational(), x.degree(atom)) {
                (Some(value), _) => tape.constant(value),
                (None, 0) => tape.parameter(index),
                (None, own) => tape.variable(index, own as usize),
            })
            .collect();
        let result = rule(&mut tape, &series);
        let input = |input: Input| arguments[input.argument].coefficient(atom, input.order as i64);
        let (mut evaluator, mut terms) = (Evaluator::new(), Vec::new());
        for (k, root) in (0..=degree).zip(tape.expand(result, degree as usize)?) {
            let coefficient = evaluator.evaluate(&tape.graph, self, root, input)?;
            terms.push(self.mul(&coefficient, &Poly::power_of(atom, k))?);
        }
        self.sum(&terms).map(Some)
    }

    /// Leaves each foldable root to the power 0 or 1.
    fn fold_roots(&mut self, poly: Poly) -> Result<Poly> {
        let folds = |(atom, _): &&(AtomId, Poly)| {
            poly.powers(*atom).iter().any(|&power| power != 0 && power != 1)
        };
        let Some((atom, square)) = self.roots.iter().find(folds).cloned() else {
            return Ok(poly);
        };
        let mut terms = Vec::new();
        for power in poly.powers(atom) {
            let folded = self.pow(&square, power.div_euclid(2))?;
            let factor = self.mul(&folded, &Poly::power_of(atom, power.rem_euclid(2)))?;
            terms.push(self.mul(&poly.coefficient(atom, power), &factor)?);
        }
        self.sum(&terms)
    }
}

impl Algebra for Ring {
    type Element = Poly;

    fn constant(&mut self, value: &Rational) -> Poly {
        Poly::constant(value)
    }

    fn pi(&mut self) -> Poly {
        self.atom(Atom::Pi)
    }

    fn is_zero(element: &Poly) -> bool {
        element.is_zero()
    }

    fn negate(element: &Poly) -> Poly {
        element.scaled(&whole(-1))
    }

    fn dot(&mut self, products: &[(bool, &Poly, &Poly)]) -> Result<Poly> {
        for (_, a, b) in products {
            let pairs = (a.terms.len() * b.terms.len()) as u64;
            self.work += pairs * (1 + (a.bits() / 256 + 1) * (b.bits() / 256 + 1) / 4);
        }
        if self.work > MAX_WORK {
            return Err(growth(&format!("{MAX_WORK} products of terms")));
        }
        let mut terms = 0;
        let sum = Poly::dot(products, |monomial| {
            let exceeded = |small: &&mut Small| {
                small.degree.is_some_and(|degree| power(monomial, small.atom) > degree)
            };
            let kept = self.small.iter_mut().find(exceeded).map(|small| small.cut = true).is_none();
            terms += usize::from(kept);
            kept && terms <= MAX_TERMS
        });
        let mut powers = sum.terms.iter().flat_map(|(monomial, _)| monomial);
        if terms > MAX_TERMS {
            Err(growth(&format!("{MAX_TERMS} terms")))
        } else if sum.bits() > MAX_BITS {
            Err(growth(&format!("{MAX_BITS} bits in a number")))
        } else if powers.any(|&(_, power)| power.abs() > MAX_POWER) {
            Err(growth("2^40 in an exponent"))
        } else {
            self.fold_roots(sum)
        }
    }

    fn divide(&mut self, a: &Poly, b: &Poly) -> Result<Poly> {
        let reciprocal = |tape: &mut Tape, x: &[Series]| {
            let one = tape.constant(whole(1));
            tape.divided(one, x[0])
        };
        if let Some(reciprocal) = self.expanded(&[b], reciprocal)? {
            return self.mul(a, &reciprocal);
        }
        let Some((monomial, leading)) = b.iter().next() else {
            return Err(singular("it divides by zero"));
        };
        let monic = b.scaled(&leading.recip());
        let mut quotient = a.scaled(&leading.recip());
        if b.terms.len() > 1 {
            return match a.iter().next().filter(|(_, own)| a.scaled(&own.recip()) == monic) {
                Some((_, own)) => Ok(Poly::constant(&(own / leading))),
                None => {
                    let divisor = self.intern(Atom::Divisor(monic));
                    self.mul(&quotient, &Poly::power_of(divisor, -1))
                }
            };
        }
        for &(atom, power) in monomial {
            let factor = match self.atoms[atom].clone() {
                Atom::Divisor(sum) => self.pow(&sum, -power)?,
                _ => Poly::power_of(atom, -power),
            };
            quotient = self.mul(&quotient, &factor)?;
        }
        Ok(quotient)
    }

    fn call(&mut self, function: Function, arguments: &[Poly]) -> Result<Poly> {
        let borrowed: Vec<&Poly> = arguments.iter().collect();
        match self.expanded(&borrowed, |tape, x| tape.apply(function, x))? {
            Some(series) => Ok(series),
            None => self.value(function, arguments),
        }
    }
}

fn growth(limit: &str) -> Error {
    Error::input(format!(
        "the expressions grow past the limit of {limit}; ask for fewer terms or a lower degree, or \
         give symbols values"
    ))
}

pub(super) fn singular(cause: &str) -> Error {
    Error::input(format!(
        "the problem is singular at its start: {cause}; start from another point or other values"
    ))
}
