//! Places in the program, as the editor counts them.

use serde::Serialize;
use thunklab_evaluator::{Diagnostic, Place};

use crate::request::FILE;
use crate::wording::shown;

/// Offsets count UTF-16 units.
#[derive(Serialize)]
pub struct Span {
    from: usize,
    to: usize,
    line: usize,
}

#[derive(Serialize)]
pub struct Mark {
    #[serde(flatten)]
    span: Span,
    label: String,
}

impl Span {
    /// `None` for a place outside the program.
    pub fn of(place: &Place) -> Option<Self> {
        let units = |text: &str| text.encode_utf16().count();
        let from = units(place.source().text().get(..place.range().start)?);
        (place.file() == FILE).then(|| Self {
            from,
            to: from + units(place.text()),
            line: place.line(),
        })
    }
}

impl Mark {
    pub fn new(place: &Place, label: &str) -> Option<Self> {
        let (span, label) = (Span::of(place)?, shown(label));
        Some(Self { span, label })
    }

    /// The other places that bear on it.
    pub fn beside(said: &Diagnostic) -> Vec<Self> {
        let labels = said.labels.iter();
        labels
            .filter_map(|it| Self::new(&it.place, &it.text))
            .collect()
    }
}
