//! Pieces of the moments' sentences.

use thunklab_evaluator::{Demand, Object, View};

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

pub(super) fn reason(demand: Demand) -> &'static str {
    match demand {
        Demand::Operator => "to call it",
        Demand::Parameter => "to pass it by value",
        Demand::Test => "for a test",
        Demand::Thunk => "as the value of another thunk",
        Demand::Sequence => "as a part of a sequence",
        Demand::Printing => "to print it",
        _ => "for a primitive",
    }
}
