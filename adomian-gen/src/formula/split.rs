//! Separates the terms that contain certain names from those that do not.
//!
//! That is all the algebra it takes to solve for a highest derivative, or to find a source term.

use super::{Expr, Kind, Name};
use crate::rational::whole;

/// An expression as `free + bound`. A missing part is zero.
pub(super) struct Split {
    pub free: Option<Expr>,
    pub bound: Option<Expr>,
}

impl Expr {
    pub(super) fn contains(&self, wanted: &impl Fn(&Name) -> bool) -> bool {
        self.names().into_iter().any(|(name, _)| wanted(name))
    }

    pub(super) fn small_number(&self, value: u8) -> Self {
        self.with(Kind::Number(whole(value), value.to_string()))
    }

    /// Splits through signs, sums and constant factors. `leaf` rewrites each bound piece that
    /// splits no further, and may reject it.
    pub(super) fn split<E>(
        &self,
        wanted: &impl Fn(&Name) -> bool,
        leaf: &impl Fn(&Expr) -> Result<Expr, E>,
    ) -> Result<Split, E> {
        let (mut free, mut bound) = (None, None);
        match &self.kind {
            _ if !self.contains(wanted) => free = Some(self.clone()),
            Kind::Negative(inner) => {
                let parts = inner.split(wanted, leaf)?;
                [free, bound] = [parts.free, parts.bound].map(|part| part.map(Self::negative));
            }
            Kind::Sum(terms) => {
                let (mut frees, mut bounds) = (Vec::new(), Vec::new());
                for (subtracted, term) in terms {
                    let parts = term.split(wanted, leaf)?;
                    frees.extend(parts.free.map(|part| (*subtracted, part)));
                    bounds.extend(parts.bound.map(|part| (*subtracted, part)));
                }
                [free, bound] = [frees, bounds].map(|terms| self.sum_of(terms));
            }
            Kind::Product(factors) => {
                let holders: Vec<usize> =
                    (0..factors.len()).filter(|&i| factors[i].1.contains(wanted)).collect();
                match holders[..] {
                    [only] if !factors[only].0 => {
                        let parts = factors[only].1.split(wanted, leaf)?;
                        let in_place = |part| {
                            let mut factors = factors.clone();
                            factors[only].1 = part;
                            self.with(Kind::Product(factors))
                        };
                        [free, bound] = [parts.free, parts.bound].map(|part| part.map(in_place));
                    }
                    _ => bound = Some(leaf(self)?),
                }
            }
            _ => bound = Some(leaf(self)?),
        }
        Ok(Split { free, bound })
    }

    pub(super) fn negative(self) -> Self {
        let span = self.span;
        let kind = Kind::Negative(self.into());
        Self { kind, span }
    }

    fn sum_of(&self, mut terms: Vec<(bool, Expr)>) -> Option<Self> {
        let first = terms.first_mut()?;
        if first.0 {
            *first = (false, first.1.clone().negative());
        }
        match terms.len() {
            1 => terms.pop().map(|(_, term)| term),
            _ => Some(self.with(Kind::Sum(terms))),
        }
    }
}
