//! A_0..A_N from their definition, in integers.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

/// Every input is a multiple of 2^-SHIFT.
const SHIFT: usize = 64;

/// The exact values, rounded once. `u` starts at u_1.
pub fn polynomials(u: &[f64], d: &[f64], taylor: bool) -> Vec<f64> {
    let scaled = |&x: &f64| {
        let value = BigRational::from_float(x).unwrap() * (BigInt::from(1) << SHIFT);
        assert!(value.is_integer());
        value.to_integer()
    };
    let u: Vec<BigInt> = u.iter().map(scaled).collect();
    let mut power = vec![BigInt::ZERO; d.len()];
    let (mut sums, mut denominator) = (power.clone(), BigInt::from(1));
    power[0] = 1.into();
    for (k, derivative) in d.iter().map(scaled).enumerate() {
        let factor = BigInt::from(if taylor { 1 } else { k.max(1) }) << SHIFT;
        sums.iter_mut()
            .zip(&power)
            .for_each(|(sum, power)| *sum = &*sum * &factor + power * &derivative);
        denominator *= factor;
        power = (0..d.len()).map(|m| (k..m).map(|j| &power[j] * &u[m - j - 1]).sum()).collect();
    }
    sums.into_iter()
        .map(|sum| BigRational::new_raw(sum, denominator.clone()).to_f64().unwrap())
        .collect()
}
