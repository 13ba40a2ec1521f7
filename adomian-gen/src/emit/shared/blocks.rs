//! `blocks` as loops, one order at a time.

use super::*;

/// The sum of `count` products, rising from `left` and falling from `right`.
fn dot(series: &[Real], left: usize, right: usize, count: usize) -> Real {
    let mut sum: Real = 0.0;
    for i in 0..count {
        sum = fused(series[left + i], series[right - i], sum);
    }
    sum
}

/// A_m, once `series[m]` holds u_m. `cells` holds c_k = F^(k)(u_0)/k!. The rows of `series` are the
/// powers of w, then the levels of Horner's rule in the last of those.
pub fn advance(series: &mut [Real; TERMS], cells: &mut [Real; CELLS], m: usize) -> Real {
    let row: usize = ORDER + 1;
    for j in 1..(if m < BLOCK { m } else { BLOCK }) {
        series[j * row + m] = dot(series, (j - 1) * row + j, m - j, m - j);
    }
    let mut sum: Real = cells[0];
    for level in (0..m.div_ceil(BLOCK)).rev() {
        let order: usize = m - level * BLOCK;
        let own: usize = (BLOCK + level) * row + order;
        sum = 0.0;
        if order > BLOCK {
            sum = dot(series, (BLOCK - 1) * row + BLOCK, own + row - BLOCK, order - BLOCK);
        }
        for j in 0..(if order < BLOCK { order } else { BLOCK }) {
            sum = fused(cells[level * BLOCK + j + 1], series[j * row + order], sum);
        }
        series[own] = sum;
    }
    sum
}
