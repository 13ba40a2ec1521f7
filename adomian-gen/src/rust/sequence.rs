//! `Sequence`.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, Holder, doc, ident, names, number};
use crate::module::{Kernels, Sequence};
use crate::options::Type;

impl Emitter<'_> {
    pub(super) fn sequence(&self, kernels: &Kernels, sequence: &Sequence) -> TokenStream {
        let Self { options, ty, generics, bounds, .. } = self;
        let option = quote!(::core::option::Option);
        let (size, first) = (number(sequence.state_size), sequence.first_order);
        let generic = options.ty == Type::Generic;
        let slot = if generic { quote!(#option<T>) } else { quote!(#ty) };
        let empty =
            if generic { quote!([const { #option::None }; #size]) } else { quote!([0.0; #size]) };
        let (given, params) =
            (self.arrays(&sequence.given, options.order), self.scalars(&kernels.params));
        let (pushed, components) = (self.scalars(&sequence.pushed), names(&sequence.pushed));
        let (init, _) = self.body(&sequence.init, Holder::Scalar);

        let (mut arms, mut stages) = (Vec::new(), Vec::new());
        for (order, block) in (first..).zip(&sequence.stages) {
            let (name, doc) = (
                ident(&format!("stage{order}")),
                doc(&format!("A_{order}, from the state so far.")),
            );
            let (statements, outputs) = self.body(block, Holder::Scalar);
            let result =
                if generic { quote!(#option::Some(#(#outputs)*)) } else { quote!(#(#outputs)*) };
            let order = number(order);
            let call = quote!(Self::#name(&mut self.state, #(#components),*));
            arms.push(if generic {
                quote!(#order => #call,)
            } else {
                quote!(#order => #option::Some(#call),)
            });
            stages.push(quote! {
                #doc
                #[inline]
                fn #name(state: &mut [#slot; #size], #pushed) -> #slot { #statements #result }
            });
        }
        let start = match first {
            0 => "Starts before A_0.",
            _ => "Starts after A_0, which is `d[0]`. The first `push` takes u_1.",
        };
        let new_doc = doc(&format!("{start}\n\n{}", kernels.contract));
        let push_doc = doc(&format!(
            "Takes the next component and returns the polynomial of its order, from A_{first} on.\n\
             Returns `None` after A_{}.",
            options.order
        ));
        let first = number(first);
        quote! {
            /// The polynomials one after another, for a solver that learns each component from the
            /// polynomial before it. No work is repeated.
            #[derive(Clone, Debug)]
            pub struct Sequence #generics {
                next: usize,
                state: [#slot; #size],
            }

            impl #generics Sequence #generics #bounds {
                #new_doc
                #[inline]
                #[must_use]
                pub fn new(#given #params) -> Self {
                    let mut sequence = Self { next: #first, state: #empty };
                    let state = &mut sequence.state;
                    #init
                    sequence
                }

                #push_doc
                #[inline]
                pub fn push(&mut self, #pushed) -> #option<#ty> {
                    let order = self.next;
                    self.next += usize::from(order <= ORDER);
                    match order {
                        #(#arms)*
                        _ => #option::None,
                    }
                }

                #(#stages)*
            }
        }
    }
}
