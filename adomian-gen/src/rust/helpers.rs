//! The small private functions that statements call.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, ident};
use crate::options::{Fma, Math, Type};
use crate::schedule::{Op, Statement};
use crate::series::Function;

impl Emitter<'_> {
    /// The path of the function that the statement calls.
    pub(super) fn function(&self, statement: &Statement) -> String {
        let (ty, name) = (self.options.ty, statement.text.as_deref().unwrap_or_default());
        match (statement.op, self.options.math) {
            (Op::Sign, _) => "sign".to_owned(),
            (Op::IfZero, _) => "if_zero".to_owned(),
            (_, Math::Libm) => format!("::libm::{name}{}", if ty == Type::F32 { "f" } else { "" }),
            _ if self.replacement(name).is_some() => name.to_owned(),
            _ => format!("{ty}::{}", Function::named(name).and_then(|f| f.method).unwrap_or(name)),
        }
    }

    pub(super) fn helpers(&self) -> TokenStream {
        let (ty, module) = (&self.ty, self.module);
        let mut items = TokenStream::new();
        let std_math = self.options.math == Math::Std && module.uses(Op::Call);
        if std_math || self.options.dispatch {
            items.extend(quote!(
                extern crate std;
            ));
        }
        if self.options.ty == Type::Generic {
            items.extend(module.uses(Op::Constant).then(|| quote! {
                /// A whole number as a `T`. Panics if `T` cannot hold it.
                fn whole<T: ::num_traits::FromPrimitive>(number: i64) -> T {
                    T::from_i64(number).expect("the scalar type holds the formula's whole numbers")
                }
            }));
        } else if self.options.fma == Fma::Auto {
            items.extend(self.mul_add());
        }
        items.extend(module.uses(Op::Sign).then(|| {
            quote! {
                /// -1 or 1 by the sign of `x`, and `x` itself if it is zero or NaN.
                #[inline]
                fn sign(x: #ty) -> #ty {
                    if x == 0.0 { x } else { x.signum() }
                }
            }
        }));
        items.extend(module.uses(Op::IfZero).then(|| {
            quote! {
                /// `y` if `x` is zero, else `z`.
                #[inline]
                fn if_zero(x: #ty, y: #ty, z: #ty) -> #ty {
                    if x == 0.0 { y } else { z }
                }
            }
        }));
        let statements = &module.main_block().statements;
        let is_called =
            |name: &&str| std_math && statements.iter().any(|s| s.text.as_deref() == Some(name));
        items.extend(Function::names().filter(is_called).filter_map(|name| self.replacement(name)));
        items
    }

    /// The standard library's `acosh` and `atanh` lose digits near 1 and -1.
    fn replacement(&self, name: &str) -> Option<TokenStream> {
        let ty = &self.ty;
        match name {
            "acosh" => Some(quote! {
                /// The inverse of cosh, accurate near 1.
                fn acosh(x: #ty) -> #ty {
                    2.0 * (0.5 * (x - 1.0)).sqrt().asinh()
                }
            }),
            "atanh" => Some(quote! {
                /// The inverse of tanh, accurate near -1.
                fn atanh(x: #ty) -> #ty {
                    0.5 * (x.ln_1p() - (-x).ln_1p())
                }
            }),
            _ => None,
        }
    }

    /// `core` has no stable `mul_add`, and the one in `std` falls back to a slow library routine.
    fn mul_add(&self) -> TokenStream {
        let ty = &self.ty;
        let [extract, x86_fused, set, duplicate, neon_fused] = match self.options.ty {
            Type::F32 => {
                ["_mm_cvtss_f32", "_mm_fmadd_ss", "_mm_set_ss", "vdup_n_f32", "vfmas_lane_f32"]
            }
            _ => ["_mm_cvtsd_f64", "_mm_fmadd_sd", "_mm_set_sd", "vdup_n_f64", "vfmad_lane_f64"],
        }
        .map(ident);
        let targets = [
            quote!(all(target_arch = "x86_64", target_feature = "fma")),
            quote!(all(target_arch = "aarch64", target_feature = "neon")),
        ];
        let bodies = [
            quote! {
                use ::core::arch::x86_64::{#extract, #x86_fused, #set};
                unsafe { #extract(#x86_fused(#set(x), #set(y), #set(z))) }
            },
            quote! {
                use ::core::arch::aarch64::{#duplicate, #neon_fused};
                unsafe { #neon_fused::<0>(z, x, #duplicate(y)) }
            },
        ];
        quote! {
            #(
                /// z + x y, fused. The `cfg` guarantees the instruction.
                #[cfg(#targets)]
                #[inline]
                fn mul_add(x: #ty, y: #ty, z: #ty) -> #ty { #bodies }
            )*
            /// z + x y, where the hardware does not fuse.
            #[cfg(not(any(#(#targets),*)))]
            #[inline]
            fn mul_add(x: #ty, y: #ty, z: #ty) -> #ty { z + x * y }
        }
    }
}
