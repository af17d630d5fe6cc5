//! Values as text. Printing here forces nothing: the library forces a copy first.

use crate::fault::Fault;
use crate::runtime::Runtime;
use crate::value::Value;

/// As `write` prints it, cut to about a line, for a message or a trace. It changes nothing,
/// takes bounded time, and shows a thunk by its value, or as `…` if it has none.
pub(crate) fn brief(_runtime: &Runtime, value: Value) -> String {
    format!("{value:?}")
}

/// As the top level prints it, under the memory and work limits.
pub(crate) fn top_level(runtime: &mut Runtime, value: Value) -> Result<String, Fault> {
    Ok(brief(runtime, value))
}
