//! What the generator knows about an elementary function, and the handle that stands for one.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use num_traits::{Signed, Zero};

use super::{Series, Tape};
use crate::rational::Rational;

pub(crate) struct Definition {
    /// Its name in formulas, in C and in the `libm` crate.
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub arity: usize,
    /// The method of Rust's floats, if that has another name.
    pub method: Option<&'static str>,
    pub approximate: fn(&[f64]) -> f64,
    /// Its value, where that is rational.
    pub exact: fn(&[Rational]) -> Option<Rational>,
    pub series: fn(&mut Tape, &[Series]) -> Series,
}

/// What most entries share: one argument, and the value 0 at 0.
pub(super) const USUAL: Definition = Definition {
    name: "",
    aliases: &[],
    arity: 1,
    method: None,
    approximate: |_| f64::NAN,
    exact: |x| x[0].is_zero().then(Rational::zero),
    series: |_, x| x[0],
};

#[derive(Clone, Copy)]
pub(crate) struct Function(pub(super) &'static Definition);

impl Function {
    /// -1, 0, 1 or NaN. Rules use it; formulas cannot name it.
    pub const SIGN: Self = Self(&Definition {
        name: "sign",
        approximate: |x| if x[0] == 0.0 { 0.0 } else { x[0].signum() },
        exact: |x| Some(x[0].signum()),
        ..USUAL
    });

    /// The function of this name or alias, in any case.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let answers = |f: &Self| f.name == name || f.aliases.contains(&name.as_str());
        Self::ALL.iter().copied().find(answers)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::ALL.iter().map(|function| function.0.name)
    }
}

impl Deref for Function {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        self.0
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Function {}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
