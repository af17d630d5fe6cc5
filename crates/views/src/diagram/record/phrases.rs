//! Pieces of the moments' sentences.

use thunklab_evaluator::{Object, View};

use super::store::Store;
use crate::diagram::history::{Kind, Node};
use crate::diagram::words::cut;

pub(super) fn application(name: &str, arguments: &[Object], store: &Store, view: &View) -> String {
    let mut text = format!("({name}");
    for &argument in arguments.iter().take(20) {
        let argument = store.describe(argument, view);
        match argument.starts_with("thunk ") || argument.starts_with("promise ") {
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
