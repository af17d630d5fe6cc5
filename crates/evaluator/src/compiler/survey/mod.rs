//! A look at the whole program before any of it is compiled, so that it pays only for what it uses.
//!
//! Closures copy their variables, and calls pass no environment. A continuation, a location or a
//! caller's variable needs more, also of code that was compiled before the form that asks for it.

mod changes;
mod walk;

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use thunklab_syntax::{Declaration, Dialect, Expander, Expr, Name, Source};

use super::DynamicNames;
use super::forms::usual_passing;
use crate::sources::Sources;
use crate::{Constructors, Definitions, Detail, Effect, Pairs, Passing, Scope, Strategy};

pub(crate) struct Survey<'a> {
    strategy: &'a dyn Strategy,
    dialect: Dialect,
    ways: FxHashSet<Passing>,
    /// Some procedure sees its caller's variables, as a `mu` does.
    has_dynamic: bool,
    is_lazy_racket: bool,
    /// More code may come than has been seen.
    is_open: bool,
    /// The free names, and the library's that derived forms use.
    mentioned: FxHashSet<Name>,
    bound: FxHashSet<Name>,
    /// Every name that is used, in order, and those that are used outside the procedure that binds them.
    used: Vec<Name>,
    seen: FxHashSet<Name>,
    used_outside: FxHashSet<Name>,
    assigned: FxHashSet<Name>,
    /// By a definition that could fail.
    defined: Vec<Name>,
    changes: changes::Changes,
}

/// What a run is compiled for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Needs {
    pub locations: Locations,
    /// Some parameter is passed as text.
    pub macros: bool,
    /// Some call extends its caller's environment.
    pub callers: bool,
    /// A continuation could run an inner definition again, so that needs a cell.
    pub reentry: bool,
    /// It is in `#lang lazy`.
    pub lazy_racket: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Locations {
    /// No parameter takes one.
    None,
    /// Nothing can change one that is passed, so its value does as well, with the same counts.
    Unchanging,
    Passed,
}

/// The names that the program gives a value, or another one.
pub(crate) struct ChangingNames {
    assigned: FxHashSet<Name>,
    defined: FxHashSet<Name>,
    mentioned: FxHashSet<Name>,
    is_open: bool,
    is_stateless: OnceCell<bool>,
    /// The program mentions a procedure that changes data.
    pub writes: bool,
}

impl ChangingNames {
    /// In the text that has been seen.
    pub fn is_assigned(&self, name: &str) -> bool {
        self.assigned.contains(name)
    }

    pub fn is_defined(&self, global: &str) -> bool {
        self.is_assigned(global) || self.defined.contains(global)
    }

    pub fn may_be_assigned(&self, name: &str) -> bool {
        self.is_open || self.is_assigned(name)
    }

    /// Whether an expression does the same each time that one form evaluates it.
    pub fn is_stateless(&self) -> bool {
        *self.is_stateless.get_or_init(|| {
            let mut effects = self.mentioned.iter().flat_map(|name| Effect::all_of(name));
            !self.is_open
                && self.assigned.is_empty()
                && effects.all(|effect| matches!(effect, Effect::Prints | Effect::Raises))
        })
    }

    pub fn may_be_defined(&self, global: &str) -> bool {
        self.is_open || self.is_defined(global)
    }
}

impl<'a> Survey<'a> {
    pub fn new(strategy: &'a dyn Strategy, dialect: Dialect, program: &[Arc<Source>]) -> Self {
        let is_lazy = |source: &Arc<Source>| Dialect::is_lazy_racket(source.text());
        Self {
            strategy,
            dialect,
            ways: FxHashSet::default(),
            has_dynamic: false,
            is_lazy_racket: dialect == Dialect::Racket && program.iter().any(is_lazy),
            is_open: false,
            mentioned: FxHashSet::default(),
            bound: FxHashSet::default(),
            used: Vec::new(),
            seen: FxHashSet::default(),
            used_outside: FxHashSet::default(),
            assigned: FxHashSet::default(),
            defined: Vec::new(),
            changes: changes::Changes::default(),
        }
    }

    pub fn add(&mut self, form: &Expr, sources: &Sources) {
        walk::Walk::new(self, sources).visit(form);
    }

    /// Whether the forms so far can run code that is not in them.
    pub fn evaluates(&self) -> bool {
        self.mentions(Effect::Evaluates)
    }

    /// Allows for unseen code that is made of the words in these texts.
    pub fn open<'t>(&mut self, texts: impl Iterator<Item = &'t str>) {
        self.is_open = true;
        self.ways.insert(usual_passing(self.strategy, None));
        for text in texts {
            self.has_dynamic |= text.contains("(mu ") && !self.changes.defines("mu");
            let words = Declaration::WORDS.into_iter();
            let declared = words.filter(|(word, _)| text.contains(word));
            self.ways
                .extend(declared.map(|(_, it)| usual_passing(self.strategy, Some(it))));
        }
    }

    fn mentions(&self, effect: Effect) -> bool {
        let mut names = self.mentioned.iter();
        names.any(|name| Effect::declared_by(name) == Some(effect))
    }

    pub fn needs(&self, detail: Detail) -> Needs {
        let macros = self.ways.contains(&Passing::Text);
        let callers = macros || self.has_dynamic || self.strategy.scope() != Scope::Lexical;
        // `guard` captures a continuation too, but returns to it only once.
        let reentry = self.is_open || self.mentions(Effect::Jumps);
        // By value, and not by reference, a thunk is forced and a procedure is bound deeply.
        let strict = [Passing::Value, Passing::Reference, Passing::ValueResult];
        let is_unchanging = || {
            detail == Detail::Nothing
                && !self.is_open
                && self.strategy.scope() != Scope::Deep
                && self.strategy.pairs() == Pairs::Strict
                && self.strategy.constructors() == Constructors::Strict
                && self.strategy.definitions() == Definitions::Strict
                && self.ways.iter().all(|way| strict.contains(way))
                && !self.may_change_a_location(callers, reentry)
        };
        let locations = match self.ways.iter().any(|way| way.takes_location()) {
            false => Locations::None,
            true if is_unchanging() => Locations::Unchanging,
            true => Locations::Passed,
        };
        Needs {
            locations,
            macros,
            callers,
            reentry,
            lazy_racket: self.is_lazy_racket,
        }
    }

    pub fn changing_names(&self) -> ChangingNames {
        ChangingNames {
            assigned: self.assigned.clone(),
            defined: self.changes.globals.clone(),
            mentioned: self.mentioned.clone(),
            is_stateless: OnceCell::new(),
            is_open: self.is_open,
            writes: self.is_lazy_racket
                && (self.mentioned.iter()).any(|it| Effect::all_of(it).contains(&Effect::Writes)),
        }
    }

    pub fn dynamic_names(self, needs: Needs, detail: Detail) -> DynamicNames {
        if !needs.callers {
            return DynamicNames::default();
        }
        // Should the definition of a keyword's name fail, later forms would expand otherwise.
        let keywords = Expander::new(self.dialect);
        let may_differ = self.defined.iter().any(|name| keywords.is_keyword(name));
        if self.is_open || may_differ || detail == Detail::Everything {
            return DynamicNames::all();
        }
        let names = self.used.into_iter().filter(|name| {
            self.bound.contains(name) && (needs.macros || self.used_outside.contains(name))
        });
        DynamicNames::only(names, self.assigned)
    }
}

impl Needs {
    pub fn covers(self, other: Self) -> bool {
        self.locations >= other.locations
            && self.macros >= other.macros
            && self.callers >= other.callers
            && self.lazy_racket >= other.lazy_racket
    }
}
