//! What each identifier means inside a top-level form.
//!
//! Each identifier has a stack of its local bindings, so a look-up does not depend on
//! how deep the text nests. A macro's scope always encloses its uses, so the number of
//! scopes around its definition, and its module, are all that its aliases need to remember.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::form::Identifier;
use super::globals::ModuleId;
use super::keywords::Keyword;
use super::macros::Macro;
use crate::{Name, Variable};

/// How many scopes are open. The top level is 0.
pub(super) type Level = usize;

pub(super) type ScopeId = usize;

/// Where a macro was defined.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub level: Level,
    pub module: ModuleId,
}

#[derive(Clone)]
pub(super) enum Meaning {
    Local(Variable),
    Free(Name),
    Keyword(&'static Keyword),
    Macro(Rc<Macro>),
}

#[derive(Default)]
pub(super) struct Scopes {
    bindings: FxHashMap<Identifier, Vec<(Level, Meaning)>>,
    open: Vec<ScopeId>,
    /// Closed ones too, since a part that waits for an answer returns to its scope.
    all: Vec<Scope>,
}

struct Scope {
    around: Option<ScopeId>,
    level: Level,
    bound: Vec<(Identifier, Meaning)>,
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

    pub fn current(&self) -> Option<ScopeId> {
        self.open.last().copied()
    }

    pub fn enter(&mut self) {
        self.all.push(Scope {
            around: self.current(),
            level: self.level() + 1,
            bound: Vec::new(),
        });
        self.open.push(self.all.len() - 1);
    }

    /// Closes every scope above `level`.
    pub fn leave_to(&mut self, level: Level) {
        for scope in self.open.drain(level..) {
            for (identifier, _) in &self.all[scope].bound {
                if let Some(stack) = self.bindings.get_mut(identifier) {
                    stack.pop();
                    if stack.is_empty() {
                        self.bindings.remove(identifier);
                    }
                }
            }
        }
    }

    /// Makes a scope the innermost again. The open scopes that lie around it stay as they are.
    pub fn return_to(&mut self, target: Option<ScopeId>) {
        let closed: Vec<ScopeId> = std::iter::successors(target, |&scope| self.all[scope].around)
            .take_while(|&scope| self.open.get(self.all[scope].level - 1) != Some(&scope))
            .collect();
        self.leave_to(target.map_or(0, |scope| self.all[scope].level) - closed.len());
        for scope in closed.into_iter().rev() {
            self.open.push(scope);
            let Scope { level, bound, .. } = &self.all[scope];
            for (identifier, meaning) in bound {
                let stack = self.bindings.entry(identifier.clone()).or_default();
                stack.push((*level, meaning.clone()));
            }
        }
    }

    /// Binds in the innermost scope.
    pub fn bind(&mut self, identifier: &Identifier, meaning: Meaning) {
        if let Some(scope) = self.current() {
            let scope = &mut self.all[scope];
            scope.bound.push((identifier.clone(), meaning.clone()));
            let stack = self.bindings.entry(identifier.clone()).or_default();
            stack.push((scope.level, meaning));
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
            level = level.min(alias.site.level);
            identifier.alias = alias.earlier.clone();
        }
    }
}
