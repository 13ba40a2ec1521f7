//! `all` and `a0`..`aN`.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, Holder, doc, ident, lengths, names, number};
use crate::module::{Each, Kernels};
use crate::options::{EntryPoint, Type};

impl Emitter<'_> {
    pub(super) fn kernels(&self, kernels: &Kernels) -> TokenStream {
        let mut items = self.all(kernels);
        items.extend(kernels.each.iter().map(|each| self.each(kernels, each)));
        items.extend(kernels.sequence.as_ref().map(|sequence| self.sequence(kernels, sequence)));
        items.extend(self.options.emits(EntryPoint::Batch).then(|| self.batch(kernels)));
        items
    }

    /// `all`, and the private `kernel` that holds its body if other entry points need that too.
    fn all(&self, kernels: &Kernels) -> TokenStream {
        let Self { options, ty, generics, bounds, .. } = self;
        let shared = kernels.each.iter().any(|each| each.body.is_none())
            || (options.ty == Type::Generic && options.emits(EntryPoint::Batch));
        if !shared && !options.emits(EntryPoint::All) {
            return TokenStream::new();
        }
        let (arrays, params) =
            (self.arrays(&kernels.arrays, options.order), self.scalars(&kernels.params));
        let count = number(options.order + 1);
        let signature = quote!(#generics(#arrays #params) -> [#ty; #count] #bounds);
        let (statements, outputs) = self.body(&kernels.all, Holder::Scalar);
        let (mut body, mut kernel) = (quote!(#statements [#(#outputs),*]), None);
        if shared {
            let arguments = [names(&kernels.arrays), names(&kernels.params)].concat();
            kernel = Some(quote! {
                /// Every polynomial. Once inlined, a caller pays only for those that it uses.
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn kernel #signature { #body }
            });
            body = quote!(kernel(#(#arguments),*));
        }
        if !options.emits(EntryPoint::All) {
            return quote!(#kernel);
        }
        if let Some(wide) = &kernels.wide {
            let (target, vectorised) = (super::wide::target(), self.wide(wide));
            body = quote!(#[cfg(#target)] { #vectorised } #[cfg(not(#target))] { #body });
        }
        let (order, counts) = (options.order, kernels.all.counts);
        let doc = doc(&format!("A_0 to A_{order}.\n\n{}\n\nIt takes {counts}.", kernels.contract));
        quote! {
            #doc
            #[inline]
            #[must_use]
            pub fn all #signature { #body }
            #kernel
        }
    }

    fn each(&self, kernels: &Kernels, each: &Each) -> TokenStream {
        let Self { ty, generics, bounds, .. } = self;
        let body = match &each.body {
            Some(block) => {
                let (statements, outputs) = self.body(block, Holder::Scalar);
                quote!(#statements #(#outputs)*)
            }
            None => self.padded_call(kernels, each.order),
        };
        let (arrays, params) =
            (self.arrays(&kernels.arrays, each.order), self.scalars(&kernels.params));
        let name = ident(&format!("a{}", each.order));
        let doc = doc(&format!("A_{}.\n\n{}", each.order, kernels.contract));
        quote! {
            #doc
            #[inline]
            #[must_use]
            pub fn #name #generics(#arrays #params) -> #ty #bounds { #body }
        }
    }

    fn padded_call(&self, kernels: &Kernels, order: usize) -> TokenStream {
        let (arrays, params) = (names(&kernels.arrays), names(&kernels.params));
        let (given, full) =
            (lengths(&kernels.arrays, order), lengths(&kernels.arrays, self.options.order));
        let (first, order) = (&arrays[0], number(order));
        if self.options.ty == Type::Generic {
            return quote! {
                let zero = #first[0].clone() - #first[0].clone();
                #(let #arrays = ::core::array::from_fn(|k| #arrays.get(k).unwrap_or(&zero).clone());)*
                kernel(#(&#arrays,)* #(#params),*)[#order].clone()
            };
        }
        quote! {
            #(let #arrays = { let mut padded = [0.0; #full]; padded[..#given].copy_from_slice(#arrays); padded };)*
            kernel(#(&#arrays,)* #(#params),*)[#order]
        }
    }
}
