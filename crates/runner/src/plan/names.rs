//! The names in a manifest that stand for strategies and metrics.

use thunklab_evaluator::{Interpreter, NamedStrategy, Options};
use thunklab_syntax::nearest;

use super::Planner;
use crate::manifest::{At, Metrics};
use crate::metric::Metric;

impl Planner<'_> {
    /// The strategies that a case is to run under, by their own names.
    pub(super) fn strategy_list(&mut self, texts: &[String], at: &At) -> Vec<String> {
        if texts.is_empty() {
            self.document.fault(at, "this list of strategies is empty");
        }
        let mut names = Vec::new();
        for (index, text) in texts.iter().enumerate() {
            let Some(strategy) = self.strategy(text, &at.index(index)) else {
                continue;
            };
            let name = strategy.name().to_owned();
            if names.contains(&name) {
                self.document.fault(
                    &at.index(index),
                    format!("the strategy `{name}` is listed twice"),
                );
            } else {
                self.strategies.insert(name.clone(), strategy);
                names.push(name);
            }
        }
        names
    }

    /// The strategy that a baseline or an expectation means, by its own name.
    pub(super) fn strategy_name(&mut self, text: &str, at: &At) -> Option<String> {
        // A strategy from a file goes by the file's stem in tables, so it may here too.
        if self.strategies.contains_key(text) {
            return Some(text.to_owned());
        }
        self.strategy(text, at)
            .map(|strategy| strategy.name().to_owned())
    }

    fn strategy(&mut self, text: &str, at: &At) -> Option<NamedStrategy> {
        match self.catalog.resolve_in(text, self.folder) {
            Ok(found) => {
                // Two files may have one stem. Then the later goes by its path.
                let clashes = self
                    .strategies
                    .get(found.name())
                    .is_some_and(|known| known.settings() != found.settings());
                if clashes && text == found.name() {
                    self.document.fault(
                        at,
                        format!("a strategy file is already called `{text}`; rename that file"),
                    );
                }
                Some(if clashes { found.renamed(text) } else { found })
            }
            Err(error) => {
                let message = error.to_string();
                let mut lines = message.lines().map(str::to_owned);
                let first = lines.next().unwrap_or_default();
                self.document.fault(at, first).hints = lines.collect();
                self.lacks_strategy = true;
                None
            }
        }
    }

    pub(super) fn metric_list(&mut self, Metrics(names): &Metrics, at: &At) -> Vec<Metric> {
        let mut metrics = Vec::new();
        for (index, name) in names.iter().enumerate() {
            match self.metric(name, &at.index(index)) {
                Some(metric) if metrics.contains(&metric) => {
                    self.document.fault(
                        &at.index(index),
                        format!("the metric `{name}` is listed twice"),
                    );
                }
                metric => metrics.extend(metric),
            }
        }
        metrics
    }

    pub(super) fn metric(&mut self, name: &str, at: &At) -> Option<Metric> {
        let metric = Metric::named(name);
        match &metric {
            None => self.document.unknown(
                at,
                "metric",
                name,
                &[Metric::names(), vec!["primitives.NAME"]].concat(),
            ),
            Some(Metric::Primitive(primitive)) => self.check_primitive(primitive, at),
            Some(_) => {}
        }
        metric
    }

    /// A mistyped primitive would count 0 for ever.
    fn check_primitive(&mut self, name: &str, at: &At) {
        let Some(any) = self.catalog.presets().pop() else {
            return;
        };
        let names =
            || Interpreter::interactive(any.strategy(), Box::new(()), Options::default()).names();
        let library = self.library.get_or_insert_with(names);
        if !library.iter().any(|known| known == name) {
            let near = nearest(name, library.iter().map(String::as_str));
            let guess = near.first().map(|near| format!("did you mean `{near}`?"));
            let hint = guess.unwrap_or(
                "a program's own procedures are counted together, in `calls`".to_owned(),
            );
            self.document
                .fault(at, format!("unknown primitive `{name}`"))
                .hints = vec![hint];
        }
    }
}
