//! Spells one term in a notation.

use std::collections::HashMap;
use std::fmt::Write;

use num_traits::{One, Signed, ToPrimitive};

use super::tree::{Base, Factor, Symbol, Term};
use crate::options::Format;
use crate::rational::whole;

pub(super) struct Notation {
    pub format: Format,
    pub names: HashMap<Symbol, String>,
}

impl Notation {
    /// The term without its sign.
    pub fn magnitude(&self, term: &Term) -> String {
        let (numerator, denominator) =
            (term.coefficient.numer().magnitude(), term.coefficient.denom());
        if self.format == Format::Sympy && term.factors.is_empty() {
            return match denominator.is_one() {
                true => format!("sp.Integer({numerator})"),
                false => format!("sp.Rational({numerator}, {denominator})"),
            };
        }
        let (mut text, mut below) = (String::with_capacity(64), String::new());
        let numbers = [(&mut text, numerator), (&mut below, denominator.magnitude())];
        for (side, number) in numbers.into_iter().filter(|(_, number)| !number.is_one()) {
            let _ = match number.to_u128() {
                Some(small) => write!(side, "{small}"),
                None => write!(side, "{number}"),
            };
        }
        let mut divisors = usize::from(!below.is_empty());
        for factor in &term.factors {
            let side = if factor.power > 0 { &mut text } else { &mut below };
            side.push_str(if side.is_empty() { "" } else { self.times() });
            self.write_factor(side, factor);
            divisors += usize::from(factor.power < 0);
        }
        text.extend(text.is_empty().then_some('1'));
        match (self.format, divisors) {
            (_, 0) => text,
            (Format::Latex, _) => format!("\\frac{{{text}}}{{{below}}}"),
            (_, 1) => text + "/" + &below,
            _ => text + "/(" + &below + ")",
        }
    }

    /// The factors as they follow a closing bracket.
    pub fn trailing(&self, factors: &[Factor]) -> String {
        let text = self.magnitude(&Term { coefficient: whole(1), factors: factors.to_vec() });
        text.strip_prefix('1').map_or_else(|| format!("{}{text}", self.times()), str::to_owned)
    }

    fn times(&self) -> &'static str {
        if matches!(self.format, Format::Text | Format::Latex) { " " } else { "*" }
    }

    fn sum(&self, terms: &[Term]) -> String {
        let mut text = String::new();
        for term in terms {
            text += sign(text.is_empty(), term.coefficient.is_negative());
            text += &self.magnitude(term);
        }
        if text.is_empty() { self.magnitude(&Term::number(whole(0))) } else { text }
    }

    fn write_factor(&self, text: &mut String, factor: &Factor) {
        let power = factor.power.unsigned_abs();
        match &*factor.base {
            Base::Symbol(symbol) => *text += &self.names[symbol],
            Base::Pi if self.format == Format::Latex => *text += "\\pi",
            Base::Pi if self.format == Format::Sympy => *text += "sp.pi",
            Base::Pi => *text += if self.format == Format::Text { "pi" } else { "Pi" },
            Base::Sum(terms) => *text += &self.bracketed(&self.sum(terms)),
            Base::Call("pow", arguments) if power > 1 => {
                *text += &self.bracketed(&self.call("pow", arguments))
            }
            Base::Call(name, arguments) => *text += &self.call(name, arguments),
        }
        let _ = match self.format {
            _ if power == 1 => Ok(()),
            Format::Latex => write!(text, "^{{{power}}}"),
            _ => write!(text, "{}{power}", self.raised()),
        };
    }

    fn raised(&self) -> &'static str {
        if self.format == Format::Sympy { "**" } else { "^" }
    }

    fn bracketed(&self, text: &str) -> String {
        if self.format == Format::Latex {
            format!("\\left({text}\\right)")
        } else {
            format!("({text})")
        }
    }

    /// In brackets, unless it is a lone symbol or a whole number.
    fn operand(&self, terms: &[Term]) -> String {
        let lone = matches!(terms, [Term { coefficient, factors }] if match &factors[..] {
            [] => coefficient.is_integer() && coefficient.is_positive(),
            [Factor { base, power: 1 }] => coefficient.is_one() && matches!(**base, Base::Symbol(_) | Base::Pi),
            _ => false,
        });
        if lone { self.sum(terms) } else { self.bracketed(&self.sum(terms)) }
    }

    fn call(&self, name: &str, arguments: &[Vec<Term>]) -> String {
        let (x, y) = (self.sum(&arguments[0]), arguments.get(1).map(|y| self.sum(y)));
        let all = y.iter().fold(x.clone(), |x, y| format!("{x}, {y}"));
        let operand = |index: usize| self.operand(&arguments[index]);
        let inverse = name.strip_prefix('a');
        match (self.format, name) {
            (Format::Latex, "pow") => format!("{{{}}}^{{{}}}", operand(0), y.unwrap_or_default()),
            (_, "pow") => format!("{}{}{}", operand(0), self.raised(), operand(1)),
            (Format::Text | Format::Latex, "factorial") => operand(0) + "!",
            (Format::Text | Format::Json, _) => format!("{name}({all})"),
            (Format::Latex, "sqrt") => format!("\\sqrt{{{x}}}"),
            (Format::Latex, "cbrt") => format!("\\sqrt[3]{{{x}}}"),
            (Format::Latex, _) => {
                format!("\\operatorname{{{name}}}\\mathopen{{}}{}", self.bracketed(&all))
            }
            (Format::Sympy, "cbrt") => format!("sp.real_root({x}, 3)"),
            (Format::Sympy, _) => format!("sp.{name}({all})"),
            (Format::Mathematica, "cbrt") => format!("CubeRoot[{x}]"),
            (Format::Mathematica, "atan2") => format!("ArcTan[{}, {x}]", y.unwrap_or_default()),
            (Format::Mathematica, _) => {
                let (prefix, name) = inverse.map_or(("", name), |name| ("Arc", name));
                format!("{prefix}{}{}[{all}]", name[..1].to_uppercase(), &name[1..])
            }
            (Format::Maple, "cbrt") => format!("surd({x}, 3)"),
            (Format::Maple, "sign") => format!("signum({x})"),
            (Format::Maple, _) => match inverse {
                Some(name) => format!("arc{}({all})", name.trim_end_matches('2')),
                None => format!("{name}({all})"),
            },
        }
    }
}

/// What stands before a term in a sum.
pub(super) fn sign(first: bool, negative: bool) -> &'static str {
    [[" + ", " - "], ["", "-"]][usize::from(first)][usize::from(negative)]
}
