//! The primitives written in Rust, by subject.

mod arithmetic;
mod cells;
mod characters;
mod control;
mod evaluated;
mod functions;
mod handed;
mod input;
mod integers;
mod left_out;
mod output;
mod pairs;
mod ports;
mod promises;
mod records;
mod strings;
mod symbols;
mod system;
mod tables;
mod types;
mod vectors;
mod words;

pub(crate) use cells::Cell;

use super::primitive::Function;
use super::{Arity, Primitive};
use crate::fault::Fault;
use crate::heap::WORD;
use crate::value::Value;

pub(super) const TABLES: &[(&str, &[Primitive])] = &[
    ("types and equality", types::ROWS),
    ("control", control::ROWS),
    ("promises", promises::PROMISES),
    ("streams", promises::STREAMS),
    ("numbers", arithmetic::ROWS),
    ("numbers", integers::ROWS),
    ("numbers", functions::ROWS),
    ("pairs and lists", pairs::ROWS),
    ("procedures over lists", handed::ROWS),
    ("pairs and lists", evaluated::ROWS),
    ("vectors", vectors::ROWS),
    ("characters", characters::ROWS),
    ("strings", strings::ROWS),
    ("symbols", symbols::ROWS),
    ("records and parameters", records::ROWS),
    ("records and parameters", cells::BOXES),
    ("Racket's names", cells::MUTABLE_PAIRS),
    ("tables", tables::ROWS),
    ("input and output", ports::ROWS),
    ("input and output", input::ROWS),
    ("input and output", output::ROWS),
    ("chance and time", system::ROWS),
    ("left out", left_out::ROWS),
    ("words and sentences", words::ROWS),
];

type Answer = Result<Value, Fault>;

/// The bytes of one pair.
const PAIR: usize = 2 * WORD;

const NONE: Arity = Arity::exactly(0);
const ONE: Arity = Arity::exactly(1);
const TWO: Arity = Arity::exactly(2);
const THREE: Arity = Arity::exactly(3);
const ANY: Arity = Arity::at_least(0);
const SOME: Arity = Arity::at_least(1);

const fn row(name: &'static str, arity: Arity, function: Function) -> Primitive {
    Primitive::strict(name, arity, function)
}

const fn between(least: usize, most: usize) -> Arity {
    Arity::between(least, most)
}
