//! An integrator's stepping loop. `templates/c/step_control.tera` is the same in C, and
//! `docs/integrators.md` gives the reasons.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, names, number, parsed};
use crate::module::Integrator;
use crate::options::Type;

impl Emitter<'_> {
    pub(super) fn step_control(&self, integrator: &Integrator) -> TokenStream {
        let (ty, tolerance) = (&self.ty, parsed(&integrator.tolerance));
        let (scalars, params) = (self.scalars(&integrator.params), names(&integrator.params));
        let (result, estimates) = (quote!(::core::result::Result), self.estimates());
        quote! {
            /// Like `integrate` to the last of `times`, and writes the state at each of them to
            /// `states`. The times run one way from `t`, and do not shorten any step.
            ///
            /// # Errors
            /// The cause of a failure. `t` and `y` then hold the last good state, and `states` is
            /// filled up to `t`.
            #[inline]
            pub fn sample(
                t: &mut #ty, times: &[#ty], y: &mut [#ty; DIMENSION], control: &Control, #scalars
                states: &mut [[#ty; DIMENSION]],
            ) -> #result<(), Error> {
                if !(control.tol >= 0.0 && control.tol < 1.0 && control.max_step >= 0.0) {
                    return #result::Err(Error::InvalidControl);
                }
                let tol = if control.tol > 0.0 { control.tol } else { #tolerance };
                let max_step = if control.max_step > 0.0 { control.max_step } else { #ty::MAX };
                let mut steps_left = if control.max_steps > 0 { control.max_steps } else { 1_000_000 };
                let t_end = *times.last().unwrap_or(t);
                let direction: #ty = if t_end < *t { -1.0 } else { 1.0 };
                let mut previous = *t;
                let in_order = times.iter().all(|&time| (time - ::core::mem::replace(&mut previous, time)) * direction >= 0.0);
                if !(in_order && (t_end - *t).is_finite() && times.len() == states.len()) {
                    return #result::Err(Error::InvalidTimes);
                }
                if !y.iter().all(|value| value.is_finite()) {
                    return #result::Err(Error::NonFinite);
                }

                let mut samples = times.iter().zip(states).peekable();
                while let ::core::option::Option::Some((_, state)) = samples.next_if(|(time, _)| **time == *t) {
                    *state = *y;
                }
                let [mut series, mut next] = [&mut [[0.0; ORDER + 1]; DIMENSION], &mut [[0.0; ORDER + 1]; DIMENSION]];
                expand(*t, y, #(#params,)* series);
                let (margin, mut longest, mut stall) = (log_margin(tol), max_step, Error::StepTooSmall);
                while *t != t_end {
                    if steps_left == 0 {
                        return #result::Err(Error::TooManySteps);
                    }
                    steps_left -= 1;
                    let suited = step_size(series, margin);
                    let size = if suited < longest { suited } else { longest };
                    let t_next = if size < (t_end - *t).abs() { *t + direction * size } else { t_end };
                    let h = t_next - *t;
                    let stalled = t_next != t_end && h.abs() <= 4.0 * #ty::EPSILON * t.abs();
                    let end = evaluate(series, h);
                    expand(t_next, &end, #(#params,)* next);

                    let scale = unlog(log_norm(series, 0).max(log_norm(next, 0)).max(log(1.0)));
                    let rounding = 8.0 * #ty::EPSILON * t_next.abs() * h.abs() * unlog(log_norm(series, 2));
                    let allowed = (ORDER + 1) as #ty * tol.max(16.0 * #ty::EPSILON) * scale + rounding;
                    let fits = |offset: #ty, slope: [#ty; DIMENSION]| {
                        let own = differentiate(series, offset);
                        (0..DIMENSION).all(|i| ((own[i] - slope[i]) * h).abs() <= allowed)
                    };
                    let finite = next.iter().all(|row| row[0].is_finite() && row[1].is_finite());
                    let probes = if !decays(series, h) { 31 } else { i32::from(size < suited || t_next == t_end) };
                    let accepted = !stalled && finite && fits(h, next.each_ref().map(|row| row[1])) && (0..probes).all(|i| {
                        let offset = h * ((i as #ty + 0.618_034) / probes as #ty);
                        fits(offset, slope(*t + offset, &evaluate(series, offset), #(#params),*))
                    });
                    if !accepted {
                        if !series.as_flattened().iter().all(|value| value.is_finite()) {
                            return #result::Err(Error::NonFinite);
                        }
                        if stalled {
                            return #result::Err(stall);
                        }
                        stall = if finite { Error::StepTooSmall } else { Error::NonFinite };
                        longest = 0.5 * h.abs().min(size);
                        continue;
                    }
                    while let ::core::option::Option::Some((time, state)) = samples.next_if(|(time, _)| (t_next - **time) * direction >= 0.0) {
                        *state = evaluate(series, *time - *t);
                    }
                    (*t, *y, longest) = (t_next, end, max_step.min(4.0 * longest));
                    ::core::mem::swap(&mut series, &mut next);
                }
                #result::Ok(())
            }

            #estimates
        }
    }

    /// The step rule works on logarithms that are read off a float's bits.
    fn estimates(&self) -> TokenStream {
        let ty = &self.ty;
        let (bits, shift) = match self.options.ty {
            Type::F32 => (quote!(u32), number(7)),
            _ => (quote!(u64), number(36)),
        };
        let cancellation = (self.options.order > 20).then(|| quote! {
            let is_polynomial = log_norm(series, ORDER - 1).max(log_norm(series, ORDER)) == 0;
            let suited = if is_polynomial { suited } else { suited.min(radius(7).min(radius(8)) + log(1.0)) };
        });
        quote! {
            /// About 65536 log2|x|, plus a constant. It is 0 for 0.
            #[inline]
            fn log(x: #ty) -> i32 {
                (x.abs().to_bits() >> #shift) as i32
            }

            /// The inverse of `log`, kept finite.
            #[inline]
            fn unlog(logarithm: i32) -> #ty {
                #ty::from_bits((logarithm.max(0).min(log(#ty::MAX)) as #bits) << #shift)
            }

            /// `log` of the largest coefficient of order `k`.
            #[inline]
            fn log_norm(series: &Series, k: usize) -> i32 {
                series.iter().fold(0, |largest, row| largest.max(log(row[k])))
            }

            /// `log` of the share of the radius of convergence that a step takes: (tol exp(-0.7))^(1/(p-1)),
            /// less the 3% by which `unlog` errs on average.
            #[inline]
            fn log_margin(tol: #ty) -> i32 {
                log(1.0) + (log(tol) - log(2.013_753)) / (ORDER as i32 - 1) - 2_818
            }

            /// The step that the top two coefficients suit. A zero coefficient sets no limit.
            /// Above order 20 the low terms must stay below the state too, or their sum would cancel.
            #[inline]
            fn step_size(series: &Series, margin: i32) -> #ty {
                let scale = log_norm(series, 0).max(log(1.0));
                let radius = |k: usize| match log_norm(series, k) {
                    0 => log(#ty::MAX),
                    norm => (scale - norm) / k as i32,
                };
                let suited = radius(ORDER - 1).min(radius(ORDER)) + margin;
                #cancellation
                unlog(suited)
            }

            /// Whether the top terms at `h` are below the middle ones, and not zero. If not, the
            /// series says little about what lies ahead.
            #[inline]
            fn decays(series: &Series, h: #ty) -> bool {
                const MIDDLE: usize = (ORDER - 1) / 2;
                let pair = |k: usize| log_norm(series, k).max(log_norm(series, k + 1));
                let (middle, top) = (pair(MIDDLE), pair(ORDER - 1));
                top > 0 && (middle - top) / (ORDER - 1 - MIDDLE) as i32 > log(h) - log(1.0)
            }
        }
    }
}
