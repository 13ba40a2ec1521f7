//! The paper's symbolic results, from the same series rules run over exact polynomials.

mod poly;
mod problem;
mod ring;
mod show;
mod solution;
mod solve;
#[cfg(test)]
mod tests;
mod values;

use std::cmp::Reverse;
use std::rc::Rc;

use crate::formula::Expr;
use crate::print::{Base, Factor, Symbol, Term};
use crate::rational::whole;
use crate::series::{Function, is_constant_name};

use poly::Poly;
use ring::{Atom, Ring};
pub use show::Show;
pub use solution::Solution;
#[cfg(feature = "cli")]
pub(crate) use solution::numeric::{Curve, Curves};
pub use solve::Solve;

/// The names in the expressions that stand for nothing else, in the order in which they appear.
fn free_names<'a>(
    expressions: impl IntoIterator<Item = &'a Expr>,
    is_bound: impl Fn(&str) -> bool,
) -> Vec<String> {
    let mut free: Vec<String> = Vec::new();
    for (name, _) in expressions.into_iter().flat_map(Expr::names) {
        let text = &name.text;
        // `sin u` must stay an error, but `gamma` and `power` are fine names.
        let is_function =
            Function::names().any(|function| function == text.to_lowercase()) || text == "ln";
        if !(is_bound(text) || is_constant_name(text) || is_function || free.contains(text)) {
            free.push(text.clone());
        }
    }
    free
}

/// Whether `name` is how the component of some order of `stem` is printed.
fn is_component(name: &str, stem: &str) -> bool {
    let subscript = name.strip_prefix(stem).and_then(|rest| rest.strip_prefix('_'));
    subscript.is_some_and(|digits| digits.parse::<usize>().is_ok())
}

impl Ring {
    /// The terms as they are printed: by rising power of time, each with its symbols first.
    fn terms(&self, poly: &Poly) -> Vec<Term> {
        let rank = |atom: usize| match self.atoms[atom] {
            Atom::Pi => 0,
            Atom::Symbol(_) => 1,
            Atom::Time(_) => 2,
            Atom::Call(..) => 3,
            Atom::Divisor(_) => 4,
        };
        let mut terms: Vec<_> = poly.iter().map(|(monomial, c)| (monomial.clone(), c)).collect();
        for (monomial, _) in &mut terms {
            monomial.sort_by_key(|&(atom, _)| rank(atom));
        }
        terms.sort_by_cached_key(|(monomial, _)| {
            let time = monomial.iter().find(|&&(atom, _)| rank(atom) == 2).map(|&(_, power)| power);
            let powers: Vec<_> =
                monomial.iter().map(|&(atom, power)| (atom, Reverse(power))).collect();
            (time, powers.is_empty(), powers)
        });
        let mut bases = vec![None; self.atoms.len()];
        let mut factor = |(atom, power): (usize, i64)| {
            let base: &Rc<Base> = bases[atom].get_or_insert_with(|| Rc::new(self.base(atom)));
            Factor { base: base.clone(), power }
        };
        let term = |(monomial, coefficient): (Vec<_>, _)| Term {
            coefficient,
            factors: monomial.into_iter().map(&mut factor).collect(),
        };
        terms.into_iter().map(term).collect()
    }

    fn base(&self, atom: usize) -> Base {
        let time = || Base::Symbol(Symbol::plain(crate::formula::TIME));
        match &self.atoms[atom] {
            Atom::Pi => Base::Pi,
            Atom::Symbol(symbol) => Base::Symbol(symbol.clone()),
            Atom::Time(start) if *start == whole(0) => time(),
            Atom::Time(start) => Base::Sum(vec![Term::of(time()), Term::number(-start)]),
            Atom::Call(function, x) => {
                Base::Call(function.name, x.iter().map(|x| self.terms(x)).collect())
            }
            Atom::Divisor(sum) => Base::Sum(self.terms(sum)),
        }
    }

    fn symbols(&self) -> Vec<Symbol> {
        let symbol = |atom: &Atom| match atom {
            Atom::Symbol(symbol) => Some(symbol.clone()),
            Atom::Time(_) => Some(Symbol::plain(crate::formula::TIME)),
            _ => None,
        };
        self.atoms.iter().filter_map(symbol).collect()
    }
}
