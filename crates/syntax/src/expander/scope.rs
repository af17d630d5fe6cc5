//! What each identifier means at a place in the text.
//!
//! Each identifier has a stack of its local bindings, so a look-up does not depend on
//! how deep the text nests. A macro's scope always encloses its uses, so the number of
//! scopes around its definition is all that its aliases need to remember.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::form::Identifier;
use super::keywords::{self, Keyword};
use super::macros::Macro;
use crate::{Dialect, Name, Variable};

/// How many scopes are open. The top level is 0.
pub(super) type Level = usize;

#[derive(Clone)]
pub(super) enum Meaning {
    Local(Variable),
    Free(Name),
    Keyword(&'static Keyword),
    Macro(Rc<Macro>),
}

#[derive(Clone, Default)]
pub(super) struct Scopes {
    bindings: FxHashMap<Identifier, Vec<(Level, Meaning)>>,
    /// The identifiers that each open scope binds.
    open: Vec<Vec<Identifier>>,
}

/// What top-level forms have done to keywords. Plain variables leave no trace here.
#[derive(Clone)]
pub(super) struct Globals {
    dialect: Dialect,
    meanings: FxHashMap<Name, Meaning>,
    /// What a name meant until its latest definition hid that.
    hidden: FxHashMap<Name, Meaning>,
    used_earlier: FxHashSet<Name>,
    used_now: FxHashSet<Name>,
    /// What names meant before the current form, in case it turns out to be malformed.
    replaced: FxHashMap<Name, Meaning>,
}

impl Meaning {
    /// Whether it heads a special form. Words such as `else` do not.
    pub fn is_syntax(&self) -> bool {
        match self {
            Meaning::Keyword(keyword) => !keyword.is_auxiliary(),
            other => matches!(other, Meaning::Macro(_)),
        }
    }

    pub fn is(&self, other: &Meaning) -> bool {
        match (self, other) {
            (Meaning::Local(a), Meaning::Local(b)) => a.id == b.id,
            (Meaning::Free(a), Meaning::Free(b)) => a == b,
            (Meaning::Keyword(a), Meaning::Keyword(b)) => a.name == b.name,
            (Meaning::Macro(a), Meaning::Macro(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Scopes {
    pub fn level(&self) -> Level {
        self.open.len()
    }

    pub fn enter(&mut self) {
        self.open.push(Vec::new());
    }

    /// Closes every scope above `level`.
    pub fn leave_to(&mut self, level: Level) {
        for identifier in self.open.drain(level..).flatten() {
            if let Some(stack) = self.bindings.get_mut(&identifier) {
                stack.pop();
                if stack.is_empty() {
                    self.bindings.remove(&identifier);
                }
            }
        }
    }

    /// Binds in the innermost scope.
    pub fn bind(&mut self, identifier: &Identifier, meaning: Meaning) {
        let level = self.level();
        if let Some(scope) = self.open.last_mut() {
            scope.push(identifier.clone());
            self.bindings
                .entry(identifier.clone())
                .or_default()
                .push((level, meaning));
        }
    }

    pub fn innermost(&self, identifier: &Identifier) -> Option<&Meaning> {
        let (level, meaning) = self.bindings.get(identifier)?.last()?;
        (*level == self.level()).then_some(meaning)
    }

    /// The local meaning of an identifier, as seen from `level`.
    pub fn find(&self, identifier: &Identifier, mut level: Level) -> Option<&Meaning> {
        let mut identifier = identifier.clone();
        loop {
            if let Some(stack) = self.bindings.get(&identifier)
                && let Some((_, meaning)) =
                    stack[..stack.partition_point(|(at, _)| *at <= level)].last()
            {
                return Some(meaning);
            }
            let alias = identifier.alias.take()?;
            level = level.min(alias.level);
            identifier.alias = alias.earlier.clone();
        }
    }
}

impl Globals {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            meanings: FxHashMap::default(),
            hidden: FxHashMap::default(),
            used_earlier: FxHashSet::default(),
            used_now: FxHashSet::default(),
            replaced: FxHashMap::default(),
        }
    }

    pub fn meaning(&self, name: &Name) -> Meaning {
        let keyword = || keywords::find(name, self.dialect).map(Meaning::Keyword);
        let defined = self.meanings.get(name).cloned();
        defined
            .or_else(keyword)
            .unwrap_or_else(|| Meaning::Free(name.clone()))
    }

    /// The names that head special forms now, sorted.
    pub fn keywords(&self) -> Vec<String> {
        let built_in = keywords::all().map(|keyword| Name::from(keyword.name));
        let names = built_in.chain(self.meanings.keys().cloned());
        let mut names: Vec<String> = names
            .filter(|name| self.meaning(name).is_syntax())
            .map(|name| name.to_string())
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    pub fn note_use(&mut self, name: &Name) {
        if !self.used_earlier.contains(name) {
            self.used_now.insert(name.clone());
        }
    }

    /// Makes a name a variable. True if that hides a keyword that an earlier form used.
    pub fn define_variable(&mut self, name: &Name) -> bool {
        let before = self.meaning(name);
        if matches!(before, Meaning::Free(_)) {
            // A form may define a name twice, and must still be able to take it back.
            if !self.replaced.contains_key(name) {
                self.hidden.remove(name);
            }
            return false;
        }
        self.define(name, Meaning::Free(name.clone()));
        self.hidden.insert(name.clone(), before);
        self.used_earlier.contains(name)
    }

    pub fn define(&mut self, name: &Name, meaning: Meaning) {
        let before = self.meaning(name);
        self.replaced.entry(name.clone()).or_insert(before);
        self.hidden.remove(name);
        self.meanings.insert(name.clone(), meaning);
    }

    pub fn restore(&mut self, name: &str) {
        if let Some((name, meaning)) = self.hidden.remove_entry(name) {
            self.meanings.insert(name, meaning);
        }
    }

    pub fn keep_form(&mut self) {
        self.replaced = FxHashMap::default();
        self.used_earlier.extend(std::mem::take(&mut self.used_now));
    }

    pub fn undo_form(&mut self) {
        self.used_now = FxHashSet::default();
        for (name, meaning) in std::mem::take(&mut self.replaced) {
            self.hidden.remove(&name);
            self.meanings.insert(name, meaning);
        }
    }
}
