//! The paper's pendulum, u'' = -b sin(u) with u(0) = a and u'(0) = 0, solved with `Sequence`.
//!
//! Each component is a number times t^(2m), so the recursion runs on those numbers.

adomian_macros::adomian!(9);

fn components(a: f64, b: f64) -> [f64; 11] {
    let (sin, cos) = a.sin_cos();
    let derivatives = std::array::from_fn(|k| [sin, cos, -sin, -cos][k % 4]);
    let mut sequence = adomian::Sequence::new(&derivatives);
    let (mut u, mut polynomial) = ([a; 11], Some(derivatives[0]));
    let mut m = 0;
    while let Some(value) = polynomial {
        m += 1;
        // Integrating t^(2m-2) twice divides by (2m-1) 2m.
        u[m] = -b * value / ((2 * m - 1) * 2 * m) as f64;
        polynomial = sequence.push(u[m]);
    }
    u
}

fn main() {
    for (m, coefficient) in components(1.0, 9.8).iter().enumerate() {
        println!("u_{m} = {coefficient:.12} t^{}", 2 * m);
    }
}

#[test]
fn the_components_are_the_papers_at_a_right_angle() {
    use std::f64::consts::FRAC_PI_2;
    let odd =
        [-1.0 / 2.0, 1.0 / 240.0, -1.0 / 19_200.0, 11.0 / 13_977_600.0, -211.0 / 16_293_888_000.0];
    for (m, found) in components(FRAC_PI_2, 9.8).into_iter().enumerate() {
        let expected = match m {
            0 => FRAC_PI_2,
            _ if m % 2 == 0 => 0.0,
            _ => odd[m / 2] * 9.8_f64.powi(m as i32),
        };
        assert!((found - expected).abs() < 1e-13, "u_{m} is {found}, not {expected}");
    }
}
