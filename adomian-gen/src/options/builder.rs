//! The options as the user gives them. The macro and the command line fill in the same type.

use proc_macro2::TokenStream;

use super::choices::unknown_word;
use super::{EntryPoint, Fma, Input, MAX_ORDER, Math, Options, Scheme, Type, split_list};
use crate::error::{Error, Result, suggestion};
use crate::module::Module;

const NAMES: [&str; 13] = [
    "name",
    "ty",
    "input",
    "functions",
    "scheme",
    "fma",
    "dispatch",
    "f",
    "ode",
    "vars",
    "params",
    "math",
    "vis",
];

/// Collects options, and generates code from them.
///
/// The setters have the names of the macro's options. They never fail: the options are checked
/// together when code is asked for.
///
/// ```
/// use adomian_gen::{Builder, Type};
///
/// let module = Builder::new(6).name("small").ty(Type::F32).tokens()?;
/// assert!(module.to_string().contains("mod small"));
/// # Ok::<(), adomian_gen::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    pub(super) order: usize,
    pub(super) name: String,
    pub(super) ty: Type,
    pub(super) input: Input,
    pub(super) functions: Option<Vec<EntryPoint>>,
    pub(super) scheme: Scheme,
    pub(super) fma: Fma,
    pub(super) dispatch: bool,
    pub(super) f: Option<String>,
    pub(super) ode: Option<String>,
    pub(super) vars: Option<Vec<String>>,
    pub(super) params: Vec<String>,
    pub(super) math: Math,
    pub(super) vis: String,
    #[cfg(feature = "files")]
    pub(crate) output: crate::files::Output,
}

impl Builder {
    /// Options for A_0 through A_`order`, all at their defaults.
    pub fn new(order: usize) -> Self {
        Self {
            order,
            name: super::DEFAULT_NAME.to_owned(),
            ty: Type::F64,
            input: Input::Derivatives,
            functions: None,
            scheme: Scheme::Auto,
            fma: Fma::Auto,
            dispatch: false,
            f: None,
            ode: None,
            vars: None,
            params: Vec::new(),
            math: Math::Std,
            vis: String::new(),
            #[cfg(feature = "files")]
            output: crate::files::Output::default(),
        }
    }

    /// The Rust module, and the prefix of every C name. The default is `adomian`.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// The number type. The default is [`Type::F64`].
    pub fn ty(mut self, ty: Type) -> Self {
        self.ty = ty;
        self
    }

    /// What `d[k]` holds. The default is [`Input::Derivatives`].
    pub fn input(mut self, input: Input) -> Self {
        self.input = input;
        self
    }

    /// The entry points to emit. The default is all but [`EntryPoint::Batch`].
    pub fn functions(mut self, functions: impl IntoIterator<Item = EntryPoint>) -> Self {
        self.functions = Some(functions.into_iter().collect());
        self
    }

    /// The evaluation scheme. The default is [`Scheme::Auto`].
    pub fn scheme(mut self, scheme: Scheme) -> Self {
        self.scheme = scheme;
        self
    }

    /// Whether multiplications and additions fuse. The default is [`Fma::Auto`].
    pub fn fma(mut self, fma: Fma) -> Self {
        self.fma = fma;
        self
    }

    /// Whether `batch` picks its vector width at run time. In Rust that needs `std`.
    pub fn dispatch(mut self, dispatch: bool) -> Self {
        self.dispatch = dispatch;
        self
    }

    /// A formula for F, so that no derivative values are passed.
    pub fn f(mut self, formula: impl Into<String>) -> Self {
        self.f = Some(formula.into());
        self
    }

    /// Differential equations, for which an integrator is generated.
    pub fn ode(mut self, equations: impl Into<String>) -> Self {
        self.ode = Some(equations.into());
        self
    }

    /// The variables of `f`, in argument order. The default is `u`.
    pub fn vars(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.vars = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// The run-time scalars of `f` or `ode`, in argument order.
    pub fn params(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.params = names.into_iter().map(Into::into).collect();
        self
    }

    /// Where Rust code gets `sin`, `exp` and so on. The default is [`Math::Std`].
    pub fn math(mut self, math: Math) -> Self {
        self.math = math;
        self
    }

    /// The Rust module's visibility, such as `pub` or `pub(crate)`. The default is private.
    pub fn vis(mut self, visibility: impl Into<String>) -> Self {
        self.vis = visibility.into();
        self
    }

    /// Sets an option from text, as the command line spells it. The order's name is `order`.
    ///
    /// # Errors
    /// If there is no such option, or it cannot take the value.
    pub fn set(mut self, option: &str, value: &str) -> Result<Self> {
        Ok(match option {
            "order" => {
                self.order = parse_order(value)?;
                self
            }
            "name" => self.name(value.trim()),
            "ty" => self.ty(value.parse()?),
            "input" => self.input(value.parse()?),
            "functions" => {
                let words = split_list(value).map(str::parse);
                self.functions(words.collect::<Result<Vec<_>>>()?)
            }
            "scheme" => self.scheme(value.parse()?),
            "fma" => self.fma(value.parse()?),
            "dispatch" => match value.trim().to_lowercase().parse() {
                Ok(dispatch) => self.dispatch(dispatch),
                Err(_) => return Err(unknown_word("dispatch", value, &["false", "true"])),
            },
            "f" => self.f(value),
            "ode" => self.ode(value),
            "vars" => self.vars(split_list(value)),
            "params" => self.params(split_list(value)),
            "math" => self.math(value.parse()?),
            "vis" => self.vis(value),
            _ => {
                let (known, nearest) = (NAMES.join(", "), suggestion(option, NAMES));
                let message =
                    format!("unknown option `{option}`; the options are {known}{nearest}");
                return Err(Error::input(message));
            }
        })
    }

    /// The Rust module, as the macro expands to it.
    ///
    /// # Errors
    /// If the options or the formula are refused.
    pub fn tokens(&self) -> Result<TokenStream> {
        let options = Options::new(self)?;
        Ok(crate::rust::tokens(&options, &Module::new(&options)?))
    }
}

fn parse_order(text: &str) -> Result<usize> {
    text.trim().parse().map_err(|_| {
        let text = text.escape_debug();
        let message =
            format!("the order must be a whole number from 0 to {MAX_ORDER}, not `{text}`");
        Error::input(message).blame("order")
    })
}
