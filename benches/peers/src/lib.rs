//! The Rust peers, each exported with the signature that the harness times.

mod integrators;
mod jets;

/// Exports `$evaluate`, from `$inputs` numbers to `$outputs`, as a loop over points.
macro_rules! export {
    ($symbol:expr, $inputs:expr, $outputs:expr, $evaluate:expr) => {
        const _: () = {
            #[inline(never)]
            fn evaluate(input: &[f64; $inputs], output: &mut [f64; $outputs]) {
                *output = $evaluate(input);
            }

            #[unsafe(export_name = $symbol)]
            unsafe extern "C" fn run(
                repeats: usize,
                points: usize,
                input: *const [f64; $inputs],
                output: *mut [f64; $outputs],
            ) {
                for _ in 0..repeats {
                    for point in 0..points {
                        // SAFETY: the harness passes arrays of `points` rows.
                        unsafe { evaluate(&*input.add(point), &mut *output.add(point)) };
                        std::hint::black_box(());
                    }
                }
            }
        };
    };
}
use export;
