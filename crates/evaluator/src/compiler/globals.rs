//! The program's global variables.
//!
//! A call is compiled for the procedure that its global operator holds at the time,
//! so each global knows the calls to compile again when it changes.

use rustc_hash::FxHashMap;
use thunklab_syntax::Name;

use super::Compiler;
use crate::runtime::Runtime;
use crate::value::Value;

/// After this many definitions, calls stop counting on a global's value.
const STABLE_DEFINITIONS: u32 = 16;

#[derive(Default)]
pub(crate) struct Globals {
    /// [`Value::ABSENT`] while unbound.
    pub values: Vec<Value>,
    pub(super) facts: Vec<Global>,
    numbers: FxHashMap<Name, u32>,
}

pub(super) struct Global {
    name: Name,
    definitions: u32,
    mentioned: bool,
    stable: bool,
    /// The calls that were compiled for its present value.
    pub dependents: Vec<u32>,
}

impl Globals {
    pub fn name(&self, global: u32) -> &Name {
        &self.facts[global as usize].name
    }

    /// The value of a global that calls may count on.
    pub(super) fn stable_value(&self, global: u32) -> Option<Value> {
        let is_stable = self.facts[global as usize].stable;
        is_stable.then(|| self.values[global as usize])
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.numbers
            .get(name)
            .is_some_and(|&number| self.facts[number as usize].definitions > 0)
    }

    /// Those that the program has defined or may have assigned, with their values.
    pub fn defined(&self) -> impl Iterator<Item = (&str, Value)> {
        let all = self.facts.iter().zip(&self.values);
        all.filter(|&(global, &value)| {
            value != Value::ABSENT && (global.definitions > 0 || !global.stable)
        })
        .map(|(global, &value)| (&*global.name, value))
    }
}

impl Compiler {
    /// The number of a global, which has the library's value until the program defines it.
    pub fn global(&mut self, runtime: &mut Runtime, name: &str) -> u32 {
        let number = self.global_to_define(name);
        let facts = &mut self.globals.facts[number as usize];
        if !std::mem::replace(&mut facts.mentioned, true)
            && facts.definitions == 0
            && let Some(value) = self.public_value(runtime, name)
        {
            self.globals.values[number as usize] = value;
        }
        number
    }

    /// Leaves the library alone, so that defining `count` does not compile the library's.
    pub(super) fn global_to_define(&mut self, name: &str) -> u32 {
        if let Some(&number) = self.globals.numbers.get(name) {
            return number;
        }
        let number = self.globals.values.len() as u32;
        let name = Name::from(name);
        self.globals.values.push(Value::ABSENT);
        self.globals.numbers.insert(name.clone(), number);
        self.globals.facts.push(Global {
            name,
            definitions: 0,
            mentioned: false,
            stable: true,
            dependents: Vec::new(),
        });
        number
    }

    pub fn define(&mut self, runtime: &mut Runtime, global: u32, value: Value) {
        self.globals.values[global as usize] = value;
        let facts = &mut self.globals.facts[global as usize];
        facts.definitions = facts.definitions.saturating_add(1);
        facts.stable &= facts.definitions < STABLE_DEFINITIONS;
        self.stale.append(&mut facts.dependents);
        self.redirect_stale(runtime);
    }

    /// Notes that some code assigns a global. Its dependents are redirected before that runs.
    pub(super) fn unsettle(&mut self, global: u32) {
        let facts = &mut self.globals.facts[global as usize];
        facts.stable = false;
        self.stale.append(&mut facts.dependents);
    }
}
