//! Constants, as a program would write them.

use thunklab_evaluator::View;
use thunklab_syntax::{Datum, DatumKind, Dialect, Writer};
use thunklab_text::cut;

/// How much of one is shown.
const CHARACTERS: usize = 72;

pub(super) fn written(datum: &Datum, dialect: Dialect, view: &View) -> String {
    let writer = Writer {
        dialect,
        enough: size_of::<char>() * CHARACTERS,
        source: &|span| Some(view.place(span).text().to_owned()),
    };
    let quote = match datum.kind {
        DatumKind::Symbol(_)
        | DatumKind::List(_)
        | DatumKind::Dotted(..)
        | DatumKind::Labelled(..) => "'",
        _ => "",
    };
    cut(&format!("{quote}{}", writer.datum(datum)), CHARACTERS)
}
