//! The names in a manifest that stand for strategies.

use std::collections::BTreeSet;

use thunklab_evaluator::NamedStrategy;
use thunklab_strategies::told_apart;

use super::Planner;
use crate::manifest::KeyPath;

impl Planner<'_> {
    /// Names the strategies of all the lists at once, since a name depends on the others.
    /// What cannot be resolved is left for its own list to find fault with.
    pub(super) fn name_strategies(&mut self, defaults: &[String]) {
        let of_cases = self
            .manifest
            .case
            .iter()
            .flat_map(|case| case.strategies.iter().flatten());
        let texts: BTreeSet<&String> = defaults.iter().chain(of_cases).collect();
        let resolved = |text| Some((text, self.catalog.resolve_in(text, self.folder).ok()?));
        let found: Vec<_> = texts
            .into_iter()
            .map(String::as_str)
            .filter_map(resolved)
            .collect();
        for ((text, own), named) in found.iter().zip(told_apart(&found)) {
            let name = named.name().to_owned();
            let known = self.strategies.entry(name.clone()).or_insert(named);
            if known.settings() == own.settings() {
                self.listed.insert((*text).to_owned(), (own.clone(), name));
            }
        }
    }

    /// The strategies that a case is to run under, by their names in tables.
    pub(super) fn strategy_list(&mut self, texts: &[String], at: &KeyPath) -> Vec<String> {
        if texts.is_empty() {
            self.document.fault(at, "this list of strategies is empty");
        }
        let mut names = Vec::new();
        for (index, text) in texts.iter().enumerate() {
            let at = at.index(index);
            match self.listed.get(text) {
                Some((_, name)) if names.contains(name) => {
                    self.document
                        .fault(&at, format!("the strategy `{name}` is listed twice"));
                }
                Some((_, name)) => names.push(name.clone()),
                None => {
                    if self.strategy(text, &at).is_some() {
                        self.document
                            .fault(&at, "another strategy has this one's name; rename a file");
                    }
                }
            }
        }
        names
    }

    /// Adds the caller's strategies to those of a case.
    pub(super) fn add_strategies(&mut self, names: &mut Vec<String>) {
        for added in &self.overrides.with {
            // One that has the name of another in the manifest gets a mark, to tell them apart.
            let mut name = added.name().to_owned();
            let is_other = |it: &NamedStrategy| it.settings() != added.settings();
            while self.strategies.get(&name).is_some_and(is_other) {
                name.push('\'');
            }
            self.strategies.entry(name.clone()).or_insert(added.clone());
            if !names.contains(&name) {
                names.push(name);
            }
        }
    }

    /// The strategy that a baseline or an expectation means, by its name in tables.
    pub(super) fn strategy_name(&mut self, text: &str, at: &KeyPath) -> Option<String> {
        // A strategy from a file goes by the file's stem in tables, so it may here too.
        if self.strategies.contains_key(text) {
            return Some(text.to_owned());
        }
        let meant = self.strategy(text, at)?;
        let is_meant = |(own, _): &&(NamedStrategy, String)| {
            own.name() == meant.name() && own.settings() == meant.settings()
        };
        Some(match self.listed.values().find(is_meant) {
            Some((_, name)) => name.clone(),
            None if self.strategies.contains_key(meant.name()) => text.to_owned(),
            None => meant.name().to_owned(),
        })
    }

    fn strategy(&mut self, text: &str, at: &KeyPath) -> Option<NamedStrategy> {
        let found = self.catalog.resolve_in(text, self.folder);
        if let Err(error) = &found {
            let message = error.to_string();
            let mut lines = message.lines().map(str::to_owned);
            let first = lines.next().unwrap_or_default();
            self.document.fault(at, first).hints = lines.collect();
            self.lacks_strategy = true;
        }
        found.ok()
    }
}
