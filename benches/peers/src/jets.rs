//! The Taylor types of `multicalc` and `echidna` on the benchmark's formulas.

use echidna::Taylor;
use multicalc::{Jet, Numeric};

use crate::export;

macro_rules! formula {
    ($name:literal, |$u:ident| $formula:expr) => {
        formula!($name, 10, |$u| $formula);
        formula!($name, 20, |$u| $formula);
    };
    ($name:literal, $order:literal, |$u:ident| $formula:expr) => {
        export!(
            concat!("multicalc_", $name, $order),
            $order + 1,
            $order + 1,
            |input: &[f64; $order + 1]| {
                let $u = Jet::<f64, { $order + 1 }>::new(*input);
                let result = $formula;
                std::array::from_fn(|k| result.coefficient(k))
            }
        );
        export!(
            concat!("echidna_", $name, $order),
            $order + 1,
            $order + 1,
            |input: &[f64; $order + 1]| {
                let $u = Taylor::<f64, { $order + 1 }>::new(*input);
                $formula.coeffs
            }
        );
    };
}

/// 1 + 0.1 u, in the cheapest way that each type offers.
trait Damped {
    fn damped(self) -> Self;
}

impl<const K: usize> Damped for Jet<f64, K> {
    fn damped(self) -> Self {
        Self::new(std::array::from_fn(|k| 0.1 * self.coefficient(k) + f64::from(k == 0)))
    }
}

impl<const K: usize> Damped for Taylor<f64, K> {
    fn damped(self) -> Self {
        self * 0.1 + 1.0
    }
}

formula!("exp", |u| u.exp());
formula!("sin", |u| u.sin());
formula!("cube", |u| u * u * u);
formula!("arrhenius", |u| (u / u.damped()).exp());
