//! The formula language: one lexer, parser and tree for `f`, `ode`, `show` and `solve`.

mod derivatives;
mod lexer;
mod parser;
mod source;
mod split;
mod system;
#[cfg(test)]
mod tests;

use std::fmt;

use crate::rational::Rational;
use crate::series::Function;

pub(crate) use lexer::normalized_name;
pub(crate) use parser::parse_formula;
pub(crate) use source::{Source, Span};
pub(crate) use system::{System, TIME};

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    /// A decimal, with its digits as they were typed.
    Number(Rational, String),
    Name(Name),
    Negative(Box<Expr>),
    /// A term whose flag is set is subtracted. The first flag is never set.
    Sum(Vec<(bool, Expr)>),
    /// A factor whose flag is set divides. The first flag is never set.
    Product(Vec<(bool, Expr)>),
    Power(Box<Expr>, Box<Expr>),
    Call(Function, Vec<Expr>),
    /// A name that is no function, before a bracket: `u(0)`, `u(t)`, or a mistake.
    At(Name, Box<Expr>),
}

/// A name and its primes: `u''` is the second derivative of `u`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name {
    pub text: String,
    pub primes: usize,
}

impl Name {
    pub fn new(text: &str, primes: usize) -> Self {
        let text = text.to_owned();
        Self { text, primes }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Expr {
    /// Every name in the expression, from left to right, with its place.
    pub fn names(&self) -> Vec<(&Name, Span)> {
        match &self.kind {
            Kind::Number(..) => Vec::new(),
            Kind::Name(name) => vec![(name, self.span)],
            Kind::Negative(inner) | Kind::At(_, inner) => inner.names(),
            Kind::Sum(parts) | Kind::Product(parts) => {
                parts.iter().flat_map(|(_, part)| part.names()).collect()
            }
            Kind::Power(base, exponent) => [base.names(), exponent.names()].concat(),
            Kind::Call(_, arguments) => arguments.iter().flat_map(Self::names).collect(),
        }
    }

    fn with(&self, kind: Kind) -> Self {
        let span = self.span;
        Self { kind, span }
    }

    /// Writes the expression, in brackets unless it binds tighter than `outer`.
    fn write(&self, f: &mut fmt::Formatter<'_>, outer: Binding) -> fmt::Result {
        let own = match self.kind {
            Kind::Sum(_) => Binding::Sum,
            Kind::Product(_) => Binding::Product,
            Kind::Negative(_) => Binding::Sign,
            Kind::Power(..) => Binding::Power,
            _ => Binding::Atom,
        };
        if own > outer { write!(f, "{self}") } else { write!(f, "({self})") }
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.text, "'".repeat(self.primes))
    }
}

/// The canonical spelling. It is one line, and safe inside any comment or double-quoted shell word.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut chain = |parts: &[(bool, Expr)], signs: [&str; 2], binding| {
            parts.iter().enumerate().try_for_each(|(i, (flag, part))| {
                f.write_str(if i == 0 { "" } else { signs[usize::from(*flag)] })?;
                part.write(f, binding)
            })
        };
        match &self.kind {
            Kind::Sum(terms) => chain(terms, [" + ", " - "], Binding::Sum),
            Kind::Product(factors) => chain(factors, ["*", "/"], Binding::Product),
            Kind::Number(_, digits) => f.write_str(digits),
            Kind::Name(name) => write!(f, "{name}"),
            Kind::Negative(inner) => {
                f.write_str("-")?;
                inner.write(f, Binding::Product)
            }
            Kind::Power(base, exponent) => {
                base.write(f, Binding::Power)?;
                f.write_str("^")?;
                exponent.write(f, Binding::Product)
            }
            Kind::Call(function, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(Self::to_string).collect();
                write!(f, "{}({})", function.name, arguments.join(", "))
            }
            Kind::At(name, point) => write!(f, "{name}({point})"),
        }
    }
}
