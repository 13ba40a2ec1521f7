//! The method as the paper uses it, with components that are functions: polynomials in t.
//!
//! It solves y' = exp(-y) with y(0) = 0, whose solution is log(1 + t).

use std::ops::{Add, Mul, Sub};

adomian_macros::adomian!(7, ty = generic, input = taylor);

/// Coefficients by rising power of t.
#[derive(Clone, Debug)]
struct Polynomial(Vec<f64>);

impl Polynomial {
    fn from_fn(length: usize, coefficient: impl Fn(usize) -> f64) -> Self {
        Self((0..length).map(coefficient).collect())
    }

    fn at(&self, power: usize) -> f64 {
        self.0.get(power).copied().unwrap_or(0.0)
    }

    fn integral(&self) -> Self {
        Self::from_fn(self.0.len() + 1, |k| if k == 0 { 0.0 } else { self.at(k - 1) / k as f64 })
    }
}

impl Add for Polynomial {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::from_fn(self.0.len().max(other.0.len()), |k| self.at(k) + other.at(k))
    }
}

impl Sub for Polynomial {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::from_fn(self.0.len().max(other.0.len()), |k| self.at(k) - other.at(k))
    }
}

impl Mul for Polynomial {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let coefficient = |k: usize| (0..=k).map(|i| self.at(i) * other.at(k - i)).sum();
        Self::from_fn(self.0.len() + other.0.len() - 1, coefficient)
    }
}

fn solution() -> Polynomial {
    let taylor =
        std::array::from_fn(|k| Polynomial(vec![(1..=k).map(|i| -1.0 / i as f64).product()]));
    let mut sequence = adomian::Sequence::new(&taylor);
    let mut component = taylor[0].integral();
    let mut sum = component.clone();
    while let Some(polynomial) = sequence.push(component) {
        component = polynomial.integral();
        sum = sum + component.clone();
    }
    sum
}

fn main() {
    println!("log(1 + t) has the coefficients {:.6?}", solution().0);
}

#[test]
fn the_sum_is_the_series_of_the_logarithm() {
    for k in 1..=8 {
        assert!((solution().at(k) + (-1.0_f64).powi(k as i32) / k as f64).abs() < 1e-15);
    }
}
