//! The program's global variables.
//!
//! A call is compiled for the procedure that its global operator holds at the time,
//! so each global knows the calls to compile again when it changes.

use std::cell::Cell;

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
    pub values: Vec<Cell<Value>>,
    pub(super) facts: Vec<Global>,
    numbers: FxHashMap<Name, u32>,
    /// Those of a module or of one use of a macro, by the address of their name.
    /// [`Global::name`] keeps that address taken.
    private: FxHashMap<*const u8, u32>,
}

pub(super) struct Global {
    name: Name,
    /// The library's definition that an import has chosen for it.
    imported: Option<Name>,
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
    pub fn stable_value(&self, global: u32) -> Option<Value> {
        let is_stable = self.facts[global as usize].stable;
        is_stable.then(|| self.values[global as usize].get())
    }

    fn number(&self, name: &str) -> Option<u32> {
        self.private_number(name)
            .or_else(|| self.numbers.get(name).copied())
    }

    /// What tells a private global from others that are spelled as it is.
    pub(super) fn private_number(&self, name: &str) -> Option<u32> {
        self.private.get(&name.as_ptr()).copied()
    }

    /// Takes a name from [`Expander::take_private_names`](thunklab_syntax::Expander::take_private_names).
    pub fn add_private(&mut self, name: Name) {
        self.private.insert(name.as_ptr(), self.values.len() as u32);
        self.add(name);
    }

    fn add(&mut self, name: Name) -> u32 {
        self.values.push(Value::ABSENT.into());
        self.facts.push(Global {
            name,
            imported: None,
            definitions: 0,
            mentioned: false,
            stable: true,
            dependents: Vec::new(),
        });
        self.values.len() as u32 - 1
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.number(name)
            .is_some_and(|number| self.facts[number as usize].definitions > 0)
    }

    /// Those that the program has defined or may have assigned, with their values. None is private.
    pub fn defined(&self) -> impl Iterator<Item = (&str, Value)> {
        let all = self.facts.iter().zip(self.values.iter().map(Cell::get));
        all.filter(|&(global, value)| {
            value != Value::ABSENT
                && (global.definitions > 0 || !global.stable)
                && self.private_number(&global.name).is_none()
        })
        .map(|(global, value)| (&*global.name, value))
    }
}

impl Compiler {
    /// The number of a global, which has the library's value until the program defines it.
    pub fn global(&mut self, runtime: &mut Runtime, name: &str) -> u32 {
        let number = self.global_to_define(name);
        let facts = &mut self.globals.facts[number as usize];
        if !std::mem::replace(&mut facts.mentioned, true)
            && facts.definitions == 0
            && let Some(value) = match facts.imported.clone() {
                Some(definition) => self.imported_value(runtime, &definition),
                None => self.public_value(runtime, name),
            }
        {
            self.globals.values[number as usize].set(value);
        }
        number
    }

    /// Gives a global the value of one of the library's definitions, unless the program defines it.
    pub fn import(&mut self, runtime: &mut Runtime, name: &str, definition: Name) {
        let number = self.global_to_define(name);
        let facts = &mut self.globals.facts[number as usize];
        facts.imported = Some(definition);
        if std::mem::take(&mut facts.mentioned) {
            self.stale.append(&mut facts.dependents);
            self.global(runtime, name);
            self.redirect_stale(runtime);
        }
    }

    /// Leaves the library alone, so that defining `count` does not compile the library's.
    pub(super) fn global_to_define(&mut self, name: &str) -> u32 {
        self.globals.number(name).unwrap_or_else(|| {
            let name = Name::from(name);
            let number = self.globals.add(name.clone());
            self.globals.numbers.insert(name, number);
            number
        })
    }

    pub fn define(&mut self, runtime: &mut Runtime, global: u32, value: Value) {
        self.globals.values[global as usize].set(value);
        let facts = &mut self.globals.facts[global as usize];
        facts.definitions = facts.definitions.saturating_add(1);
        facts.stable &= facts.definitions < STABLE_DEFINITIONS;
        self.stale.append(&mut facts.dependents);
        self.redirect_stale(runtime);
    }

    /// Lets a global be assigned through a location, which no text could tell.
    pub fn unsettle_now(&mut self, runtime: &mut Runtime, global: u32) {
        self.unsettle(global);
        self.redirect_stale(runtime);
    }

    /// Notes that some code assigns a global. Its dependents are redirected before that runs.
    pub(super) fn unsettle(&mut self, global: u32) {
        let facts = &mut self.globals.facts[global as usize];
        facts.stable = false;
        self.stale.append(&mut facts.dependents);
    }
}
