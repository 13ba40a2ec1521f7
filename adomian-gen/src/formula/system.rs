//! Differential equations, each solved for its highest derivative.

use std::collections::HashSet;

use super::parser::parse_equations;
use super::{Expr, Kind, Name, Source, Span};
use crate::error::{Error, Result};
use crate::series::Function;

pub(crate) const TIME: &str = "t";

const MAX_STATE: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct System {
    pub source: Source,
    /// In the order in which they were typed.
    pub equations: Vec<Equation>,
    /// Indices of the equations, such that each uses only the highest derivatives before it.
    pub dependency_order: Vec<usize>,
    pub conditions: Vec<Condition>,
    /// The equations in canonical spelling.
    pub text: String,
}

/// `leading = right`, where `leading` is the highest derivative of its unknown.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub leading: Name,
    pub right: Expr,
}

/// `name(point) = value`.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "symbolic"), allow(dead_code))]
pub(crate) struct Condition {
    pub name: Name,
    pub point: Expr,
    pub value: Expr,
    pub span: Span,
}

impl System {
    /// `params` are names that are never read as derivatives, whatever they look like.
    pub fn parse(text: &str, params: &[String]) -> Result<Self> {
        let source = Source::new(text)?;
        let (mut sides, mut conditions) = (Vec::new(), Vec::new());
        let mut parsed = parse_equations(&source, params)?;
        // The first pass uncovers the derivatives in `u'(t)`, which tell the second what is unknown.
        for _ in 0..2 {
            let unknowns = highest_derivatives(&parsed);
            for side in parsed.iter_mut().flat_map(|(left, right)| [left, right]) {
                tidy(side, &source, &unknowns)?;
            }
        }
        for (left, right) in parsed {
            match left.kind {
                Kind::At(name, point) => conditions.push(Condition {
                    name,
                    point: *point,
                    value: right,
                    span: left.span,
                }),
                _ => sides.push((left, right)),
            }
        }
        let highest = highest_derivatives(&sides);
        if highest.iter().map(|name| name.primes).sum::<usize>() > MAX_STATE {
            return Err(Error::input(format!(
                "the state is past the limit of {MAX_STATE} values; use a smaller system"
            )));
        }
        let text: Vec<String> = sides.iter().map(|(a, b)| format!("{a} = {b}")).collect();
        let (equations, dependency_order) = solve_all(&sides, highest, &source)?;
        Ok(Self { source, equations, dependency_order, conditions, text: text.join("; ") })
    }

    /// Each unknown, followed by its lower derivatives.
    pub fn state(&self) -> Vec<Name> {
        let lower = |equation: &Equation| {
            let Name { text, primes } = equation.leading.clone();
            (0..primes).map(move |order| Name::new(&text, order))
        };
        self.equations.iter().flat_map(lower).collect()
    }

    pub fn is_unknown(&self, name: &str) -> bool {
        (self.equations.iter()).any(|equation| equation.leading.text == name)
    }

    /// The terms of the right side that contain no unknown.
    #[cfg(feature = "symbolic")]
    pub fn source_term(&self, equation: &Equation) -> Option<Expr> {
        let keep = |piece: &Expr| Ok::<_, ()>(piece.clone());
        let parts = equation.right.split(&|name| self.is_unknown(&name.text), &keep);
        parts.ok()?.free
    }
}

/// Reads `u(t)` as `u` where `u` has a derivative somewhere, and refuses `abs`.
fn tidy(expr: &mut Expr, source: &Source, unknowns: &[Name]) -> Result<()> {
    let children: Vec<&mut Expr> = match &mut expr.kind {
        Kind::At(name, point)
            if point.kind == Kind::Name(Name::new(TIME, 0))
                && (name.primes > 0 || unknowns.iter().any(|known| known.text == name.text)) =>
        {
            expr.kind = Kind::Name(name.clone());
            return Ok(());
        }
        Kind::Call(function, _) if *function == Function::ABS => {
            let message = "`abs` is refused in an equation: a series cannot see a kink ahead of it \
                           and would step past it; integrate each smooth piece on its own";
            return Err(source.error(expr.span, message));
        }
        Kind::Number(..) | Kind::Name(_) => Vec::new(),
        Kind::Negative(inner) | Kind::At(_, inner) => vec![inner],
        Kind::Sum(parts) | Kind::Product(parts) => parts.iter_mut().map(|(_, e)| e).collect(),
        Kind::Power(base, exponent) => vec![base, exponent],
        Kind::Call(_, arguments) => arguments.iter_mut().collect(),
    };
    (children.into_iter()).try_for_each(|child| tidy(child, source, unknowns))
}

fn highest_derivatives(sides: &[(Expr, Expr)]) -> Vec<Name> {
    let mut highest: Vec<Name> = Vec::new();
    let names = sides.iter().flat_map(|(a, b)| [a.names(), b.names()]).flatten();
    for (name, _) in names.filter(|(name, _)| name.primes > 0) {
        match highest.iter_mut().find(|known| known.text == name.text) {
            Some(known) => known.primes = known.primes.max(name.primes),
            None => highest.push(name.clone()),
        }
    }
    highest
}

/// Repeatedly solves an equation that has just one highest derivative still open.
fn solve_all(
    sides: &[(Expr, Expr)],
    mut open: Vec<Name>,
    source: &Source,
) -> Result<(Vec<Equation>, Vec<usize>)> {
    if sides.is_empty() {
        return Err(Error::input("there is no equation; write one, as in u' = -u"));
    }
    let mentions: Vec<HashSet<&Name>> = (sides.iter())
        .map(|(left, right)| left.names().into_iter().chain(right.names()))
        .map(|names| names.map(|(name, _)| name).collect())
        .collect();
    let mut solved: Vec<Option<Equation>> = vec![None; sides.len()];
    let mut order = Vec::new();
    let choices = |open: &[Name], i: usize| -> Vec<usize> {
        let derivatives = mentions[i].iter().filter(|name| name.primes > 0);
        derivatives.filter_map(|&name| open.iter().position(|o| o == name)).collect()
    };
    while let Some((next, choices)) = (0..sides.len())
        .filter(|&i| solved[i].is_none())
        .map(|i| (i, choices(&open, i)))
        .min_by_key(|(_, choices)| choices.len())
    {
        let (left, right) = &sides[next];
        let refuse = |message| Err(source.error(left.span.to(right.span), message));
        let leading = match choices[..] {
            [only] if open[only].text == TIME => {
                return refuse("`t` is time; give this unknown another name");
            }
            [only] => open.remove(only),
            [] => {
                return refuse(
                    "this equation has no highest derivative of its own; give each unknown one \
                     equation, as in u' = -u or du/dt = -u, and write initial values as u(0) = 1",
                );
            }
            _ => {
                return refuse(
                    "this equation ties several highest derivatives together; give each its own \
                     equation, solved for it",
                );
            }
        };
        solved[next] = Some(solve_for(leading, left, right, source)?);
        order.push(next);
    }
    Ok((solved.into_iter().flatten().collect(), order))
}

fn solve_for(leading: Name, left: &Expr, right: &Expr, source: &Source) -> Result<Equation> {
    let is_leading = |name: &Name| *name == leading;
    let coefficient_of = |piece: &Expr| match piece.kind {
        Kind::Name(_) => Ok(piece.small_number(1)),
        _ => Err(source.error(
            piece.span,
            format!("the equation is not linear in its highest derivative; solve it for {leading}"),
        )),
    };
    let difference = Kind::Sum(vec![(false, right.clone()), (true, left.clone())]);
    let whole = Expr { kind: difference, span: left.span.to(right.span) };
    let parts = whole.split(&is_leading, &coefficient_of)?;
    let rest = parts.free.unwrap_or_else(|| whole.small_number(0));
    let coefficient = parts.bound.unwrap_or_else(|| whole.small_number(0));
    let right = whole.with(Kind::Product(vec![(false, rest), (true, coefficient.negative())]));
    Ok(Equation { leading, right })
}
