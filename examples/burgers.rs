//! Burgers' equation u_t + u u_x = 0 on a periodic grid, with `batch` for the term u u_x.
//!
//! From u = sin x, component m is t^m times a function of x, which is kept on the grid.

use std::f64::consts::TAU;

adomian_macros::adomian!(12, name = flux, f = "u*ux", vars = [u, ux], functions = [batch]);

const POINTS: usize = 33;
type Row = [f64; POINTS];

fn position(i: usize) -> f64 {
    TAU * i as f64 / POINTS as f64
}

/// The spectral derivative, exact for the harmonics that the components hold.
fn derivative(row: &Row) -> Row {
    std::array::from_fn(|i| {
        let weight =
            |j: usize| if j.is_multiple_of(2) { -0.5 } else { 0.5 } / (position(j) / 2.0).sin();
        (1..POINTS).map(|j| weight(j) * row[(i + j) % POINTS]).sum()
    })
}

fn solution(t: f64) -> Result<Row, flux::LengthError> {
    let [mut u, mut ux, mut a] = [[[0.0; POINTS]; flux::ORDER + 1]; 3];
    u[0] = std::array::from_fn(|i| position(i).sin());
    for m in 0..flux::ORDER {
        ux[m] = derivative(&u[m]);
        // A_m reads no later component, so those may still be zero.
        let [u_rows, ux_rows] = [&u, &ux].map(|rows| rows.each_ref().map(|row| &row[..]));
        flux::batch(u_rows, ux_rows, a.each_mut().map(|row| &mut row[..]))?;
        u[m + 1] = a[m].map(|value| -value / (m + 1) as f64);
    }
    Ok(std::array::from_fn(|i| u.iter().rev().fold(0.0, |sum, row| sum * t + row[i])))
}

/// The largest distance from the exact solution, which satisfies u = sin(x - u t).
fn error(t: f64) -> Result<f64, flux::LengthError> {
    let exact = |i: usize| (0..100).fold(0.0, |u: f64, _| (position(i) - u * t).sin());
    let found = solution(t)?;
    Ok((0..POINTS).map(|i| (found[i] - exact(i)).abs()).fold(0.0, f64::max))
}

fn main() -> Result<(), flux::LengthError> {
    for t in [0.1, 0.2, 0.4] {
        println!("at t = {t} the error is {:.1e}", error(t)?);
    }
    Ok(())
}

#[test]
fn it_matches_the_exact_solution() {
    assert!(error(0.1).unwrap() < 1e-12);
}
