//! Exact arithmetic: polynomials in symbols and values such as sin(a), kept in a normal form.

mod calculus;
mod linear;
mod normal;
mod numeric;
mod poly;
mod ring;
mod terms;
mod time;
mod values;

pub(super) use numeric::Point;
pub(super) use poly::{AtomId, Poly};
pub(super) use ring::{Atom, Cut, Ring, Work, singular};
pub(super) use time::SLACK;
