//! Spells a constant for the target type.

use crate::error::{Error, Result};
use crate::exact::rational::to_f32;
use crate::graph::{Graph, Id, Node, Value};
use crate::options::Type;

/// The shortest decimal that reads back as the correctly rounded constant, without a suffix.
pub(crate) fn literal(graph: &Graph, id: Id, ty: Type) -> Result<String> {
    let value = Value::of(id);
    let wide = graph.approximation(value).unwrap_or(f64::NAN);
    let (text, normal) = match (ty, graph.node(id)) {
        (Type::Generic, Node::Constant(whole)) => return Ok(whole.to_string()),
        (Type::F32, node) => {
            let narrow = match node {
                Node::Constant(exact) => to_f32(exact),
                _ => wide as f32,
            };
            (format!("{narrow:?}"), narrow.is_normal())
        }
        _ => (format!("{wide:?}"), wide.is_normal()),
    };
    let is_zero = wide == 0.0 && (value == Value::ZERO || graph.rational(value).is_none());
    if normal || is_zero {
        return Ok(text);
    }
    let fix = if ty == Type::F32 { "use f64, or rescale" } else { "rescale" };
    Err(Error::input(format!(
        "the code needs a constant that {ty} cannot hold (it rounds to {text}); {fix} the formula"
    )))
}
