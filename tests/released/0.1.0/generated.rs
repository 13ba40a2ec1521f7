//! Every name that the macro of 0.1.0 generates.

use adomian_macros::adomian;

adomian!(2, functions = [all, each, sequence, batch], scheme = blocks, fma = auto, dispatch = true);
adomian!(2, name = ring, ty = generic, input = taylor, functions = [all, each, sequence, batch]);
adomian!(1, name = flux, f = "k*v*w", vars = [v, w], params = [k], ty = f32, vis = pub(crate),
    functions = [all, each, sequence, batch], math = libm);
adomian!(20, name = spring, ode = "x'' = -k*x", params = [k], fma = off);

fn is_error<E: std::error::Error + Copy + Eq + Send + Sync>(error: E) -> bool {
    !error.to_string().is_empty()
}

#[test]
fn kernels_keep_their_names() {
    let (u, d) = ([1.0, 5.0], [9.0, 6.0, 2.0]);
    let all: fn(&[f64; 2], &[f64; adomian::ORDER + 1]) -> [f64; 3] = adomian::all;
    assert_eq!(all(&u, &d), [9.0, 6.0, 31.0]);
    let each = [adomian::a0(&[], &[9.0]), adomian::a1(&[1.0], &[9.0, 6.0]), adomian::a2(&u, &d)];
    assert_eq!(each, [9.0, 6.0, 31.0]);
    let mut sequence: adomian::Sequence = adomian::Sequence::new(&d).clone();
    assert_eq!([1.0, 5.0, 0.0].map(|u| sequence.push(u)), [Some(6.0), Some(31.0), None]);
    assert!(!format!("{sequence:?}").is_empty());
    let [mut a0, mut a1, mut a2] = [[0.0]; 3];
    adomian::batch([&[1.0], &[5.0]], [&[9.0], &[6.0], &[2.0]], [&mut a0, &mut a1, &mut a2]).unwrap();
    assert_eq!(a2, [31.0]);
    let error: adomian::LengthError =
        adomian::batch([&[], &[]], [&[], &[], &[]], [&mut a0, &mut a1, &mut a2]).unwrap_err();
    assert!(is_error(error) && (error.expected, error.found) == (1, 0));

    assert_eq!(ring::all::<i64>(&[1, 5], &[9, 6, 1]), [9, 6, 31]);
    assert_eq!(ring::Sequence::<i64>::new(&[9, 6, 1]).push(1), Some(6));
    assert_eq!(flux::all(&[1.0, 2.0], &[3.0, 4.0], 0.5), [1.5_f32, 5.0]);
    assert_eq!(flux::a0(&[1.0], &[3.0], 0.5), 1.5);
    assert_eq!(flux::Sequence::new(0.5).push(1.0, 3.0), Some(1.5));
    let [mut a0, mut a1] = [[0.0]; 2];
    flux::batch([&[1.0], &[2.0]], [&[3.0], &[4.0]], 0.5, [&mut a0, &mut a1]).unwrap();
    assert_eq!(a1, [5.0]);
}

#[test]
fn integrators_keep_their_names() {
    use spring::{Control, DIMENSION, Error, ORDER, Series};
    let close = |found: f64, expected: f64| assert!((found - expected).abs() < 1e-12);
    let series: Series = spring::coefficients(0.0, &[0.0, 2.0], 4.0);
    let rows: [[f64; ORDER + 1]; DIMENSION] = series;
    close(rows[0][3], -8.0 / 6.0);
    close(spring::evaluate(&series, 0.25)[0], 0.5_f64.sin());
    let (mut t, mut y) = (0.25, [0.0, 2.0]);
    spring::step(0.0, &mut y, 0.25, 4.0);
    let control = Control { tol: 1e-15, max_step: 0.5, max_steps: 1000_usize };
    assert_ne!(control, Control::default());
    spring::integrate(&mut t, 1.0, &mut y, &control, 4.0).unwrap();
    let mut states = [[0.0; DIMENSION]; 2];
    spring::sample(&mut t, &[2.0, 3.0], &mut y, &control, 4.0, &mut states).unwrap();
    close(states[0][0], 4_f64.sin());
    assert_eq!(spring::integrate(&mut t, 1e9, &mut y, &control, 4.0), Err(Error::TooManySteps));
    let errors = [
        Error::NonFinite,
        Error::StepTooSmall,
        Error::TooManySteps,
        Error::InvalidControl,
        Error::InvalidTimes,
    ];
    assert_eq!(errors.map(|error| error as i32), [0, 1, 2, 3, 4]);
    assert!(errors.into_iter().all(is_error));
}
