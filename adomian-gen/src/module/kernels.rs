//! The entry points for A_0..A_N. All but the wide form share one graph, and so agree bit for bit.

use std::collections::HashMap;

use super::arguments::for_users;
use super::wide::Wide;
use super::{Argument, OUTPUT, Sequence};
use crate::error::{Error, Result};
use crate::formula::{Expr, Name, Source};
use crate::graph::{Constants, Graph, Id, Input, Node, Value};
use crate::options::{self, EntryPoint, Options, Problem, Scheme, Type};
use crate::schedule::{Block, Boundary, Place, schedule};
use crate::schemes;
use crate::series::{Numbers, Scope, Tape};

/// Above this order `a{m}` inlines the body of `all`, and the compiler drops what it does not need.
/// Bodies of their own would multiply the source by a third of the order.
const MAX_OWN_BODY: usize = 16;

#[cfg_attr(feature = "files", derive(serde::Serialize))]
pub(crate) struct Kernels {
    /// One line on what each array and parameter holds.
    pub contract: String,
    pub arrays: Vec<Argument>,
    pub params: Vec<Argument>,
    pub all: Block,
    pub wide: Option<Wide>,
    pub each: Vec<Each>,
    pub sequence: Option<Sequence>,
}

#[cfg_attr(feature = "files", derive(serde::Serialize))]
pub(crate) struct Each {
    pub order: usize,
    pub body: Option<Block>,
}

/// A graph for A_0..A_N. Its arguments are the arrays, then the parameters.
pub(super) struct Polynomials {
    pub graph: Graph,
    pub roots: Vec<Value>,
    pub arrays: Vec<Argument>,
    pub params: Vec<Argument>,
}

impl Kernels {
    pub(super) fn for_any_f(options: &Options) -> Result<Self> {
        let mut graph = Graph::new();
        let [u, d] = [0, 1].map(|argument| {
            let components = (0..=options.order).map(|order| graph.input(argument, order));
            components.collect::<Vec<_>>()
        });
        let roots = schemes::polynomials(&mut graph, options.scheme, options.input, &u, &d);
        let arrays = vec![Argument::own("u", 1), Argument::own("d", 0)];
        let divisor = if options.input == options::Input::Taylor { "/k!" } else { "" };
        let contract =
            format!("`u[0]` is u_1, `u[1]` is u_2, and so on. `d[k]` is F^(k)(u_0){divisor}.");
        let wide = Wide::new(options, &arrays)?;
        let polynomials = Polynomials { graph, roots, arrays, params: Vec::new() };
        Ok(Self { wide, ..Self::new(options, polynomials, contract)? })
    }

    pub(super) fn for_formula(options: &Options, source: &Source, expr: &Expr) -> Result<Self> {
        let mut tape = Tape::new(Numbers::Floats);
        let mut arrays = for_users(options.vars.iter().chain(&options.params));
        let mut names = HashMap::new();
        for (index, argument) in arrays.iter().enumerate() {
            let series = if index < options.vars.len() {
                tape.variable(index, options.order)
            } else {
                tape.parameter(index)
            };
            names.insert(Name::new(&argument.label, 0), series);
        }
        let advice = "add it to `params` if it is a scalar, or to `vars` if it has components";
        let series = Scope { source, names, advice }.lower(&mut tape, expr)?;
        let roots = tape.expand(series, options.order)?;
        let params = arrays.split_off(options.vars.len());
        let meanings: Vec<String> = (arrays.iter())
            .map(|Argument { name, label, .. }| format!("`{name}[0]` is {label}_0"))
            .chain(params.iter().map(|Argument { name, label, .. }| format!("`{name}` is {label}")))
            .collect();
        let contract = format!("F is `{expr}`. {}.", meanings.join(", "));
        Self::new(options, Polynomials { graph: tape.graph, roots, arrays, params }, contract)
    }

    fn new(options: &Options, mut polynomials: Polynomials, contract: String) -> Result<Self> {
        if options.ty == Type::Generic {
            polynomials.restrict(options)?;
        }
        let mut boundary = Boundary::default();
        for (id, input) in polynomials.inputs() {
            boundary.loads.insert(id, polynomials.load(input));
        }
        let mut block = |roots: &[Value]| {
            let place = |m: usize| Place::new(OUTPUT, &[m]);
            boundary.results = roots.iter().copied().zip((0..).map(place)).collect();
            schedule(&polynomials.graph, &boundary, options.ty)
        };
        let all = block(&polynomials.roots)?;
        let mut each = Vec::new();
        for order in (0..=options.order).filter(|_| options.emits(EntryPoint::Each)) {
            let own = order <= MAX_OWN_BODY || options.scheme == Scheme::Expanded;
            let body = own.then(|| block(&polynomials.roots[order..=order])).transpose()?;
            each.push(Each { order, body });
        }
        let sequence =
            options.emits(EntryPoint::Sequence).then(|| Sequence::new(options, &polynomials));
        let Polynomials { arrays, params, .. } = polynomials;
        Ok(Self {
            contract,
            arrays,
            params,
            all,
            wide: None,
            each,
            sequence: sequence.transpose()?,
        })
    }
}

impl Polynomials {
    /// The inputs that the roots depend on.
    fn inputs(&self) -> impl Iterator<Item = (Id, Input)> {
        let reached = self.graph.reachable(&self.roots, |_| false);
        reached.into_iter().filter_map(|id| match self.graph.node(id) {
            Node::Input(input) => Some((id, *input)),
            _ => None,
        })
    }

    pub fn load(&self, input: Input) -> (crate::schedule::Name, Place) {
        match self.arrays.get(input.argument) {
            Some(array) => array.element(input.order),
            None => self.params[input.argument - self.arrays.len()].scalar(0),
        }
    }

    /// Leaves only what a generic scalar can do.
    fn restrict(&mut self, options: &Options) -> Result<()> {
        let reached = self.graph.reachable(&self.roots, |_| false);
        let irrational =
            |&id: &Id| matches!(self.graph.node(id), Node::Call(..) | Node::Pi | Node::IfZero(_));
        if reached.iter().any(irrational) {
            let message = "`ty = generic` takes only rational formulas: + - * / and whole powers; \
                           use f64 or f32, or leave out `f` and pass derivative values";
            return Err(Error::input(message).blame("ty"));
        }
        let constants = match (&options.problem, options.input) {
            (Problem::AnyF, options::Input::Taylor) => Constants::None,
            _ => Constants::Whole,
        };
        (self.graph, self.roots) = self.graph.restricted(&self.roots, constants);
        Ok(())
    }
}
