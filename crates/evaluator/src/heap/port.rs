//! Ports: the console, and strings to read from or write to.

use super::{External, Heap};
use crate::value::Value;

pub(crate) struct Port {
    pub medium: Medium,
    pub open: bool,
}

pub(crate) enum Medium {
    /// Its text is in the library's state, so that it outlives any one port.
    ConsoleInput,
    ConsoleOutput,
    StringInput(Input),
    StringOutput(String),
}

/// Text, and how many of its bytes have been read.
#[derive(Default)]
pub(crate) struct Input {
    pub text: String,
    pub offset: usize,
}

impl Input {
    pub fn rest(&self) -> &str {
        &self.text[self.offset..]
    }
}

impl Port {
    pub fn is_input(&self) -> bool {
        matches!(self.medium, Medium::ConsoleInput | Medium::StringInput(_))
    }

    pub(super) fn bytes(&self) -> usize {
        match &self.medium {
            Medium::ConsoleInput | Medium::ConsoleOutput => 0,
            Medium::StringInput(Input { text, .. }) | Medium::StringOutput(text) => text.len(),
        }
    }
}

impl Heap {
    pub fn port(&mut self, medium: Medium) -> Value {
        self.add_external(External::Port(Box::new(Port { medium, open: true })))
    }

    pub fn as_port(&self, value: Value) -> Option<&Port> {
        match self.external(value)? {
            External::Port(port) => Some(port),
            _ => None,
        }
    }

    pub fn as_port_mut(&mut self, value: Value) -> Option<&mut Port> {
        match self.external_mut(value)? {
            External::Port(port) => Some(port),
            _ => None,
        }
    }
}
