//! A lane's time: where its step on trial ends, and what changes once that is accepted.

use super::*;

/// Whether a step is no longer than so many roundings of `t`.
pub fn is_within(own: &Lane, step: Real, roundings: Real) -> bool {
    magnitude(step) <= roundings * EPSILON * magnitude(own.t)
}

/// Moves the trial point to the next probe, or to the end of the step.
pub fn place_trial(s: &mut Stepper, lane: usize) {
    let own: &Lane = &s.lanes[lane];
    if own.probed < own.probes {
        s.offset[lane] = own.length * ((own.probed as Real + 0.618034) / own.probes as Real);
        s.time[lane] = own.t + (own.lag + s.offset[lane] * own.unit);
    } else {
        s.offset[lane] = own.length;
        s.time[lane] = own.other_t;
    }
}

/// Puts a step of about `wanted` on trial. It ends at a time that `t` can hold, unless it is too
/// short for that or must end at a crossing.
pub fn aim(s: &mut Stepper, lane: usize, wanted: Real) {
    let own: &mut Lane = &mut s.lanes[lane];
    let per_unit: Real = 1.0 / own.unit;
    let left: Real = (own.t_end - own.t - own.lag) * per_unit;
    let ahead: Real = own.lag + wanted * own.unit;
    own.other_t = own.t + ahead;
    own.other_lag = 0.0;
    // A proposed step has few digits, so this mostly holds, and the sum need not wait for the rounding.
    let is_exact: bool = own.other_t - own.t == ahead;
    if wanted >= left {
        own.other_t = own.t_end;
        own.length = left;
    } else if is_exact || own.is_crossing || is_within(own, wanted * own.unit, 64.0) {
        own.other_lag = ahead - (own.other_t - own.t);
        own.length = wanted;
    } else {
        own.length = (own.other_t - own.t - own.lag) * per_unit;
    }
    own.probed = 0;
    own.is_trying = true;
    place_trial(s, lane);
}

/// Takes `point` as the state at the end of the step on trial.
pub fn accept(s: &mut Stepper, lane: usize) {
    for component in 0..s.model.dimension {
        s.y[component * LANES + lane] = s.point[component * LANES + lane];
    }
    let own: &mut Lane = &mut s.lanes[lane];
    let t: Real = own.t;
    let lag: Real = own.lag;
    let step: Real = own.length * magnitude(own.unit);
    if !is_within(own, step, 64.0) {
        own.grace = 0;
        own.flips = 0;
    }
    own.t = own.other_t;
    own.lag = own.other_lag;
    own.other_t = t;
    own.other_lag = lag;
    if own.t == own.t_end && own.lag * own.unit >= 0.0 {
        own.status = FINISHED;
    }
    if !own.is_crossing {
        own.unit = if own.unit > 0.0 { unit_for(step) } else { -unit_for(step) };
    }
    own.longest = lesser(4.0 * own.longest, s.max_step);
    own.rejections = 0;
    own.is_trying = false;
}
