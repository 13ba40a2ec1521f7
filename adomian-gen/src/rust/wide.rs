//! The body of `all` for processors with AVX2 and FMA.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, Holder, ident, number};
use crate::module::wide::{Step, Wide};
use crate::options::Type;

/// Where the vector form is compiled.
pub(super) fn target() -> TokenStream {
    quote!(all(target_arch = "x86_64", target_feature = "avx2", target_feature = "fma"))
}

impl Emitter<'_> {
    pub(super) fn wide(&self, wide: &Wide) -> TokenStream {
        let (ty, vectors, result) = (&self.ty, number(wide.size / 4), number(wide.result));
        let opening = number(wide.passes[0].target);
        let (vector, prefix, suffix) = match self.options.ty {
            Type::F32 => (quote!(__m128), "_mm", "ps"),
            _ => (quote!(__m256d), "_mm256", "pd"),
        };
        let [zero, splat, load, fused, blend] = ["setzero", "set1", "loadu", "fmadd", "blend"]
            .map(|name| ident(&format!("{prefix}_{name}_{suffix}")));
        let (prologue, _) = self.body(&wide.prologue, Holder::Scalar);
        let passes = wide.passes.iter().map(|pass| {
            let spell = |Step { sum, scalar, window, lanes }: &Step| {
                format!("add::<{lanes:#06b}>(&mut sums[{sum}], work, {scalar}, {window});")
            };
            let steps = self.lines.tokens(pass.steps.iter().map(spell).collect());
            let (sums, target) = (number(pass.sums), number(pass.target));
            quote! {
                let mut sums = [#zero(); #sums];
                #steps
                store(sums, work, #target);
            }
        });
        quote! {
            use ::core::arch::x86_64::{#vector, #zero, #splat, #load, #fused, #blend};

            /// Adds one number times a window of four, in the lanes whose bits are set.
            #[cfg_attr(not(debug_assertions), inline(always))]
            unsafe fn add<const LANES: i32>(sum: &mut #vector, work: *mut #ty, scalar: usize, window: usize) {
                unsafe {
                    let added = #fused(#splat(*work.add(scalar)), #load(work.add(window)), *sum);
                    *sum = #blend::<LANES>(*sum, added);
                }
            }

            /// Hiding the array makes the compiler load each window, and not shuffle it together.
            #[cfg_attr(not(debug_assertions), inline(always))]
            unsafe fn store<R>(row: R, work: *mut #ty, target: usize) {
                unsafe { work.add(target).cast::<R>().write(row) };
                ::core::hint::black_box(work);
            }

            let mut work = [0.0; #opening];
            #prologue
            let (opening, mut storage) = (work, ::core::mem::MaybeUninit::<[#vector; #vectors]>::uninit());
            let work = storage.as_mut_ptr().cast::<#ty>();
            // Rows are written in order, and a pass reads only those before its own.
            unsafe {
                store(opening, work, 0);
                #(#passes)*
                work.add(#result).cast::<[#ty; ORDER + 1]>().read()
            }
        }
    }
}
