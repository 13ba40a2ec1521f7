//! The elementary functions. Everything about one function is in its entry here.

use num_traits::{One, Signed, Zero};

use super::function::{Definition, Function, USUAL};
use super::powers::exact_power;
use super::{Numbers, Rule, Series, Tape};
use crate::graph::Value;
use crate::rational::{Rational, bits, ratio, root, whole};

/// Defines `Function::NAME` for each entry, and the list that formulas may call.
macro_rules! functions {
    ($($constant:ident { $($field:tt)* })*) => {
        // An entry may set every field.
        #[allow(clippy::needless_update)]
        impl Function {
            $(pub const $constant: Self = Self(&Definition { $($field)* ..USUAL });)*
            pub(super) const ALL: &[Self] = &[$(Self::$constant),*];
        }
    };
}

functions! {
    SQRT {
        name: "sqrt",
        approximate: |x| libm::sqrt(x[0]),
        exact: |x| root(&x[0], 2),
        series: |t, x| {
            let start = t.at_start(Self::SQRT, x);
            t.record(Rule::Root { square: x[0], start }, start)
        },
    }
    CBRT {
        name: "cbrt",
        aliases: &["cuberoot"],
        approximate: |x| libm::cbrt(x[0]),
        exact: |x| root(&x[0], 3),
        series: |t, x| {
            let (start, third) = (t.at_start(Self::CBRT, x), t.graph.constant(ratio(1, 3)));
            t.fractional_power(x[0], third, start)
        },
    }
    POW {
        name: "pow",
        aliases: &["power"],
        arity: 2,
        method: Some("powf"),
        approximate: |x| libm::pow(x[0], x[1]),
        exact: |x| exact_power(&x[0], &x[1]),
        series: |t, x| t.power(x[0], x[1]),
    }
    HYPOT {
        name: "hypot",
        arity: 2,
        approximate: |x| libm::hypot(x[0], x[1]),
        exact: |x| root(&(&x[0] * &x[0] + &x[1] * &x[1]), 2),
        series: |t, x| {
            let (a, b, factor) = t.normalized(x[0], x[1]);
            let (square, factor) = (t.sum_of_squares(a, b), t.fixed(factor));
            let root = t.apply(Self::SQRT, &[square]);
            let (length, start) = (t.divided(root, factor), t.at_start(Self::HYPOT, x));
            t.refined(length, start)
        },
    }
    EXP {
        name: "exp",
        approximate: |x| libm::exp(x[0]),
        exact: |x| x[0].is_zero().then(Rational::one),
        series: |t, x| {
            let start = t.at_start(Self::EXP, x);
            t.exponential(x[0], start)
        },
    }
    EXPM1 {
        name: "expm1",
        method: Some("exp_m1"),
        approximate: |x| libm::expm1(x[0]),
        series: |t, x| {
            let (exp, one) = (t.apply(Self::EXP, x), t.one());
            let (difference, start) = (t.minus(exp, one), t.at_start(Self::EXPM1, x));
            t.refined(difference, start)
        },
    }
    LOG {
        name: "log",
        aliases: &["ln"],
        method: Some("ln"),
        approximate: |x| libm::log(x[0]),
        exact: |x| x[0].is_one().then(Rational::zero),
        series: |t, x| {
            let (start, theta) = (t.at_start(Self::LOG, x), t.theta(x[0]));
            t.integral(start, theta, x[0])
        },
    }
    LOG1P {
        name: "log1p",
        method: Some("ln_1p"),
        approximate: |x| libm::log1p(x[0]),
        series: |t, x| {
            let (one, theta) = (t.one(), t.theta(x[0]));
            let sum = t.plus(one, x[0]);
            let (own, plain) = (t.at_start(Self::LOG1P, x), t.at_start(Self::LOG, &[sum]));
            t.integral(t.prefer(own, plain), theta, sum)
        },
    }
    LOG2 {
        name: "log2",
        approximate: |x| libm::log2(x[0]),
        exact: |x| whole_logarithm(&x[0], 2),
        series: |t, x| logarithm(t, Self::LOG2, 2, x[0]),
    }
    LOG10 {
        name: "log10",
        approximate: |x| libm::log10(x[0]),
        exact: |x| whole_logarithm(&x[0], 10),
        series: |t, x| logarithm(t, Self::LOG10, 10, x[0]),
    }
    SIN {
        name: "sin",
        approximate: |x| libm::sin(x[0]),
        series: |t, x| pair(t, [Self::SIN, Self::COS], -Value::ONE, x[0])[0],
    }
    COS {
        name: "cos",
        approximate: |x| libm::cos(x[0]),
        exact: |x| x[0].is_zero().then(Rational::one),
        series: |t, x| pair(t, [Self::SIN, Self::COS], -Value::ONE, x[0])[1],
    }
    TAN {
        name: "tan",
        approximate: |x| libm::tan(x[0]),
        series: |t, x| {
            let (start, theta, one) = (t.at_start(Self::TAN, x), t.theta(x[0]), t.one());
            t.chain([start], theta, |t, [y]| [t.sum_of_squares(one, y)])[0]
        },
    }
    ASIN {
        name: "asin",
        aliases: &["arcsin"],
        approximate: |x| libm::asin(x[0]),
        series: |t, x| inverse_sine(t, Self::ASIN, Value::ONE, x[0]),
    }
    ACOS {
        name: "acos",
        aliases: &["arccos"],
        approximate: |x| libm::acos(x[0]),
        exact: |x| x[0].is_one().then(Rational::zero),
        series: |t, x| inverse_sine(t, Self::ACOS, -Value::ONE, x[0]),
    }
    ATAN {
        name: "atan",
        aliases: &["arctan"],
        approximate: |x| libm::atan(x[0]),
        series: |t, x| {
            let (start, one) = (t.at_start(Self::ATAN, x), t.one());
            angle(t, start, x[0], one)
        },
    }
    ATAN2 {
        name: "atan2",
        aliases: &["arctan2"],
        arity: 2,
        approximate: |x| libm::atan2(x[0], x[1]),
        exact: |x| (x[0].is_zero() && x[1].is_positive()).then(Rational::zero),
        series: |t, x| {
            let start = t.at_start(Self::ATAN2, x);
            angle(t, start, x[0], x[1])
        },
    }
    SINH {
        name: "sinh",
        approximate: |x| libm::sinh(x[0]),
        series: |t, x| pair(t, [Self::SINH, Self::COSH], Value::ONE, x[0])[0],
    }
    COSH {
        name: "cosh",
        approximate: |x| libm::cosh(x[0]),
        exact: |x| x[0].is_zero().then(Rational::one),
        series: |t, x| pair(t, [Self::SINH, Self::COSH], Value::ONE, x[0])[1],
    }
    TANH {
        name: "tanh",
        approximate: |x| libm::tanh(x[0]),
        series: |t, x| {
            let (start, theta, one) = (t.at_start(Self::TANH, x), t.theta(x[0]), t.one());
            // 1 - tanh^2 cancels where tanh saturates, and cosh^2 overflows before 1/cosh vanishes.
            let cosh = t.at_start(Self::COSH, x);
            let sech = t.graph.div(Value::ONE, cosh);
            let slope_0 = t.graph.mul(sech, sech);
            t.chain([start], theta, |t, [y]| {
                let slope = t.difference_of_squares(one, y);
                [t.refined(slope, slope_0)]
            })[0]
        },
    }
    ASINH {
        name: "asinh",
        aliases: &["arcsinh", "arsinh"],
        approximate: |x| libm::asinh(x[0]),
        series: |t, x| {
            let (start, one) = (t.at_start(Self::ASINH, x), t.one());
            let (a, b, _) = t.normalized(x[0], one);
            let square = t.sum_of_squares(a, b);
            over_root(t, start, a, square)
        },
    }
    ACOSH {
        name: "acosh",
        aliases: &["arccosh", "arcosh"],
        approximate: |x| libm::acosh(x[0]),
        exact: |x| x[0].is_one().then(Rational::zero),
        series: |t, x| {
            let (start, one) = (t.at_start(Self::ACOSH, x), t.one());
            let (a, b, factor) = t.normalized(x[0], one);
            // Subtract before scaling: near 1 the difference is then exact.
            let [low, high] = [t.minus(x[0], one), t.plus(x[0], one)].map(|s| t.scaled(s, factor));
            let square_0 = t.graph.mul(t.start(low), t.start(high));
            let square = t.difference_of_squares(a, b);
            let square = t.refined(square, square_0);
            over_root(t, start, a, square)
        },
    }
    ATANH {
        name: "atanh",
        aliases: &["arctanh", "artanh"],
        approximate: |x| libm::atanh(x[0]),
        series: |t, x| {
            let (start, theta, one) = (t.at_start(Self::ATANH, x), t.theta(x[0]), t.one());
            let divisor = t.difference_of_squares(one, x[0]);
            t.integral(start, theta, divisor)
        },
    }
    SIGMOID {
        name: "sigmoid",
        aliases: &["logistic", "expit"],
        series: |t, x| {
            let (one, negative) = (t.one(), t.scaled(x[0], -Value::ONE));
            if t.numbers == Numbers::Exact {
                let exp = t.apply(Self::EXP, &[negative]);
                let divisor = t.plus(one, exp);
                return t.divided(one, divisor);
            }
            // Past its start it is tanh(x/2)/2, which is accurate near 0 and in both tails.
            let (exp, half) = (t.at_start(Self::EXP, &[negative]), t.graph.constant(ratio(1, 2)));
            let (divisor, halved) = (t.graph.add(Value::ONE, exp), t.scaled(x[0], half));
            let (start, tanh) = (t.graph.div(Value::ONE, divisor), t.apply(Self::TANH, &[halved]));
            let rest = t.scaled(tanh, half);
            t.refined(rest, start)
        },
    }
    ABS {
        name: "abs",
        aliases: &["fabs"],
        series: |t, x| {
            let sign = t.at_start(Self::SIGN, x);
            let start = t.graph.mul(sign, t.start(x[0]));
            t.record(Rule::Abs(x[0]), start)
        },
    }
}

/// sin and cos, or sinh and cosh: each is the slope of the other, the second's times `sign`.
fn pair(t: &mut Tape, functions: [Function; 2], sign: Value, x: Series) -> [Series; 2] {
    let (starts, theta) = (functions.map(|f| t.at_start(f, &[x])), t.theta(x));
    t.chain(starts, theta, |t, [odd, even]| [even, t.scaled(odd, sign)])
}

fn logarithm(t: &mut Tape, function: Function, base: u8, x: Series) -> Series {
    let base = t.constant(whole(base));
    let (unit, natural) = (t.at_start(Function::LOG, &[base]), t.at_start(Function::LOG, &[x]));
    let (own, plain) = (t.at_start(function, &[x]), t.graph.div(natural, unit));
    let (theta, unit) = (t.theta(x), t.fixed(unit));
    let theta = t.divided(theta, unit);
    t.integral(t.prefer(own, plain), theta, x)
}

fn whole_logarithm(x: &Rational, base: u8) -> Option<Rational> {
    let guess = (bits(x) as f64 - 0.5) / libm::log2(base.into());
    let size = [guess.floor() as i32, guess.ceil() as i32];
    let mut exponents = size.into_iter().flat_map(|n| [n, -n]);
    exponents.find(|&n| whole(base).pow(n) == *x).map(whole)
}

/// θy = `sign` θx / sqrt(1 - x^2).
fn inverse_sine(t: &mut Tape, function: Function, sign: Value, x: Series) -> Series {
    let (start, one) = (t.at_start(function, &[x]), t.one());
    let (square, signed) = (t.difference_of_squares(one, x), t.scaled(x, sign));
    over_root(t, start, signed, square)
}

/// θy = θx / sqrt(`square`).
fn over_root(t: &mut Tape, start: Value, x: Series, square: Series) -> Series {
    let (theta, root) = (t.theta(x), t.apply(Function::SQRT, &[square]));
    t.integral(start, theta, root)
}

/// The angle of the point (x, y): its θ is (x θy - y θx) / (x^2 + y^2).
fn angle(t: &mut Tape, start: Value, y: Series, x: Series) -> Series {
    let (y, x, _) = t.normalized(y, x);
    let (theta_y, theta_x) = (t.theta(y), t.theta(x));
    let (forward, backward) = (t.times(x, theta_y), t.times(y, theta_x));
    let (cross, square) = (t.minus(forward, backward), t.sum_of_squares(x, y));
    t.integral(start, cross, square)
}
