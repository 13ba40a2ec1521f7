//! Spells a block's statements, one line each.

use proc_macro2::TokenStream;

use super::{Emitter, parsed};
use crate::module::{OUTPUT, STATE};
use crate::options::{Fma, Type};
use crate::schedule::{Block, Op, Place, Statement};

/// Each `let` opens a scope, and rustc's debug info overflows its stack on a few thousand of them.
/// Longer bodies declare all their variables in one.
const MAX_LETS: usize = 1000;
const NAMES_PER_LINE: usize = 8;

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
        let ty = if holder == Holder::Lanes { "V".to_owned() } else { self.ty.to_string() };
        let binding =
            |s: &Statement| format!("{}{}", if s.mutable { "mut " } else { "" }, s.target);
        let declared: Vec<String> =
            block.statements.iter().filter(|s| s.declares).map(binding).collect();
        let hoisted = declared.len() > MAX_LETS;
        let (mut lines, mut outputs) = (Vec::new(), Vec::new());
        if hoisted {
            lines.push("let [".to_owned());
            lines.extend(
                declared.chunks(NAMES_PER_LINE).map(|names| format!("    {},", names.join(", "))),
            );
            lines.push(format!("]: [{ty}; {}];", declared.len()));
        }
        for statement in &block.statements {
            let value = match holder {
                Holder::Scalar => self.scalar_value(statement),
                Holder::Lanes => self.lanes_value(statement),
            };
            lines.push(match (statement.op, &statement.place) {
                (Op::Store, Some(place)) if holder == Holder::Lanes => {
                    format!("{value}.store({}.add(at));", spell(place))
                }
                (Op::Store, Some(place)) if *place.name == *OUTPUT => {
                    outputs.push((place.indices[0], parsed(&value)));
                    continue;
                }
                // A generic scalar has no zero to fill a state with, so its slots are `Option`s.
                (Op::Store, Some(place)) if self.options.ty == Type::Generic => {
                    format!("{} = ::core::option::Option::Some({value});", spell(place))
                }
                (Op::Store, Some(place)) => format!("{} = {value};", spell(place)),
                _ if statement.declares && !hoisted => {
                    format!("let {}: {ty} = {value};", binding(statement))
                }
                _ => format!("{} = {value};", statement.target),
            });
        }
        outputs.sort_by_key(|&(index, _)| index);
        (self.lines.tokens(lines), outputs.into_iter().map(|(_, value)| value).collect())
    }

    fn scalar_value(&self, statement: &Statement) -> String {
        let generic = self.options.ty == Type::Generic;
        let args: Vec<String> = (statement.args.iter())
            .map(|name| {
                if generic && *name != statement.target {
                    format!("{name}.clone()")
                } else {
                    name.to_string()
                }
            })
            .collect();
        let [x, y, z] = [0, 1, 2].map(|index| args.get(index).map_or("", String::as_str));
        let fused = self.options.fma == Fma::Auto && !generic;
        match (statement.op, &statement.place) {
            (Op::Load, Some(place)) if generic && *place.name == *STATE => {
                spell(place) + ".clone()?"
            }
            (Op::Load, Some(place)) if generic => spell(place) + ".clone()",
            (Op::Load, Some(place)) => spell(place),
            (Op::Load | Op::Store, _) => x.to_owned(),
            (Op::Constant, _) => self.constant(statement),
            (Op::Add, _) => format!("{x} + {y}"),
            (Op::Sub, _) => format!("{x} - {y}"),
            (Op::Mul, _) => format!("{x} * {y}"),
            (Op::Div, _) => format!("{x} / {y}"),
            (Op::Neg, _) => format!("-{x}"),
            (Op::MulAdd, _) if fused => format!("mul_add({x}, {y}, {z})"),
            (Op::MulSub, _) if fused => format!("mul_add(-{x}, {y}, {z})"),
            (Op::MulAdd, _) => format!("{z} + {x} * {y}"),
            (Op::MulSub, _) => format!("{z} - {x} * {y}"),
            (Op::Call | Op::Sign | Op::IfZero, _) => {
                format!("{}({})", self.function(statement), args.join(", "))
            }
        }
    }

    fn lanes_value(&self, statement: &Statement) -> String {
        let [x, y, z] = [0, 1, 2].map(|index| statement.args.get(index).map_or("", |name| name));
        match (statement.op, &statement.place) {
            (Op::Load, Some(place)) if place.indices.is_empty() => {
                format!("V::splat({})", place.name)
            }
            (Op::Load, Some(place)) => format!("V::load({}.add(at))", spell(place)),
            (Op::Load | Op::Store, _) => x.to_owned(),
            (Op::Constant, _) => format!("V::splat({})", self.constant(statement)),
            (Op::Add, _) => format!("{x}.add({y})"),
            (Op::Sub, _) => format!("{x}.sub({y})"),
            (Op::Mul, _) => format!("{x}.mul({y})"),
            (Op::Div, _) => format!("{x}.div({y})"),
            (Op::Neg, _) => format!("{x}.mul(V::splat(-1.0))"),
            (Op::MulAdd, _) => format!("{z}.add_product({x}, {y})"),
            (Op::MulSub, _) => format!("{z}.sub_product({x}, {y})"),
            (Op::Call | Op::Sign | Op::IfZero, _) => {
                let (vectors, lanes) =
                    (statement.args.join(", "), ["x", "y", "z"][..statement.args.len()].join(", "));
                format!("V::map([{vectors}], |[{lanes}]| {}({lanes}))", self.function(statement))
            }
        }
    }

    fn constant(&self, statement: &Statement) -> String {
        let text = statement.text.as_deref().unwrap_or_default();
        match self.options.ty {
            Type::Generic => format!("whole({text})"),
            ty => format!("{text}_{ty}"),
        }
    }
}

fn spell(place: &Place) -> String {
    place.indices.iter().fold(place.name.to_string(), |array, index| format!("{array}[{index}]"))
}
