//! An integrator's public items.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, Holder, doc, names, number};
use crate::module::Integrator;

impl Emitter<'_> {
    pub(super) fn integrator(&self, integrator: &Integrator) -> TokenStream {
        let (ty, dimension) = (&self.ty, number(integrator.state.len()));
        let (scalars, params) = (self.scalars(&integrator.params), names(&integrator.params));
        let [coefficients, slope, evaluate, differentiate] = [
            &integrator.coefficients,
            &integrator.slope,
            &integrator.evaluate,
            &integrator.differentiate,
        ]
        .map(|block| self.body(block, Holder::Scalar).0);
        let (contract, counts) = (doc(&integrator.contract), integrator.coefficients.counts);
        let cost = doc(&format!("It takes {counts}."));
        let (types, step_control) = (self.control_types(integrator), self.step_control(integrator));
        let result = quote!(::core::result::Result);
        quote! {
            /// The length of the state.
            pub const DIMENSION: usize = #dimension;

            /// `series[i][k]` is the coefficient of h^k in `y[i]` at the time t + h.
            pub type Series = [[#ty; ORDER + 1]; DIMENSION];

            #types

            /// The series of the solution through `y` at the time `t`.
            ///
            #contract
            ///
            #cost
            #[inline]
            #[must_use]
            pub fn coefficients(t: #ty, y: &[#ty; DIMENSION], #scalars) -> Series {
                let mut series = [[0.0; ORDER + 1]; DIMENSION];
                expand(t, y, #(#params,)* &mut series);
                series
            }

            /// The state at the time `h` after the start of the series.
            #[inline]
            #[must_use]
            pub fn evaluate(series: &Series, h: #ty) -> [#ty; DIMENSION] {
                let mut out = [0.0; DIMENSION];
                #evaluate
                out
            }

            /// Advances `y` from the time `t` by one step of size `h`, without error control.
            ///
            #contract
            #[inline]
            pub fn step(t: #ty, y: &mut [#ty; DIMENSION], h: #ty, #scalars) {
                *y = evaluate(&coefficients(t, y, #(#params),*), h);
            }

            /// Advances `t` and `y` to exactly `t_end`, forwards or backwards.
            ///
            #contract
            ///
            /// # Errors
            /// The cause of a failure. `t` and `y` then hold the last good state.
            #[inline]
            pub fn integrate(
                t: &mut #ty, t_end: #ty, y: &mut [#ty; DIMENSION], control: &Control, #scalars
            ) -> #result<(), Error> {
                sample(t, &[t_end], y, control, #(#params,)* &mut [[0.0; DIMENSION]])
            }

            #step_control

            /// Writes the series of the solution through `y` at the time `t`.
            #[inline]
            fn expand(t: #ty, y: &[#ty; DIMENSION], #scalars series: &mut Series) {
                #coefficients
            }

            /// The right side of the equations.
            #[inline]
            fn slope(t: #ty, y: &[#ty; DIMENSION], #scalars) -> [#ty; DIMENSION] {
                let mut out = [0.0; DIMENSION];
                #slope
                out
            }

            /// The derivative of the series at `h`.
            #[inline]
            fn differentiate(series: &Series, h: #ty) -> [#ty; DIMENSION] {
                let mut out = [0.0; DIMENSION];
                #differentiate
                out
            }
        }
    }

    fn control_types(&self, integrator: &Integrator) -> TokenStream {
        let ty = &self.ty;
        let tolerance = doc(&format!("The default is {}.", integrator.tolerance));
        quote! {
            /// Step control. A zero field means its default.
            #[derive(Clone, Copy, Debug, Default, PartialEq)]
            pub struct Control {
                /// The error allowed in one step, relative to the larger of 1 and the state. It is below 1.
                #tolerance
                pub tol: #ty,
                /// The longest step. By default there is no limit.
                pub max_step: #ty,
                /// The most steps to try in one call. The default is a million.
                pub max_steps: usize,
            }

            /// Why an integration stopped early.
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            #[non_exhaustive]
            pub enum Error {
                /// The state, the right side or a coefficient is NaN or infinite.
                NonFinite,
                /// The step no longer advances the time, as before a pole.
                StepTooSmall,
                /// `max_steps` steps were tried. Stiff problems end here.
                TooManySteps,
                /// A field of `Control` is negative or NaN, or `tol` is not below 1.
                InvalidControl,
                /// A time is not finite, the times change direction, or `states` has another length.
                InvalidTimes,
            }

            impl ::core::fmt::Display for Error {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.write_str(match self {
                        Self::NonFinite => "a value is not finite; the equation may be singular here",
                        Self::StepTooSmall => "the step is too small to advance; the solution may have a pole",
                        Self::TooManySteps => "the step limit was reached; raise max_steps, or use a stiff solver",
                        Self::InvalidControl => "invalid control; tol must be in [0, 1), and no field negative",
                        Self::InvalidTimes => "invalid times; they must be finite and in order, one for each state",
                    })
                }
            }

            impl ::core::error::Error for Error {}
        }
    }
}
