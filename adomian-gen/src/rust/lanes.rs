//! The `Lanes` trait that `batch` is written against, and its instruction sets.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, ident, number};
use crate::options::{Fma, Type};

/// One x86 vector width.
pub(super) struct Extension {
    pub name: &'static str,
    pub bits: usize,
    pub features: &'static [&'static str],
}

/// Widest first.
pub(super) const EXTENSIONS: [Extension; 3] = [
    Extension { name: "avx512", bits: 512, features: &["avx512f"] },
    Extension { name: "avx2", bits: 256, features: &["avx2", "fma"] },
    Extension { name: "sse2", bits: 128, features: &["sse2"] },
];

impl Emitter<'_> {
    /// The number of scalars in a vector of `bits`.
    pub(super) fn width(&self, bits: usize) -> usize {
        bits / if self.options.ty == Type::F32 { 32 } else { 64 }
    }

    pub(super) fn x86_vector(&self, extension: &Extension) -> TokenStream {
        let suffix = if self.options.ty == Type::F32 { "" } else { "d" };
        let name = ident(&format!("__m{}{suffix}", extension.bits));
        quote!(::core::arch::x86_64::#name)
    }

    pub(super) fn neon_vector(&self) -> TokenStream {
        let name = ident(if self.options.ty == Type::F32 { "float32x4_t" } else { "float64x2_t" });
        quote!(::core::arch::aarch64::#name)
    }

    pub(super) fn lanes(&self) -> TokenStream {
        let (ty, widest) = (&self.ty, number(self.width(512)));
        let x86 = EXTENSIONS.iter().map(|extension| self.x86_lanes(extension));
        let neon = self.neon_lanes();
        let fused = (self.options.fma == Fma::Auto).then(|| quote! {
            #[inline] unsafe fn add_product(self, x: Self, y: Self) -> Self { mul_add(x, y, self) }
            #[inline] unsafe fn sub_product(self, x: Self, y: Self) -> Self { mul_add(-x, y, self) }
        });
        quote! {
            /// The most points in one vector.
            const WIDEST: usize = #widest;

            /// A vector of points. Its methods need a processor that has the vector's instructions.
            trait Lanes: ::core::marker::Copy {
                const WIDTH: usize;
                unsafe fn splat(x: #ty) -> Self;
                unsafe fn load(from: *const #ty) -> Self;
                unsafe fn store(self, to: *mut #ty);
                unsafe fn add(self, x: Self) -> Self;
                unsafe fn sub(self, x: Self) -> Self;
                unsafe fn mul(self, x: Self) -> Self;
                unsafe fn div(self, x: Self) -> Self;
                #[inline(always)]
                unsafe fn add_product(self, x: Self, y: Self) -> Self { unsafe { self.add(x.mul(y)) } }
                #[inline(always)]
                unsafe fn sub_product(self, x: Self, y: Self) -> Self { unsafe { self.sub(x.mul(y)) } }

                /// Applies a scalar function point by point.
                #[inline(always)]
                unsafe fn map<const N: usize>(vectors: [Self; N], function: impl Fn([#ty; N]) -> #ty) -> Self {
                    let mut points = [[0.0; WIDEST]; N];
                    let mut results = [0.0; WIDEST];
                    for n in 0..N {
                        unsafe { vectors[n].store(points[n].as_mut_ptr()) };
                    }
                    for lane in 0..Self::WIDTH {
                        results[lane] = function(::core::array::from_fn(|n| points[n][lane]));
                    }
                    unsafe { Self::load(results.as_ptr()) }
                }
            }

            impl Lanes for #ty {
                const WIDTH: usize = 1;
                #[inline] unsafe fn splat(x: #ty) -> Self { x }
                #[inline] unsafe fn load(from: *const #ty) -> Self { unsafe { *from } }
                #[inline] unsafe fn store(self, to: *mut #ty) { unsafe { *to = self } }
                #[inline] unsafe fn add(self, x: Self) -> Self { self + x }
                #[inline] unsafe fn sub(self, x: Self) -> Self { self - x }
                #[inline] unsafe fn mul(self, x: Self) -> Self { self * x }
                #[inline] unsafe fn div(self, x: Self) -> Self { self / x }
                #fused
            }

            #(#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))] #x86)*

            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            #neon
        }
    }

    fn x86_lanes(&self, extension: &Extension) -> TokenStream {
        let prefix = if extension.bits == 128 { String::new() } else { extension.bits.to_string() };
        let suffix = if self.options.ty == Type::F32 { "ps" } else { "pd" };
        let intrinsic = |name: &str| {
            let name = ident(&format!("_mm{prefix}_{name}_{suffix}"));
            quote!(::core::arch::x86_64::#name)
        };
        let [add, subtract] = ["fmadd", "fnmadd"].map(intrinsic);
        let fused = (extension.bits > 128)
            .then(|| [quote!(#add(x, y, self)), quote!(#subtract(x, y, self))]);
        let basic = ["set1", "loadu", "storeu", "add", "sub", "mul", "div"].map(intrinsic);
        self.lanes_impl(&self.x86_vector(extension), extension.bits, basic, fused)
    }

    fn neon_lanes(&self) -> TokenStream {
        let intrinsic = |name: &str| {
            let name = ident(&format!("{name}_{}", self.options.ty));
            quote!(::core::arch::aarch64::#name)
        };
        let fused = ["vfmaq", "vfmsq"].map(intrinsic).map(|name| quote!(#name(self, x, y)));
        let basic =
            ["vdupq_n", "vld1q", "vst1q", "vaddq", "vsubq", "vmulq", "vdivq"].map(intrinsic);
        self.lanes_impl(&self.neon_vector(), 128, basic, Some(fused))
    }

    fn lanes_impl(
        &self,
        vector: &TokenStream,
        bits: usize,
        [splat, load, store, add, sub, mul, div]: [TokenStream; 7],
        fused: Option<[TokenStream; 2]>,
    ) -> TokenStream {
        let (ty, width) = (&self.ty, number(self.width(bits)));
        let inline = quote!(#[cfg_attr(not(debug_assertions), inline(always))]);
        let fused = fused.filter(|_| self.options.fma == Fma::Auto).map(|[add, sub]| {
            quote! {
                #inline unsafe fn add_product(self, x: Self, y: Self) -> Self { unsafe { #add } }
                #inline unsafe fn sub_product(self, x: Self, y: Self) -> Self { unsafe { #sub } }
            }
        });
        quote! {
            impl Lanes for #vector {
                const WIDTH: usize = #width;
                #inline unsafe fn splat(x: #ty) -> Self { unsafe { #splat(x) } }
                #inline unsafe fn load(from: *const #ty) -> Self { unsafe { #load(from) } }
                #inline unsafe fn store(self, to: *mut #ty) { unsafe { #store(to, self) } }
                #inline unsafe fn add(self, x: Self) -> Self { unsafe { #add(self, x) } }
                #inline unsafe fn sub(self, x: Self) -> Self { unsafe { #sub(self, x) } }
                #inline unsafe fn mul(self, x: Self) -> Self { unsafe { #mul(self, x) } }
                #inline unsafe fn div(self, x: Self) -> Self { unsafe { #div(self, x) } }
                #fused
            }
        }
    }
}
