//! Sweeps a pendulum's damping: `integrate_batch` fills the vector lanes, and rayon the cores.

use rayon::prelude::*;

adomian_macros::adomian!(
    20,
    name = damped,
    ode = "u'' = -c*u' - sin(u)",
    params = [c],
    functions = [batch],
    dispatch = true
);

const CHUNK: usize = 256;

/// The angle at t = 10, for each damping.
fn angles(start: f64, dampings: &[f64]) -> Result<Vec<f64>, damped::Error> {
    let mut angles = vec![start; dampings.len()];
    angles.par_chunks_mut(CHUNK).zip(dampings.par_chunks(CHUNK)).try_for_each(
        |(angles, dampings)| {
            let count = angles.len();
            let (mut times, mut speeds, mut results) =
                (vec![0.0; count], vec![0.0; count], vec![Ok(()); count]);
            damped::integrate_batch(
                &mut times,
                10.0,
                [angles, &mut speeds],
                &Default::default(),
                dampings,
                &mut results,
            )
            .expect("the slices have one length");
            results.into_iter().collect::<Result<(), _>>()
        },
    )?;
    Ok(angles)
}

fn sweep(count: u32) -> Vec<f64> {
    (0..count).map(|i| f64::from(i) / f64::from(count)).collect()
}

fn main() -> Result<(), damped::Error> {
    println!("With c = 0.5, the angle is {}", angles(2.0, &sweep(100_000))?[50_000]);
    Ok(())
}

#[test]
fn small_swings_are_those_of_a_damped_spring() {
    let dampings = sweep(600);
    for (c, angle) in dampings.iter().zip(angles(1e-9, &dampings).unwrap()) {
        let w = (1.0 - c * c / 4.0).sqrt();
        let spring = (-5.0 * c).exp() * ((10.0 * w).cos() + c / (2.0 * w) * (10.0 * w).sin());
        assert!((angle / 1e-9 - spring).abs() < 1e-13, "c = {c}");
    }
}
