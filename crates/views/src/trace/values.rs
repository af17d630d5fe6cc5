//! Values, short enough for a line.

use thunklab_evaluator::{Location, Object, Shape, View};
use thunklab_text::{cut, excerpt};

/// The characters of a value or an expression that a line shows.
pub(super) const ROOM: usize = 72;

/// As `write` prints it, but a thunk is its number: `#3`.
pub(super) fn show(view: &View, object: Object) -> String {
    let own_text = |object: Object| {
        Some(match view.shape(object) {
            Shape::Thunk(thunk, _) => format!("#{}", thunk.number),
            Shape::Promise(content) => match view.shape(content) {
                Shape::Thunk(thunk, _) => format!("#[promise #{}]", thunk.number),
                _ => return None,
            },
            Shape::Procedure(Some(name), _) | Shape::Primitive(Some(name)) => {
                format!("#[procedure {name}]")
            }
            Shape::Procedure(None, Some(span)) => {
                format!("#[{}]", excerpt(view.place(span).text(), ROOM / 2))
            }
            Shape::Location(location) => match location {
                Location::Variable(name, _) => format!("#[location {name}]"),
                Location::Element(_, index) => format!("#[location element {index}]"),
                Location::Car(_) => "#[location car]".to_owned(),
                Location::Cdr(_) => "#[location cdr]".to_owned(),
            },
            Shape::Unspecified => "#!unspecific".to_owned(),
            _ => return None,
        })
    };
    // Within data, a thunk that has its value is shown as that.
    cut(
        &own_text(object).unwrap_or_else(|| view.text_with(object, own_text)),
        ROOM,
    )
}
