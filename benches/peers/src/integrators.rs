//! DOP853 from `ode_solvers`. Each input is the initial state, then the end time.

use ode_solvers::dop_shared::OutputType;
use ode_solvers::{Dop853, SVector, System};

use crate::export;

/// Tighter tolerances only add rounding error.
const TOLERANCE: f64 = 1e-15;

struct Equations<F>(F);

impl<const N: usize, F: Fn([f64; N]) -> [f64; N]> System<f64, SVector<f64, N>> for Equations<F> {
    fn system(&self, _: f64, y: &SVector<f64, N>, slope: &mut SVector<f64, N>) {
        *slope = self.0((*y).into()).into();
    }
}

fn integrate<const N: usize>(input: &[f64], slope: impl Fn([f64; N]) -> [f64; N]) -> [f64; N] {
    let (start, end) = (SVector::from_column_slice(&input[..N]), input[N]);
    let mut solver = Dop853::new(Equations(slope), 0.0, end, end, start, TOLERANCE, TOLERANCE);
    solver.set_output(OutputType::Sparse);
    match (solver.integrate(), solver.y_out().last()) {
        (Ok(_), Some(&y)) => y.into(),
        _ => [f64::NAN; N],
    }
}

export!("dop853_pendulum", 3, 2, |input: &[f64]| integrate(input, |[u, v]| [v, -9.8 * u.sin()]));
export!("dop853_lorenz", 4, 3, |input: &[f64]| integrate(input, |[x, y, z]| {
    [10.0 * (y - x), x * (28.0 - z) - y, x * y - 8.0 / 3.0 * z]
}));
export!("dop853_kepler", 5, 4, |input: &[f64]| integrate(input, |[x, vx, y, vy]| {
    let square = x * x + y * y;
    let pull = -1.0 / (square * square.sqrt());
    [vx, pull * x, vy, pull * y]
}));
