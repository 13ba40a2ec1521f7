//! The one Rust emitter. The macro expands to its tokens, and a Rust file is the same, printed.

mod batch;
mod body;
mod helpers;
mod integrator;
mod kernels;
mod lanes;
mod lines;
mod sequence;
mod step_control;
mod wide;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::module::{Argument, Module};
use crate::options::{EntryPoint, Fma, Options, Type};
use crate::schedule::Op;

use body::Holder;
use lines::Lines;

struct Emitter<'a> {
    options: &'a Options,
    module: &'a Module,
    lines: &'a Lines,
    /// The scalar type.
    ty: TokenStream,
    /// `<T>` and the `where` clause, for a generic scalar.
    generics: Option<TokenStream>,
    bounds: Option<TokenStream>,
}

pub(crate) fn tokens(options: &Options, module: &Module) -> TokenStream {
    emit(options, module, &Lines::default())
}

#[cfg(feature = "files")]
pub(crate) fn text(options: &Options, module: &Module) -> String {
    lines::print(|lines| emit(options, module, lines))
}

fn emit(options: &Options, module: &Module, lines: &Lines) -> TokenStream {
    let generic = options.ty == Type::Generic;
    let emitter = Emitter {
        options,
        module,
        lines,
        ty: if generic { quote!(T) } else { parsed(&options.ty.to_string()) },
        generics: generic.then(|| quote!(<T>)),
        bounds: generic.then(|| bounds(module)),
    };
    let order = options.order;
    let (summary, items) = match module {
        Module::Kernels(kernels) => (
            format!("The Adomian polynomials A_0 to A_{order}.\n\n{}", kernels.contract),
            emitter.kernels(kernels),
        ),
        Module::Integrator(integrator) => (
            format!("A Taylor integrator of order {order}.\n\n{}", integrator.contract),
            emitter.integrator(integrator),
        ),
    };
    let (summary, helpers) = (doc(&summary), emitter.helpers());
    // Which intrinsics are safe to call depends on the user's compiler and flags.
    let has_intrinsics = !generic && (options.fma == Fma::Auto || options.emits(EntryPoint::Batch));
    let unsafe_lint = has_intrinsics.then(|| quote!(unused_unsafe,));
    let (vis, name, order) = (parsed(&options.vis), ident(&options.name), number(order));
    quote! {
        #summary
        #[allow(dead_code, non_snake_case, unreachable_pub, unused_mut, #unsafe_lint unused_variables)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        #vis mod #name {
            /// The highest order.
            pub const ORDER: usize = #order;
            #items
            #helpers
        }
    }
}

/// A generic scalar is asked only for what the code uses.
fn bounds(module: &Module) -> TokenStream {
    let used = |op: Op, bound: TokenStream| module.uses(op).then(|| quote!(+ #bound));
    let negation = used(Op::Neg, quote!(::core::ops::Neg<Output = T>));
    let division = used(Op::Div, quote!(::core::ops::Div<Output = T>));
    let conversion = used(Op::Constant, quote!(::num_traits::FromPrimitive));
    quote! {
        where T: ::core::clone::Clone + ::core::ops::Add<Output = T> + ::core::ops::Sub<Output = T>
            + ::core::ops::Mul<Output = T> #negation #division #conversion
    }
}

impl Emitter<'_> {
    /// `name: Type,` for each scalar.
    fn scalars(&self, arguments: &[Argument]) -> TokenStream {
        let (ty, names) = (&self.ty, names(arguments));
        quote!(#(#names: #ty,)*)
    }

    /// `name: &[Type; length],` for each array, with its components up to `order`.
    fn arrays(&self, arrays: &[Argument], order: usize) -> TokenStream {
        let (ty, names, lengths) = (&self.ty, names(arrays), lengths(arrays, order));
        quote!(#(#names: &[#ty; #lengths],)*)
    }
}

fn parsed(text: &str) -> TokenStream {
    text.parse().expect("validated text is valid Rust")
}

fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

fn names(arguments: &[Argument]) -> Vec<Ident> {
    arguments.iter().map(|argument| ident(&argument.name)).collect()
}

fn lengths(arrays: &[Argument], order: usize) -> Vec<Literal> {
    arrays.iter().map(|array| number(order + 1 - array.first_order)).collect()
}

fn doc(text: &str) -> TokenStream {
    let lines = text.lines().map(|line| format!(" {line}"));
    quote!(#(#[doc = #lines])*)
}
