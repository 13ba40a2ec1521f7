//! Splits one batch across threads with rayon. `batch` keeps no state, so any split works.

use rayon::prelude::*;

adomian_macros::adomian!(6, f = "exp(u)", functions = [batch], dispatch = true);

const CHUNK: usize = 4096;
type Rows = [Vec<f64>; adomian::ORDER + 1];

fn polynomials(u: &Rows) -> Result<Rows, adomian::LengthError> {
    let mut a = u.clone();
    let mut chunks = a.each_mut().map(|row| row.chunks_mut(CHUNK));
    let jobs: Vec<_> = (0..u[0].len())
        .step_by(CHUNK)
        .map(|start| (start, chunks.each_mut().map(|row| row.next().unwrap_or_default())))
        .collect();
    jobs.into_par_iter().try_for_each(|(start, outputs)| {
        let inputs = u.each_ref().map(|row| &row[start..start + outputs[0].len()]);
        adomian::batch(inputs, outputs)
    })?;
    Ok(a)
}

/// u = x s at the point i, for s = i / points.
fn sweep(points: usize) -> Rows {
    let mut u: Rows = std::array::from_fn(|_| vec![0.0; points]);
    u[1] = (0..points).map(|i| i as f64 / points as f64).collect();
    u
}

fn main() -> Result<(), adomian::LengthError> {
    let a = polynomials(&sweep(1_000_000))?;
    println!("A_6 in the middle is {:e}", a[6][500_000]);
    Ok(())
}

#[test]
fn every_point_gets_its_power_over_the_factorial() {
    let u = sweep(3 * CHUNK + 5);
    let a = polynomials(&u).unwrap();
    assert!(u[1].iter().zip(&a[6]).all(|(s, found)| (found - s.powi(6) / 720.0).abs() < 1e-17));
}
