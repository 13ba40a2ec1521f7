//! The one validated set of options behind the macro, the `Builder` and the command line.

mod choices;
mod names;

use crate::error::{Error, Result};
use crate::language::{Context, Formula, Model, declared};

#[cfg(feature = "files")]
pub use choices::Lang;
pub(crate) use choices::unknown_word;
pub use choices::{EntryPoint, Fma, Form, Input, Math, Scheme, Type};
#[cfg(feature = "symbolic")]
pub use choices::{Format, Method};
pub(crate) use names::split_list;

pub(crate) const MAX_ORDER: usize = 128;
/// `expanded` has 7,338 terms at this order, and doubles them every three orders.
pub(crate) const MAX_EXPANDED_ORDER: usize = 24;
/// 1/34! is below the normal range of an `f32`.
const MAX_F32_DERIVATIVE: usize = 33;

const DEFAULT_NAME: &str = "adomian";
const DEFAULT_FUNCTIONS: [EntryPoint; 3] =
    [EntryPoint::All, EntryPoint::Each, EntryPoint::Sequence];

/// The options as they were given, unchecked.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub order: usize,
    pub name: String,
    pub ty: Type,
    pub input: Input,
    pub functions: Option<Vec<EntryPoint>>,
    pub scheme: Scheme,
    pub form: Form,
    pub fma: Fma,
    pub dispatch: bool,
    pub f: Option<String>,
    pub ode: Option<String>,
    pub events: Option<String>,
    pub vars: Option<Vec<String>>,
    pub params: Vec<String>,
    pub math: Math,
    pub vis: String,
}

impl Request {
    pub fn new(order: usize) -> Self {
        Self {
            order,
            name: DEFAULT_NAME.to_owned(),
            ty: Type::F64,
            input: Input::Derivatives,
            functions: None,
            scheme: Scheme::Auto,
            form: Form::Auto,
            fma: Fma::Auto,
            dispatch: false,
            f: None,
            ode: None,
            events: None,
            vars: None,
            params: Vec::new(),
            math: Math::Std,
            vis: String::new(),
        }
    }
}

pub(crate) struct Options {
    pub form: Form,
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
    Formula(Formula),
    Ode(Box<Model>),
}

impl Options {
    pub fn new(given: &Request) -> Result<Self> {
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
            (Some(text), _) => formula(text, &vars, &params).map_err(|error| error.blame("f"))?,
            (_, Some(text)) => equations(text, given.events.as_deref(), &params)
                .map_err(|error| error.blame("ode"))?,
            _ => Problem::AnyF,
        };
        Ok(Self {
            order: given.order,
            name: names::module_name(&given.name)?,
            ty: given.ty,
            input: given.input,
            functions,
            scheme: given.scheme,
            form: given.form,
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

    /// The canonical spelling of the event formulas.
    pub fn events(&self) -> Option<&str> {
        match &self.problem {
            Problem::Ode(model) => model.events.as_ref().map(|(_, _, text)| text.as_str()),
            _ => None,
        }
    }

    /// What is valid, but was probably meant otherwise.
    #[cfg(feature = "cli")]
    pub fn warnings(&self) -> &[String] {
        match &self.problem {
            Problem::AnyF => &[],
            Problem::Formula(formula) => &formula.warnings,
            Problem::Ode(model) => &model.warnings,
        }
    }

    /// The shell command for these options. It leaves out defaults, and is safe in any comment.
    #[cfg(feature = "files")]
    pub fn command(&self) -> String {
        let functions: Vec<String> = self.functions.iter().map(ToString::to_string).collect();
        let (f, ode) = match &self.problem {
            Problem::AnyF => Default::default(),
            Problem::Formula(formula) => (formula.text.clone(), String::new()),
            Problem::Ode(model) => (String::new(), model.text.clone()),
        };
        let options = [
            ("name", self.name.clone(), DEFAULT_NAME),
            ("ty", self.ty.to_string(), "f64"),
            ("input", self.input.to_string(), "derivatives"),
            ("functions", functions.join(","), "all,each,sequence"),
            ("scheme", self.scheme.to_string(), "auto"),
            ("form", self.form.to_string(), "auto"),
            ("fma", self.fma.to_string(), "auto"),
            ("dispatch", self.dispatch.to_string(), "false"),
            ("f", f, ""),
            ("ode", ode, ""),
            ("events", self.events().unwrap_or_default().to_owned(), ""),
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

fn check_combination(given: &Request, functions: &[EntryPoint]) -> Result<()> {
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
    let others: Vec<_> =
        functions.iter().copied().filter(|&entry| entry != EntryPoint::Batch).collect();
    refuse_if(
        ode && !others.is_empty() && others != DEFAULT_FUNCTIONS,
        "functions",
        "an integrator has its own entry points, and `functions` can only add `batch`; remove the others",
    )?;
    refuse_if(
        !ode && given.events.is_some(),
        "events",
        "`events` belongs to an integrator; add `ode`, or remove `events`",
    )?;
    refuse_if(
        given.dispatch && given.ty == Type::Generic,
        "dispatch",
        "`dispatch` needs f64 or f32; change `ty`, or remove `dispatch`",
    )?;
    refuse_if(
        given.form == Form::Loops && given.ty == Type::Generic,
        "form",
        "`form = loops` needs f64 or f32; change `ty`, or remove `form`",
    )?;
    refuse_if(
        given.form == Form::Loops && !matches!(given.scheme, Scheme::Auto | Scheme::Blocks),
        "scheme",
        "only `blocks` has a loop form; remove `scheme`, or `form`",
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

fn formula(text: &str, vars: &[String], params: &[String]) -> Result<Problem> {
    let context = Context { declared: &[vars, params].concat(), ..Context::default() };
    Formula::parse(text, vars, &context).map(Problem::Formula)
}

fn equations(text: &str, events: Option<&str>, params: &[String]) -> Result<Problem> {
    let model = Model::parse(text, events, &Context { declared: params, ..Context::default() })?;
    if let Some(condition) = model.conditions.first() {
        let message = "an integrator takes its initial values at run time; remove this one";
        return Err(model.source.error(condition.span, message));
    }
    model.check_ordinary()?;
    if let Some(name) =
        params.iter().find(|&name| *name == model.variable || model.is_unknown(name))
    {
        let message = format!("`{name}` is time or an unknown; remove it from `params`");
        return Err(Error::input(message).blame("params"));
    }
    Ok(Problem::Ode(Box::new(model)))
}
