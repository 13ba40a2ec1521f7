//! Sparse polynomials with exact coefficients. Powers may be negative.
//!
//! The terms share one denominator, so a product needs no gcd until it is complete.

use std::collections::{BTreeSet, HashMap};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::rational::Rational;

/// The position of an atom in its ring.
pub(super) type AtomId = usize;

/// Atoms in rising order, each with a nonzero power.
pub(super) type Monomial = Vec<(AtomId, i64)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Poly {
    /// Sorted, with no zero coefficient.
    pub(super) terms: Vec<(Monomial, BigInt)>,
    /// Positive, and with no factor common to all terms.
    pub(super) denominator: BigInt,
}

impl Poly {
    pub(super) fn new(
        terms: impl IntoIterator<Item = (Monomial, BigInt)>,
        mut denominator: BigInt,
    ) -> Self {
        let mut terms: Vec<_> = terms.into_iter().filter(|(_, c)| !c.is_zero()).collect();
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let mut common = denominator.clone();
        for (_, coefficient) in &terms {
            if !common.is_one() {
                common = (coefficient % &common).gcd(&common);
            }
        }
        if !common.is_one() {
            terms.iter_mut().for_each(|(_, coefficient)| *coefficient /= &common);
            denominator /= common;
        }
        Self { terms, denominator }
    }

    pub(super) fn zero() -> Self {
        Self::new([], BigInt::one())
    }

    pub(super) fn one() -> Self {
        Self::constant(&Rational::one())
    }

    pub(super) fn constant(value: &Rational) -> Self {
        Self::term(Vec::new(), value)
    }

    pub(super) fn term(monomial: Monomial, coefficient: &Rational) -> Self {
        Self::new([(monomial, coefficient.numer().clone())], coefficient.denom().clone())
    }

    pub(super) fn power_of(atom: AtomId, power: i64) -> Self {
        Self::term(Vec::from_iter((power != 0).then_some((atom, power))), &Rational::one())
    }

    pub(super) fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&Monomial, Rational)> {
        (self.terms.iter())
            .map(|(monomial, c)| (monomial, Rational::new(c.clone(), self.denominator.clone())))
    }

    pub(super) fn only_term(&self) -> Option<(&Monomial, Rational)> {
        self.iter().next().filter(|_| self.terms.len() == 1)
    }

    pub(super) fn rational(&self) -> Option<Rational> {
        match self.only_term() {
            Some((monomial, value)) => monomial.is_empty().then_some(value),
            None => self.is_zero().then(Rational::zero),
        }
    }

    pub(super) fn scaled(&self, factor: &Rational) -> Self {
        let terms = self.terms.iter().map(|(monomial, c)| (monomial.clone(), c * factor.numer()));
        Self::new(terms, &self.denominator * factor.denom())
    }

    pub(super) fn degree(&self, atom: AtomId) -> i64 {
        self.powers(atom).last().copied().unwrap_or(0)
    }

    /// The powers to which `atom` occurs.
    pub(super) fn powers(&self, atom: AtomId) -> BTreeSet<i64> {
        self.terms.iter().map(|(monomial, _)| power(monomial, atom)).collect()
    }

    /// The coefficient of atom^`degree`.
    pub(super) fn coefficient(&self, atom: AtomId, degree: i64) -> Self {
        let chosen = self.terms.iter().filter(|(monomial, _)| power(monomial, atom) == degree);
        let without =
            |monomial: &Monomial| monomial.iter().copied().filter(|&(id, _)| id != atom).collect();
        Self::new(
            chosen.map(|(monomial, c)| (without(monomial), c.clone())),
            self.denominator.clone(),
        )
    }

    /// The integral from 0 in `atom`, which must have no negative power.
    pub(super) fn integral(&self, atom: AtomId) -> Self {
        let raised = |monomial: &Monomial| BigInt::from(power(monomial, atom) + 1);
        let common = (self.terms.iter())
            .fold(BigInt::one(), |lcm, (monomial, _)| lcm.lcm(&raised(monomial)));
        let terms = self.terms.iter().map(|(monomial, c)| {
            let mut product = Vec::new();
            multiply(monomial, &[(atom, 1)], &mut product);
            (product, c * (&common / raised(monomial)))
        });
        Self::new(terms, &self.denominator * &common)
    }

    /// The bits of its largest number.
    pub(super) fn bits(&self) -> u64 {
        self.terms.iter().map(|(_, c)| c.bits()).fold(self.denominator.bits(), u64::max)
    }

    /// The sum of the products, each negated if its flag is set, with the monomials to `keep`.
    pub(super) fn dot(
        products: &[(bool, &Self, &Self)],
        mut keep: impl FnMut(&Monomial) -> bool,
    ) -> Self {
        let products = products.iter().filter(|(_, a, b)| !a.is_zero() && !b.is_zero());
        let denominators: Vec<BigInt> =
            products.clone().map(|(_, a, b)| &a.denominator * &b.denominator).collect();
        let common = denominators.iter().fold(BigInt::one(), |lcm, next| {
            let shared = (&lcm % next).gcd(next);
            lcm * (next / shared)
        });
        let (mut sums, mut monomial): (HashMap<Monomial, BigInt>, _) = (HashMap::new(), Vec::new());
        for (&(negated, a, b), denominator) in products.zip(&denominators) {
            let scale = if negated { -(&common / denominator) } else { &common / denominator };
            for (left, x) in &a.terms {
                let x = x * &scale;
                for (right, y) in &b.terms {
                    multiply(left, right, &mut monomial);
                    if let Some(sum) = sums.get_mut(&monomial) {
                        *sum += &x * y;
                    } else if keep(&monomial) {
                        sums.insert(monomial.clone(), &x * y);
                    }
                }
            }
        }
        Self::new(sums, common)
    }
}

pub(super) fn power(monomial: &Monomial, atom: AtomId) -> i64 {
    monomial.iter().find(|&&(id, _)| id == atom).map_or(0, |&(_, power)| power)
}

fn multiply(mut a: &[(AtomId, i64)], mut b: &[(AtomId, i64)], product: &mut Monomial) {
    product.clear();
    while let (Some(&(left, p)), Some(&(right, q))) = (a.first(), b.first()) {
        let atom = left.min(right);
        let power = if left == atom { p } else { 0 } + if right == atom { q } else { 0 };
        product.extend((power != 0).then_some((atom, power)));
        (a, b) = (&a[usize::from(left == atom)..], &b[usize::from(right == atom)..]);
    }
    product.extend(a.iter().chain(b));
}
