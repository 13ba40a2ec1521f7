//! What a template sees. `docs/templates.md` documents it, and fields are only ever added.

use serde::Serialize;

use crate::module::{Integrator, Kernels, Module};
use crate::options::{MAX_EXPANDED_ORDER, Options, Problem};
use crate::paper::reduced_polynomial;
use crate::schemes;

const VERSION: u32 = 1;

#[derive(Serialize)]
pub(super) struct Model<'a> {
    version: u32,
    banner: &'a [String],
    options: OptionsModel<'a>,
    kernels: Option<&'a Kernels>,
    integrator: Option<&'a Integrator>,
    /// `reduced[m][k]` lists the terms of Z_{m,k}.
    reduced: Vec<Vec<Vec<TermModel>>>,
}

#[derive(Serialize)]
struct OptionsModel<'a> {
    order: usize,
    name: &'a str,
    ty: String,
    input: String,
    functions: Vec<String>,
    scheme: String,
    fma: String,
    dispatch: bool,
    f: Option<String>,
    ode: Option<&'a str>,
    vars: &'a [String],
    params: &'a [String],
    math: String,
    vis: &'a str,
}

#[derive(Serialize)]
struct TermModel {
    denominator: String,
    factors: Vec<Factor>,
}

#[derive(Serialize)]
struct Factor {
    subscript: usize,
    power: usize,
}

impl<'a> Model<'a> {
    pub fn new(options: &'a Options, module: &'a Module, banner: &'a [String]) -> Self {
        let (kernels, integrator) = match module {
            Module::Kernels(kernels) => (Some(kernels), None),
            Module::Integrator(integrator) => (None, Some(integrator)),
        };
        let (scheme, f, ode) = match &options.problem {
            Problem::AnyF => (schemes::resolve(options.scheme, options.order), None, None),
            Problem::Formula(_, expr) => (options.scheme, Some(expr.to_string()), None),
            Problem::Ode(system) => (options.scheme, None, Some(system.text.as_str())),
        };
        let orders = (0..=options.order).filter(|_| options.order <= MAX_EXPANDED_ORDER);
        Self {
            version: VERSION,
            banner,
            options: OptionsModel {
                order: options.order,
                name: &options.name,
                ty: options.ty.to_string(),
                input: options.input.to_string(),
                functions: options.functions.iter().map(ToString::to_string).collect(),
                scheme: scheme.to_string(),
                fma: options.fma.to_string(),
                dispatch: options.dispatch,
                f,
                ode,
                vars: &options.vars,
                params: &options.params,
                math: options.math.to_string(),
                vis: &options.vis,
            },
            kernels,
            integrator,
            reduced: orders.map(|m| (0..=m).map(|k| terms(m, k)).collect()).collect(),
        }
    }
}

fn terms(m: usize, k: usize) -> Vec<TermModel> {
    let factor = |&(subscript, power): &(usize, usize)| Factor { subscript, power };
    reduced_polynomial(m, k)
        .map(|term| TermModel {
            denominator: term.coefficient().denom().to_string(),
            factors: term.powers().iter().map(factor).collect(),
        })
        .collect()
}
