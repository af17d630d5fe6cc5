//! Pieces of the moments' sentences.

use thunklab_evaluator::{Object, Shape, View};

use super::store::Store;
use crate::diagram::history::{Kind, Node};
use crate::diagram::words::cut;

/// An argument that is no value stands in brackets.
pub(super) fn application(
    name: &str,
    arguments: impl Iterator<Item = Option<Object>>,
    store: &Store,
    view: &View,
) -> String {
    let mut text = format!("({name}");
    for argument in arguments.take(20) {
        let is_location = |it| matches!(view.shape(it), Shape::Location(_));
        let is_words = argument.is_none_or(is_location);
        let argument = argument.map_or("unassigned".to_owned(), |it| store.describe(it, view));
        match is_words || argument.starts_with("thunk ") || argument.starts_with("promise ") {
            true => text.push_str(&format!(" [{argument}]")),
            false => text.push_str(&format!(" {argument}")),
        }
    }
    cut(&(text + ")"), 80)
}

pub(super) fn title(frame: &Node) -> String {
    match &frame.kind {
        Kind::Frame { label, .. } => format!("{label} ({})", frame.name()),
        _ => frame.name(),
    }
}

pub(super) fn expression(thunk: &Node) -> String {
    match &thunk.kind {
        Kind::Thunk { expression, .. } => cut(expression, 50),
        _ => String::new(),
    }
}
