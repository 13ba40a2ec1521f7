//! `batch`: one kernel, generic over the vector, and one loop around it for each instruction set.

use proc_macro2::TokenStream;
use quote::quote;

use super::lanes::EXTENSIONS;
use super::{Emitter, Holder, doc, ident, lengths, names, number};
use crate::module::Kernels;
use crate::options::Type;

/// Unoptimised code gives every vector its own stack slot, so long kernels stay scalar there.
const MAX_DEBUG_VECTOR_STATEMENTS: usize = 4000;

impl Emitter<'_> {
    pub(super) fn batch(&self, kernels: &Kernels) -> TokenStream {
        let Self { options, ty, generics, bounds, .. } = self;
        let (arrays, lengths) = (names(&kernels.arrays), lengths(&kernels.arrays, options.order));
        let (params, count) = (self.scalars(&kernels.params), number(options.order + 1));
        let (body, support) = match options.ty {
            Type::Generic => (generic_loop(kernels), None),
            _ => (self.vector_loop(kernels), Some([self.runs(kernels), self.lanes()])),
        };
        let support = support.into_iter().flatten();
        let doc = doc(&format!(
            "A_0 to A_{} at many points. Each slice holds one component at every point.\n\n{}\n\n\
             # Errors\nIf the slices differ in length. Nothing is written then.",
            options.order, kernels.contract
        ));
        quote! {
            /// The slices passed to `batch` differ in length.
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            #[non_exhaustive]
            pub struct LengthError {
                /// The length of the first output slice.
                pub expected: usize,
                /// The length that differs from it.
                pub found: usize,
            }

            impl ::core::fmt::Display for LengthError {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::write!(f, "slices of {} and {} points; give all one length", self.expected, self.found)
                }
            }

            impl ::core::error::Error for LengthError {}

            #doc
            #[inline]
            pub fn batch #generics(
                #(#arrays: [&[#ty]; #lengths],)* #params mut a: [&mut [#ty]; #count],
            ) -> ::core::result::Result<(), LengthError> #bounds {
                let expected = a[0].len();
                for found in a.iter().map(|row| row.len()) #(.chain(#arrays.map(|row| row.len())))* {
                    if found != expected {
                        return ::core::result::Result::Err(LengthError { expected, found });
                    }
                }
                #body
                ::core::result::Result::Ok(())
            }

            #(#support)*
        }
    }

    /// Whole vectors run in place. The rest is padded to one vector, so it rounds the same way.
    fn vector_loop(&self, kernels: &Kernels) -> TokenStream {
        let (arrays, params) = (names(&kernels.arrays), names(&kernels.params));
        let count = number(self.options.order + 1);
        quote! {
            let (run, width) = widest_run();
            let whole = expected & !(width - 1);
            unsafe {
                let a = a.each_mut().map(|row| row.as_mut_ptr());
                run(whole, #(&#arrays.map(|row| row.as_ptr()),)* #(#params,)* &a);
            }
            if whole < expected {
                #(let #arrays = #arrays.map(|row| padded(&row[whole..]));)*
                let mut rest = [[0.0; WIDEST]; #count];
                unsafe {
                    let a = rest.each_mut().map(|row| row.as_mut_ptr());
                    run(width, #(&#arrays.each_ref().map(|row| row.as_ptr()),)* #(#params,)* &a);
                }
                for m in 0..=ORDER {
                    a[m][whole..].copy_from_slice(&rest[m][..expected - whole]);
                }
            }
        }
    }

    fn runs(&self, kernels: &Kernels) -> TokenStream {
        let (ty, count) = (&self.ty, number(self.options.order + 1));
        let (arrays, lengths) =
            (names(&kernels.arrays), lengths(&kernels.arrays, self.options.order));
        let (params, scalars) = (names(&kernels.params), self.scalars(&kernels.params));
        let signature = quote!((points: usize, #(#arrays: &[*const #ty; #lengths],)* #scalars a: &[*mut #ty; #count]));
        let (statements, _) = self.body(&kernels.all, Holder::Lanes);
        let optimised = (kernels.all.statements.len() > MAX_DEBUG_VECTOR_STATEMENTS)
            .then(|| quote!(, not(debug_assertions)));

        let (mut entries, mut choices) = (Vec::new(), Vec::new());
        for extension in &EXTENSIONS {
            let (name, vector) =
                (ident(&format!("run_{}", extension.name)), self.x86_vector(extension));
            let (features, enabled) = (extension.features, extension.features.join(","));
            let width = number(self.width(extension.bits));
            let choice = quote!(return (#name, #width););
            let (target, choice) = match self.options.dispatch && extension.bits > 128 {
                true => (
                    quote!(target_feature = "sse2"),
                    quote!(if #(std::is_x86_feature_detected!(#features))&&* { #choice }),
                ),
                false => (quote!(#(target_feature = #features),*), choice),
            };
            let target = quote!(#[cfg(all(target_arch = "x86_64", #target #optimised))]);
            choices.push(quote!(#target #choice));
            entries.push(quote! {
                /// `run` with these instructions enabled.
                #target
                #[target_feature(enable = #enabled)]
                #[inline]
                unsafe fn #name #signature {
                    unsafe { run::<#vector>(points, #(#arrays,)* #(#params,)* a) }
                }
            });
        }
        let (neon, neon_width) = (self.neon_vector(), number(self.width(128)));
        quote! {
            /// Evaluates `points` points, a multiple of the vector's width. Every row must hold that many.
            #[inline(always)]
            unsafe fn run<V: Lanes> #signature {
                let mut at = 0;
                while at < points {
                    if V::WIDTH > 1 && points - at > 8192 {
                        #(#arrays.iter().for_each(|row| prefetch(row.wrapping_add(at)));)*
                        a.iter().for_each(|row| prefetch(row.wrapping_add(at)));
                    }
                    unsafe { #statements }
                    at += V::WIDTH;
                }
            }

            /// Asks for a long row's next cache lines: there are more rows than the processor follows by itself.
            #[inline(always)]
            fn prefetch(point: *const #ty) {
                #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
                unsafe {
                    use ::core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
                    _mm_prefetch::<_MM_HINT_T0>(point.wrapping_add(2 * WIDEST).cast());
                }
            }

            #(#entries)*

            /// The widest loop that may run here, and its width.
            #[allow(unreachable_code)]
            #[inline]
            fn widest_run() -> (unsafe fn #signature, usize) {
                #(#choices)*
                #[cfg(all(target_arch = "aarch64", target_feature = "neon" #optimised))]
                return (run::<#neon>, #neon_width);
                (run::<#ty>, 1)
            }

            /// The last points of a row, with the first of them repeated to fill a vector.
            #[inline]
            fn padded(rest: &[#ty]) -> [#ty; WIDEST] {
                let mut lanes = [rest[0]; WIDEST];
                lanes[..rest.len()].copy_from_slice(rest);
                lanes
            }
        }
    }
}

fn generic_loop(kernels: &Kernels) -> TokenStream {
    let (arrays, params) = (names(&kernels.arrays), names(&kernels.params));
    quote! {
        for at in 0..expected {
            let values = kernel(#(&#arrays.map(|row| row[at].clone()),)* #(#params.clone()),*);
            for (row, value) in a.iter_mut().zip(values) {
                row[at] = value;
            }
        }
    }
}
