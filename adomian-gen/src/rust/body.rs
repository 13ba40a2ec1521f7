//! Spells a block's statements.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Emitter, ident};
use crate::module::{OUTPUT, STATE};
use crate::options::{Fma, Type};
use crate::schedule::{Block, Op, Place, Statement};

/// Each `let` opens a scope, and rustc's debug info overflows its stack on a few thousand of them.
/// Longer bodies declare all their variables in one.
const MAX_LETS: usize = 1000;

/// How the numbers of a block are held.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holder {
    Scalar,
    /// In a `V: Lanes`, with rows of points read and written at the position `at`.
    Lanes,
}

impl Emitter<'_> {
    /// The statements. Scalar stores to the output are left to the caller, who gets their values.
    pub(super) fn body(&self, block: &Block, holder: Holder) -> (TokenStream, Vec<TokenStream>) {
        let ty = if holder == Holder::Lanes { quote!(V) } else { self.ty.clone() };
        let declared: Vec<&Statement> = block.statements.iter().filter(|s| s.declares).collect();
        let hoisted = declared.len() > MAX_LETS;
        let binding = |statement: &Statement| {
            let (mutable, name) =
                (statement.mutable.then(|| quote!(mut)), ident(&statement.target));
            quote!(#mutable #name)
        };
        let mut tokens = TokenStream::new();
        if hoisted {
            let (bindings, count) =
                (declared.iter().map(|s| binding(s)), super::number(declared.len()));
            tokens.extend(quote!(let [#(#bindings),*]: [#ty; #count];));
        }
        let mut outputs = Vec::new();
        for statement in &block.statements {
            let value = match holder {
                Holder::Scalar => self.scalar_value(statement),
                Holder::Lanes => self.lanes_value(statement),
            };
            tokens.extend(match (statement.op, &statement.place) {
                (Op::Store, Some(place)) if holder == Holder::Lanes => {
                    let place = spell(place);
                    quote!(#value.store(#place.add(at));)
                }
                (Op::Store, Some(place)) if *place.name == *OUTPUT => {
                    outputs.push((place.indices[0], value));
                    continue;
                }
                (Op::Store, Some(place)) => {
                    let (place, value) = (spell(place), self.wrapped(value));
                    quote!(#place = #value;)
                }
                _ if statement.declares && !hoisted => {
                    let binding = binding(statement);
                    quote!(let #binding: #ty = #value;)
                }
                _ => {
                    let target = ident(&statement.target);
                    quote!(#target = #value;)
                }
            });
        }
        outputs.sort_by_key(|&(index, _)| index);
        (tokens, outputs.into_iter().map(|(_, value)| value).collect())
    }

    /// A generic scalar has no zero to fill a state with, so its slots are `Option`s.
    pub(super) fn wrapped(&self, value: TokenStream) -> TokenStream {
        match self.options.ty {
            Type::Generic => quote!(::core::option::Option::Some(#value)),
            _ => value,
        }
    }

    fn scalar_value(&self, statement: &Statement) -> TokenStream {
        let generic = self.options.ty == Type::Generic;
        let args: Vec<TokenStream> = (statement.args.iter())
            .map(|name| match ident(name) {
                operand if generic && *name != statement.target => quote!(#operand.clone()),
                operand => quote!(#operand),
            })
            .collect();
        let (x, y, z) = (args.first(), args.get(1), args.get(2));
        let fused = self.options.fma == Fma::Auto && !generic;
        match statement.op {
            Op::Load => {
                let place = statement.place.as_ref().map(spell);
                let saved = statement.place.as_ref().is_some_and(|place| *place.name == *STATE);
                match (generic, saved) {
                    (true, true) => quote!(#place.clone()?),
                    (true, false) => quote!(#place.clone()),
                    (false, _) => quote!(#place),
                }
            }
            Op::Store => quote!(#x),
            Op::Constant => self.constant(statement),
            Op::Add => quote!(#x + #y),
            Op::Sub => quote!(#x - #y),
            Op::Mul => quote!(#x * #y),
            Op::Div => quote!(#x / #y),
            Op::Neg => quote!(-#x),
            Op::MulAdd if fused => quote!(mul_add(#x, #y, #z)),
            Op::MulSub if fused => quote!(mul_add(-#x, #y, #z)),
            Op::MulAdd => quote!(#z + #x * #y),
            Op::MulSub => quote!(#z - #x * #y),
            Op::Call | Op::Sign | Op::IfZero => {
                let function = self.function(statement);
                quote!(#function(#(#args),*))
            }
        }
    }

    fn lanes_value(&self, statement: &Statement) -> TokenStream {
        let args: Vec<_> = statement.args.iter().map(|name| ident(name)).collect();
        let (x, y, z) = (args.first(), args.get(1), args.get(2));
        match statement.op {
            Op::Load => {
                let place = statement.place.as_ref().map(spell);
                match statement.place.as_ref().is_some_and(|place| place.indices.is_empty()) {
                    true => quote!(V::splat(#place)),
                    false => quote!(V::load(#place.add(at))),
                }
            }
            Op::Store => quote!(#x),
            Op::Constant => {
                let constant = self.constant(statement);
                quote!(V::splat(#constant))
            }
            Op::Add => quote!(#x.add(#y)),
            Op::Sub => quote!(#x.sub(#y)),
            Op::Mul => quote!(#x.mul(#y)),
            Op::Div => quote!(#x.div(#y)),
            Op::Neg => quote!(#x.mul(V::splat(-1.0))),
            Op::MulAdd => quote!(#z.add_product(#x, #y)),
            Op::MulSub => quote!(#z.sub_product(#x, #y)),
            Op::Call | Op::Sign | Op::IfZero => {
                let function = self.function(statement);
                let lanes: Vec<_> =
                    ["x", "y", "z"][..args.len()].iter().map(|name| ident(name)).collect();
                quote!(V::map([#(#args),*], |[#(#lanes),*]| #function(#(#lanes),*)))
            }
        }
    }

    fn constant(&self, statement: &Statement) -> TokenStream {
        let text = statement.text.as_deref().unwrap_or_default();
        match self.options.ty {
            Type::Generic => {
                let number = parsed(text);
                quote!(whole(#number))
            }
            ty => parsed(&format!("{text}_{ty}")),
        }
    }
}

pub(super) fn parsed(text: &str) -> TokenStream {
    text.parse().expect("validated text is valid Rust")
}

fn spell(place: &Place) -> TokenStream {
    let name = ident(&place.name);
    let indices = place.indices.iter().map(|&index| Literal::usize_unsuffixed(index));
    quote!(#name #([#indices])*)
}
