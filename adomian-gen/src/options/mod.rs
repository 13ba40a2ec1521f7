//! The one validated set of options behind the macro, the `Builder` and the command line.

mod builder;
mod choices;
mod names;

use crate::error::{Error, Result};
use crate::formula::{Expr, Source, System, TIME, parse_formula};

pub use builder::Builder;
#[cfg(feature = "symbolic")]
pub use choices::Format;
#[cfg(feature = "files")]
pub use choices::Lang;
pub use choices::{EntryPoint, Fma, Input, Math, Scheme, Type};
pub(crate) use names::{declared, split_list};

const MAX_ORDER: usize = 128;
/// `expanded` has 7,338 terms at this order, and doubles them every three orders.
pub(crate) const MAX_EXPANDED_ORDER: usize = 24;
/// 1/34! is below the normal range of an `f32`.
const MAX_F32_DERIVATIVE: usize = 33;

const DEFAULT_NAME: &str = "adomian";
const DEFAULT_FUNCTIONS: [EntryPoint; 3] =
    [EntryPoint::All, EntryPoint::Each, EntryPoint::Sequence];

pub(crate) struct Options {
    pub order: usize,
    pub name: String,
    pub ty: Type,
    pub input: Input,
    /// Sorted, without repeats.
    pub functions: Vec<EntryPoint>,
    pub scheme: Scheme,
    pub fma: Fma,
    pub dispatch: bool,
    pub problem: Problem,
    pub vars: Vec<String>,
    pub params: Vec<String>,
    pub math: Math,
    pub vis: String,
}

pub(crate) enum Problem {
    AnyF,
    Formula(Source, Expr),
    Ode(System),
}

impl Options {
    pub fn new(given: &Builder) -> Result<Self> {
        let mut functions = given.functions.clone().unwrap_or(DEFAULT_FUNCTIONS.to_vec());
        functions.sort_unstable();
        functions.dedup();
        check_combination(given, &functions)?;
        let vars = match (&given.vars, &given.f) {
            (Some(vars), _) => declared("vars", vars, &[])?,
            (None, Some(_)) => vec!["u".to_owned()],
            (None, None) => Vec::new(),
        };
        let params = declared("params", &given.params, &vars)?;
        let problem = match (&given.f, &given.ode) {
            (Some(text), _) => formula(text).map_err(|error| error.blame("f"))?,
            (_, Some(text)) => equations(text, &params).map_err(|error| error.blame("ode"))?,
            _ => Problem::AnyF,
        };
        Ok(Self {
            order: given.order,
            name: names::module_name(&given.name)?,
            ty: given.ty,
            input: given.input,
            functions,
            scheme: given.scheme,
            fma: given.fma,
            dispatch: given.dispatch,
            problem,
            vars,
            params,
            math: given.math,
            vis: names::visibility(&given.vis)?,
        })
    }

    pub fn emits(&self, entry_point: EntryPoint) -> bool {
        self.functions.contains(&entry_point)
    }

    /// The shell command for these options. It leaves out defaults, and is safe in any comment.
    #[cfg(feature = "files")]
    pub fn command(&self) -> String {
        let functions: Vec<String> = self.functions.iter().map(ToString::to_string).collect();
        let (f, ode) = match &self.problem {
            Problem::AnyF => Default::default(),
            Problem::Formula(_, expr) => (expr.to_string(), String::new()),
            Problem::Ode(system) => (String::new(), system.text.clone()),
        };
        let options = [
            ("name", self.name.clone(), DEFAULT_NAME),
            ("ty", self.ty.to_string(), "f64"),
            ("input", self.input.to_string(), "derivatives"),
            ("functions", functions.join(","), "all,each,sequence"),
            ("scheme", self.scheme.to_string(), "auto"),
            ("fma", self.fma.to_string(), "auto"),
            ("dispatch", self.dispatch.to_string(), "false"),
            ("f", f, ""),
            ("ode", ode, ""),
            ("vars", self.vars.join(","), "u"),
            ("params", self.params.join(","), ""),
            ("math", self.math.to_string(), "std"),
            ("vis", self.vis.clone(), ""),
        ];
        let mut command = format!("adomian-gen generate {}", self.order);
        for (name, value, default) in options {
            let plain = value.chars().all(|c| c.is_alphanumeric() || c == ',' || c == '_');
            let quote = if plain { "" } else { "\"" };
            if value != default && !value.is_empty() {
                command += &format!(" --{name} {quote}{value}{quote}");
            }
        }
        command
    }
}

fn check_combination(given: &Builder, functions: &[EntryPoint]) -> Result<()> {
    let refuse_if = |fault: bool, option: &'static str, message: &str| match fault {
        true => Err(Error::input(message).blame(option)),
        false => Ok(()),
    };
    let (order, f, ode) = (given.order, given.f.is_some(), given.ode.is_some());
    let known = f || ode;
    refuse_if(
        order > MAX_ORDER,
        "order",
        &format!("the order {order} is past the limit of {MAX_ORDER}; lower it"),
    )?;
    refuse_if(f && ode, "ode", "`f` and `ode` exclude each other; generate two modules")?;
    refuse_if(
        known && given.scheme != Scheme::Auto,
        "scheme",
        "a known F uses its own recurrences; remove `scheme`",
    )?;
    refuse_if(
        known && given.input != Input::Derivatives,
        "input",
        "a known F takes no derivative values; remove `input`",
    )?;
    refuse_if(
        !f && given.vars.is_some(),
        "vars",
        "`vars` names the variables of `f`; add `f`, or remove `vars`",
    )?;
    refuse_if(
        given.vars.as_ref().is_some_and(Vec::is_empty),
        "vars",
        "`vars` is empty; name at least one variable",
    )?;
    refuse_if(
        !known && !given.params.is_empty(),
        "params",
        "`params` names the scalars of `f` or `ode`; add one of those, or remove `params`",
    )?;
    refuse_if(
        functions.is_empty(),
        "functions",
        "`functions` is empty; choose from all, each, sequence and batch",
    )?;
    refuse_if(
        ode && functions != DEFAULT_FUNCTIONS,
        "functions",
        "an integrator has its own entry points; remove `functions`",
    )?;
    refuse_if(
        given.dispatch && (!functions.contains(&EntryPoint::Batch) || given.ty == Type::Generic),
        "dispatch",
        "`dispatch` applies to `batch` in f64 or f32; add `batch` to `functions`, or remove `dispatch`",
    )?;
    refuse_if(
        ode && given.ty == Type::Generic,
        "ty",
        "step control needs a floating-point type; use f64 or f32",
    )?;
    refuse_if(ode && order < 2, "order", "step control needs an order of at least 2; try 20")?;
    refuse_if(
        given.scheme == Scheme::Expanded && order > MAX_EXPANDED_ORDER,
        "scheme",
        &format!(
            "`expanded` grows exponentially and stops at order {MAX_EXPANDED_ORDER}; use `auto`"
        ),
    )?;
    refuse_if(
        !known
            && given.ty == Type::F32
            && given.input == Input::Derivatives
            && order > MAX_F32_DERIVATIVE,
        "ty",
        &format!(
            "above order {MAX_F32_DERIVATIVE}, 1/k! leaves the normal range of f32; \
             use `input = taylor` and pass F^(k)(u_0)/k!, or use f64"
        ),
    )
}

fn formula(text: &str) -> Result<Problem> {
    let source = Source::new(text)?;
    let expr = parse_formula(&source)?;
    Ok(Problem::Formula(source, expr))
}

fn equations(text: &str, params: &[String]) -> Result<Problem> {
    let system = System::parse(text, params)?;
    if let Some(condition) = system.conditions.first() {
        let message = "an integrator takes its initial values at run time; remove this one";
        return Err(system.source.error(condition.span, message));
    }
    if let Some(name) = params.iter().find(|&name| name == TIME || system.is_unknown(name)) {
        let message = format!("`{name}` is time or an unknown; remove it from `params`");
        return Err(Error::input(message).blame("params"));
    }
    Ok(Problem::Ode(system))
}
