//! The first point at which a polynomial turns negative. Signs at the ends would miss a pair.

use super::*;

fn horner(coefficients: &[Real], x: Real) -> Real {
    let mut sum: Real = 0.0;
    for k in (0..ORDER).rev() {
        sum = sum * x + coefficients[k];
    }
    sum
}

/// The root between two points where `g` falls: Newton's method, kept inside by bisection.
fn refine(g: &[Real], rate: &[Real], from: Real, to: Real) -> Real {
    let mut low: Real = from;
    let mut high: Real = to;
    let mut x: Real = from;
    let mut tries: i32 = 0;
    while tries < 200 && high - low > 2.0 * EPSILON * high {
        let value: Real = horner(g, x);
        let next: Real = x - value / horner(rate, x);
        if value > 0.0 {
            low = x;
        } else {
            high = x;
        }
        if magnitude(next - x) <= 16.0 * EPSILON * x && next <= to {
            return next;
        }
        x = if next > low && next < high { next } else { 0.5 * (low + high) };
        tries += 1;
    }
    high
}

/// Marches over intervals on which a bound on the curvature shows `g` positive or monotone. Returns
/// GREATEST if it stays above its own rounding up to `end`.
pub fn first_root(g: &[Real], end: Real) -> Real {
    let mut size: [Real; ORDER] = [0.0; ORDER];
    for k in 0..ORDER {
        size[k] = magnitude(g[k]);
    }
    if g[0] < 0.0 {
        return 0.0;
    }
    if 2.0 * g[0] >= horner(&size, end) {
        return GREATEST;
    }
    let mut rate: [Real; ORDER] = [0.0; ORDER];
    let mut curvature: [Real; ORDER] = [0.0; ORDER];
    for k in 1..ORDER {
        rate[k - 1] = k as Real * g[k];
    }
    for k in 2..ORDER {
        curvature[k - 2] = (k * (k - 1)) as Real * size[k];
    }
    let mut low: Real = 0.0;
    let mut high: Real = end;
    while low < end {
        let width: Real = high - low;
        let rounding: Real = 4.0 * EPSILON * horner(&size, high);
        let start: Real = horner(&rate, low);
        let bend: Real = horner(&curvature, high) * width;
        let is_monotone: bool = magnitude(start) >= bend || width <= 4.0 * EPSILON * high + LEAST;
        if is_monotone && horner(g, high) < -rounding {
            return refine(g, &rate, low, high);
        }
        if is_monotone || horner(g, low) + (start - 0.5 * bend) * width >= -rounding {
            low = high;
            high = lesser(high + 2.0 * width, end);
        } else {
            high = low + 0.5 * width;
        }
    }
    GREATEST
}
