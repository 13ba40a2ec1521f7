//! From a formula's tree to its series.

use std::collections::HashMap;

use super::{Function, Series, Tape};
use crate::error::{Error, Result, suggestion};
use crate::formula::{Expr, Kind, Name, Source, Span, System};
use crate::graph::Value;
use crate::rational::{MAX_CONSTANT_BITS, bits, whole};

/// Whether the name means π or e when nobody declares it.
pub(crate) fn is_constant_name(name: &str) -> bool {
    matches!(name, "pi" | "Pi" | "PI" | "π" | "e")
}

/// The meaning of each name in a text.
pub(crate) struct Scope<'a> {
    pub source: &'a Source,
    pub names: HashMap<Name, Series>,
    /// The fix for an undeclared name.
    pub advice: &'static str,
}

impl Scope<'_> {
    pub fn lower(&self, tape: &mut Tape, expr: &Expr) -> Result<Series> {
        let series = match &expr.kind {
            Kind::Number(value, _) => tape.constant(value.clone()),
            Kind::Name(name) => self.look_up(tape, name, expr.span)?,
            Kind::Negative(inner) => {
                let inner = self.lower(tape, inner)?;
                tape.scaled(inner, -Value::ONE)
            }
            Kind::Sum(terms) => {
                let mut weighted = Vec::new();
                for (subtracted, term) in terms {
                    weighted.push((Value::ONE.negated_if(*subtracted), self.lower(tape, term)?));
                }
                tape.linear(&weighted)
            }
            Kind::Product(factors) => self.product(tape, factors)?,
            Kind::Power(base, exponent) => self.power(tape, base, exponent, false)?,
            Kind::Call(function, arguments) if *function == Function::POW => {
                self.power(tape, &arguments[0], &arguments[1], false)?
            }
            Kind::Call(function, arguments) => {
                let arguments = arguments.iter().map(|argument| self.lower(tape, argument));
                let arguments = arguments.collect::<Result<Vec<_>>>()?;
                tape.apply(*function, &arguments)
            }
            Kind::At(name, inner) => return Err(self.not_a_function(name, inner, expr.span)),
        };
        self.checked(tape, series, expr.span)
    }

    /// The right side of each equation. The state and the parameters must have their names.
    pub fn lower_system(&mut self, tape: &mut Tape, system: &System) -> Result<Vec<Series>> {
        for &index in &system.dependency_order {
            let equation = &system.equations[index];
            let right = self.lower(tape, &equation.right)?;
            self.names.insert(equation.leading.clone(), right);
        }
        let rights = system.equations.iter().map(|e| self.names[&e.leading]);
        Ok(rights.collect())
    }

    fn look_up(&self, tape: &mut Tape, name: &Name, span: Span) -> Result<Series> {
        if let Some(&series) = self.names.get(name) {
            return Ok(series);
        }
        let text = name.text.as_str();
        let message = if name.primes > 0 {
            format!(
                "a prime has no meaning here; a derivative is one more variable, as in {text}_x"
            )
        } else if text == "e" {
            let one = tape.one();
            return Ok(tape.apply(Function::EXP, &[one]));
        } else if is_constant_name(text) {
            let pi = tape.graph.pi();
            return Ok(tape.fixed(pi));
        } else if Function::named(text).is_some() {
            format!("`{text}` is a function; put its argument in brackets, as in {text}(u)^2")
        } else {
            let mut known: Vec<&str> = self.names.keys().map(|name| name.text.as_str()).collect();
            known.sort_unstable();
            format!("`{text}` is not declared; {}{}", self.advice, suggestion(text, known))
        };
        Err(self.source.error(span, message))
    }

    fn not_a_function(&self, name: &Name, inner: &Expr, span: Span) -> Error {
        let product = format!("for a product, write {name}*({inner})");
        let declared = self.names.contains_key(name) || is_constant_name(&name.text);
        let message = if declared || name.text.chars().count() == 1 {
            format!("ambiguous: `{name}` is no function; {product}")
        } else {
            match suggestion(&name.text, Function::names()) {
                nearest if nearest.is_empty() => {
                    let known = Function::names().collect::<Vec<_>>().join(", ");
                    format!("unknown function `{name}`; {product}. The functions are {known}")
                }
                nearest => format!("unknown function `{name}`{nearest} Or, {product}"),
            }
        };
        self.source.error(span, message)
    }

    /// Fixed factors are gathered and applied last, so that `a*u*v` and `b*u*v` share u*v.
    fn product(&self, tape: &mut Tape, factors: &[(bool, Expr)]) -> Result<Series> {
        let (mut fixed, mut varying) = (tape.one(), tape.one());
        for (divides, factor) in factors {
            let (series, divides) = match as_power(factor) {
                // One power serves where a power and a long division would.
                Some((base, exponent)) if *divides => {
                    (self.power(tape, base, exponent, true)?, false)
                }
                _ => (self.lower(tape, factor)?, *divides),
            };
            let (weight, series) = tape.weight_and_rest(series);
            for (total, part) in [(&mut fixed, weight), (&mut varying, series)] {
                if divides && tape.is_zero(part) {
                    return Err(self.division_by_zero(factor.span));
                }
                *total =
                    if divides { tape.divided(*total, part) } else { tape.times(*total, part) };
                self.checked(tape, *total, factor.span)?;
            }
        }
        Ok(tape.times(fixed, varying))
    }

    fn power(&self, tape: &mut Tape, base: &Expr, exponent: &Expr, invert: bool) -> Result<Series> {
        let span = base.span.to(exponent.span);
        let (mut base, lowered) = (base, self.lower(tape, exponent)?);
        let mut exponent = tape.scaled(lowered, Value::ONE.negated_if(invert));
        // (u^-1)^-2 is u^2, and must not divide by u_0 either.
        while let Some((inner_base, inner_exponent)) = as_power(base)
            && tape.is_whole(exponent)
        {
            let inner = self.lower(tape, inner_exponent)?;
            if !tape.is_whole(inner) {
                break;
            }
            (base, exponent) = (inner_base, tape.times(exponent, inner));
        }
        if matches!(&base.kind, Kind::Name(name) if name.text == "e" && !self.names.contains_key(name))
        {
            return Ok(tape.apply(Function::EXP, &[exponent]));
        }
        let base = self.lower(tape, base)?;
        let [x, p] = [base, exponent].map(|series| tape.rational(series));
        if tape.is_zero(base) && p.as_ref().is_some_and(|p| *p < whole(0)) {
            return Err(self.division_by_zero(span));
        }
        let growth = x.map_or(0, |x| bits(&x) - 1);
        if let Some(p) = p.filter(|p| p.is_integer()) {
            if p.numer().bits() > MAX_EXPONENT_BITS {
                let message = format!("this exponent is past the limit of 2^{MAX_EXPONENT_BITS}");
                return Err(self.source.error(span, message + "; rescale the formula"));
            }
            if p.numer().magnitude() * growth > MAX_CONSTANT_BITS.into() {
                return Err(self.oversized(span));
            }
        }
        Ok(tape.apply(Function::POW, &[base, exponent]))
    }

    /// Refuses a constant that is oversized or has no value.
    fn checked(&self, tape: &Tape, series: Series, span: Span) -> Result<Series> {
        let approximation = tape.graph.approximation(tape.start(series));
        match tape.rational(series) {
            Some(value) if bits(&value) > MAX_CONSTANT_BITS => Err(self.oversized(span)),
            None if approximation.is_some_and(|value| !value.is_finite()) => {
                let message = "this constant has no finite real value; check its arguments";
                Err(self.source.error(span, message))
            }
            _ => Ok(series),
        }
    }

    fn oversized(&self, span: Span) -> Error {
        let message = format!("this constant is past the limit of {MAX_CONSTANT_BITS} bits");
        self.source.error(span, message + "; rescale the formula")
    }

    fn division_by_zero(&self, span: Span) -> Error {
        self.source.error(span, "division by zero; change this divisor")
    }
}

const MAX_EXPONENT_BITS: u64 = 31;

fn as_power(expr: &Expr) -> Option<(&Expr, &Expr)> {
    match &expr.kind {
        Kind::Power(base, exponent) => Some((base, exponent)),
        Kind::Call(function, pair) if *function == Function::POW => Some((&pair[0], &pair[1])),
        _ => None,
    }
}
