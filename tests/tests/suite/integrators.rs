//! Integrators in both languages, against reference values and known solutions.

use std::f64::consts::PI;

use adomian_macros::adomian;
use serde_json::{Value, json};

use crate::support::{Folder, STRICT, assert_close, data, numbers, rows};

/// Each case's status, final time and state, from Rust and from C.
fn integrate(cases: &[Value]) -> [Vec<Vec<f64>>; 2] {
    let (folder, mut rust, mut c) = (Folder::new(), String::new(), String::new());
    let mut includes = String::new();
    for (i, case) in cases.iter().enumerate() {
        let params = case["params"].as_object().cloned().unwrap_or_default();
        let names = params.keys().cloned().collect::<Vec<_>>().join(",");
        let options = format!(
            "name=k{i}|order={}|ode={}|params={names}",
            case["order"],
            case["ode"].as_str().unwrap()
        );
        ["h", "rs"]
            .iter()
            .for_each(|extension| folder.generate(&format!("k{i}.{extension}"), &options));
        let values: String =
            params.values().map(|p| format!(", {:?}", p.as_f64().unwrap())).collect();
        let [t0, t_end] =
            ["t0", "t_end"].map(|key| format!("{:?}", case[key].as_f64().unwrap_or(0.0)));
        let y0 =
            numbers(&case["y0"]).iter().map(|y| format!("{y:?}")).collect::<Vec<_>>().join(", ");
        rust += &format!(
            "{{ mod m {{ include!(\"k{i}.rs\"); pub fn go() {{ let (mut t, mut y) = ({t0}, [{y0}]);
                let status = k{i}::integrate(&mut t, {t_end}, &mut y, &Default::default(){values}).map_or_else(|e| e as i32 + 1, |()| 0);
                println!(\"{{status}} {{t:e}} {{}}\", y.map(|y| format!(\"{{y:e}}\")).join(\" \")); }} }} m::go(); }}\n"
        );
        includes += &format!("#include \"k{i}.h\"\n");
        c += &format!(
            "{{ double t = {t0}, y[] = {{{y0}}}; printf(\"%d\", k{i}_integrate(&t, {t_end}, y, NULL{values})); printf(\" %.17e\", t);
                for (int i = 0; i < K{i}_DIMENSION; ++i) {{ printf(\" %.17e\", y[i]); }} puts(\"\"); }}\n"
        );
    }
    folder.write("main.rs", format!("fn main() {{ {rust} }}"));
    folder.write(
        "main.c",
        format!("#include <stdio.h>\n{includes}int main(void) {{ {c} return 0; }}\n"),
    );
    ["rustc --edition 2021 main.rs", &format!("cc -std=c99 {STRICT} main.c -o main -lm")]
        .map(|compile| rows(&folder.run(&format!("{compile} && ./main"))))
}

fn check(cases: &[Value]) {
    let [rust, c] = integrate(cases);
    for ((case, rust), c) in cases.iter().zip(rust).zip(c) {
        assert_eq!(rust[0], c[0], "{case}");
        for found in [rust, c] {
            if let Some(limit) = case["fails_before"].as_f64() {
                assert!(
                    found[0] != 0.0 && found[1] < limit && found.iter().all(|x| x.is_finite()),
                    "{case}: {found:?}"
                );
            } else {
                assert_eq!(found[..2], [0.0, case["t_end"].as_f64().unwrap()], "{case}");
                assert_close(&found[2..], &numbers(&case["y"]), 1e-10, case);
            }
        }
    }
}

#[test]
fn the_reference_cases_match() {
    check(data("odes.json").as_array().unwrap());
}

#[test]
fn series_that_say_nothing_at_their_start_do_not_mislead() {
    let case = |ode: &str, order: usize, t_end: f64, y: f64| json!({"ode": ode, "order": order, "y0": [0], "t_end": t_end, "y": [y]});
    check(&[
        // The slope vanishes at both ends. The mean of sin^30 is C(30, 15) / 2^30.
        case("y' = sin(pi*t)^30", 20, 1.0, 155_117_520.0 / 2_f64.powi(30)),
        case("y' = sin(pi*t)^30", 20, 8.0, 8.0 * 155_117_520.0 / 2_f64.powi(30)),
        case("y' = exp(-(t - 50)^2)", 20, 100.0, PI.sqrt()),
        case("y' = 1 + t^40", 20, -2.0, -2.0 - 2_f64.powi(41) / 41.0),
        case("y' = 3*t^2*exp(t^3)", 20, 2.0, 8_f64.exp_m1()),
        case("y' = 5*t^4", 20, 1e6, 1e30),
        json!({"ode": "y' = cos(t)", "order": 20, "t0": 1e9, "y0": [0], "t_end": 1e9 + 50.0, "y": [(1e9 + 50_f64).sin() - 1e9_f64.sin()]}),
    ]);
}

#[test]
fn high_orders_and_extreme_rates_stay_accurate() {
    let spring = |order: usize| json!({"ode": "u'' = -u", "order": order, "y0": [0, 1], "t_end": 1000, "y": [1000_f64.sin(), 1000_f64.cos()]});
    let decay = |rate: f64| json!({"ode": format!("y' = -{rate:e}*y"), "order": 20, "y0": [1], "t_end": 3.0 / rate, "y": [(-3_f64).exp()]});
    check(&[spring(40), spring(128), decay(1e-20), decay(1e12)]);
}

#[test]
fn singular_problems_fail_with_a_good_state() {
    let case = |ode: &str, y0: f64, limit: f64| json!({"ode": ode, "order": 20, "y0": [y0], "t_end": 3, "fails_before": limit});
    check(&[
        case("y' = 1 + y^2", 0.0, PI / 2.0 + 1e-9),
        case("y' = 1/(1 - t)", 0.0, 1.0),
        case("y' = -1/y", 1.0, 0.5 + 1e-9),
        case("y' = log(y)", -1.0, 1e-9),
    ]);
}

adomian!(20, name = pendulum, ode = "u'' + b*sin(u) = 0", params = [b]);
adomian!(4, name = coarse, ode = "dy/dt = y*cos(t)");
adomian!(20, name = falling, ode = "x_tt = -2");
adomian!(8, name = narrow, ode = "y' = y*cos(t)", ty = f32);

#[test]
fn the_pendulum_keeps_its_energy_over_a_thousand_periods() {
    let energy = |[u, v]: [f64; 2]| v * v / 2.0 + 9.8 * (1.0 - u.cos());
    let (mut t, mut y) = (0.0, [1.0, 0.0]);
    pendulum::integrate(&mut t, 2141.0, &mut y, &pendulum::Control::default(), 9.8).unwrap();
    assert_close(&[energy(y)], &[energy([1.0, 0.0])], 1e-12, "energy");
}

#[test]
fn halving_a_fixed_step_shows_the_order() {
    let error = |steps: u32| {
        let (mut y, h) = ([1.0], 1.0 / f64::from(steps));
        (0..steps).for_each(|i| coarse::step(f64::from(i) * h, &mut y, h));
        y[0] - 1_f64.sin().exp()
    };
    assert!(((error(64) / error(128)).log2() - 4.0).abs() < 0.1);
}

#[test]
fn the_tolerance_is_honoured() {
    for tol in [1e-4, 1e-8, 1e-12] {
        let (mut t, mut y) = (0.0, [1.0]);
        coarse::integrate(&mut t, 1.0, &mut y, &coarse::Control { tol, ..Default::default() })
            .unwrap();
        assert_close(&y, &[1_f64.sin().exp()], 10.0 * tol, tol);
    }
    let (mut t, mut y) = (0.0, [1.0]);
    narrow::integrate(&mut t, -10.0, &mut y, &narrow::Control::default()).unwrap();
    assert_close(&y.map(f64::from), &[(-10_f64).sin().exp()], 1e-5, "f32");
}

#[test]
fn a_polynomial_solution_takes_one_step_unless_steps_are_capped() {
    let run = |max_step: f64| {
        let (mut t, mut y) = (0.0, [0.0, 1.0]);
        let control = falling::Control { max_steps: 1, max_step, tol: 0.0 };
        (falling::integrate(&mut t, 1e6, &mut y, &control), t, y)
    };
    assert_eq!(run(0.0), (Ok(()), 1e6, [1e6 - 1e12, 1.0 - 2e6]));
    assert_eq!(run(3.0), (Err(falling::Error::TooManySteps), 3.0, [-6.0, -5.0]));
}

#[test]
fn sampling_does_not_change_the_steps() {
    let (control, times) =
        (coarse::Control { tol: 1e-12, ..Default::default() }, [0.0, -0.3, -0.3, -0.31, -2.0]);
    let (mut sampled, mut direct, mut states) = ([1.0], [1.0], [[0.0]; 5]);
    coarse::sample(&mut 0.0, &times, &mut sampled, &control, &mut states).unwrap();
    coarse::integrate(&mut 0.0, -2.0, &mut direct, &control).unwrap();
    assert_eq!(sampled, direct);
    assert_close(states.as_flattened(), &times.map(|t| t.sin().exp()), 1e-10, "samples");
}

#[test]
fn invalid_calls_name_their_cause_and_change_nothing() {
    use coarse::{Control, Error};
    let usual = Control::default();
    for (control, times, start, cause) in [
        (Control { tol: -1e-9, ..usual }, [1.0, 2.0], 1.0, Error::InvalidControl),
        (Control { tol: f64::NAN, ..usual }, [1.0, 2.0], 1.0, Error::InvalidControl),
        (Control { max_step: -1.0, ..usual }, [1.0, 2.0], 1.0, Error::InvalidControl),
        (usual, [2.0, 1.0], 1.0, Error::InvalidTimes),
        (usual, [1.0, f64::INFINITY], 1.0, Error::InvalidTimes),
        (usual, [f64::NAN, 2.0], 1.0, Error::InvalidTimes),
        (usual, [1.0, 2.0], f64::INFINITY, Error::NonFinite),
        (Control { max_step: 1e-30, ..usual }, [1.0, 2.0], 1.0, Error::StepTooSmall),
    ] {
        let (mut t, mut y) = (0.5, [start]);
        assert_eq!(coarse::sample(&mut t, &times, &mut y, &control, &mut [[0.0]; 2]), Err(cause));
        assert_eq!((t, y), (0.5, [start]));
    }
}
