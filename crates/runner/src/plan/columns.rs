//! Checks a list of `metrics`: the plain ones, and the formulas of derived columns.

use std::collections::BTreeSet;

use thunklab_evaluator::{Interpreter, Options};
use thunklab_syntax::nearest;

use super::Planner;
use crate::design::{Case, Derived};
use crate::formula::Formula;
use crate::manifest::{KeyPath, Listed, Metrics};
use crate::metric::Metric;

/// What one list asks for.
#[derive(Clone, Default)]
pub(super) struct Columns {
    pub metrics: Vec<Metric>,
    /// Each with the place of its formula.
    pub derived: Vec<(Derived, KeyPath)>,
}

impl Planner<'_> {
    pub(super) fn columns(&mut self, Metrics(list): &Metrics, at: &KeyPath) -> Columns {
        let mut columns = Columns::default();
        for (index, listed) in list.iter().enumerate() {
            let at = at.index(index);
            let (name, text) = match listed {
                Listed::Text(name) if !is_formula(name) => {
                    match self.metric(name, &at) {
                        Some(metric) if columns.metrics.contains(&metric) => self.twice(name, &at),
                        metric => columns.metrics.extend(metric),
                    }
                    continue;
                }
                Listed::Text(text) => (text, text),
                Listed::Named(named) => (&named.name, &named.formula),
            };
            let Some(derived) = self.derived(name, text, &at) else {
                continue;
            };
            match columns.derived.iter().any(|it| it.0.name == derived.name) {
                true => self.twice(&derived.name, &at),
                false => {
                    self.check_name(&derived, &at);
                    columns.derived.push((derived, at.key("formula")));
                }
            }
        }
        columns
    }

    fn twice(&mut self, name: &str, at: &KeyPath) {
        self.document
            .fault(at, format!("the metric `{name}` is listed twice"));
    }

    fn derived(&mut self, name: &str, text: &str, at: &KeyPath) -> Option<Derived> {
        let at = at.key("formula");
        let formula = match Formula::try_from(text.to_owned()) {
            Ok(formula) => formula,
            Err(why) => {
                let hint = "a formula is arithmetic such as `forces / (n + 1)`".to_owned();
                let message = format!("cannot read this formula: {why}");
                self.document.fault(&at, message).hints = vec![hint];
                return None;
            }
        };
        for metric in formula.metrics() {
            if let Metric::Primitive(primitive) = metric {
                self.check_primitive(primitive, &at);
            }
        }
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
        Some(Derived { name, formula })
    }

    /// A name heads one column of `table.csv` and one mean, so it means one thing in all cases.
    fn check_name(&mut self, derived: &Derived, at: &KeyPath) {
        let (name, at) = (&derived.name, at.key("name"));
        if name.is_empty() {
            self.document.fault(&at, "this column's name is empty");
        } else if !is_formula(name) && Metric::named(name).is_some() {
            let message = format!("`{name}` is a metric, so a formula needs another name");
            self.document.fault(&at, message);
        }
        let first = (self.formulas.entry(name.clone()))
            .or_insert_with(|| (derived.formula.clone(), at.clone()));
        if first.0 != derived.formula {
            let message = format!("`{name}` is the name of another formula");
            self.document.repeated(&at, &first.1, message);
        }
    }

    /// The names in a formula can be checked only against a case's sweep.
    pub(super) fn check_variables(&mut self, case: &Case, at: &KeyPath, columns: &Columns) {
        if self.document.lost_within(&at.key("sweep")) {
            return;
        }
        for (Derived { formula, .. }, at) in &columns.derived {
            for name in formula.variables() {
                match case.sweep.0.get(name) {
                    None => self.unknown_name(name, case, at),
                    Some(values) if values.iter().all(|it| it.number().is_some()) => {}
                    Some(_) => {
                        let message = format!(
                            "a formula needs numbers, and the case `{}` gives `{name}` other values",
                            case.name
                        );
                        self.document.fault(at, message);
                    }
                }
            }
            let names = formula.metrics().map(Metric::to_string);
            for name in names.filter(|name| case.sweep.0.contains_key(name)) {
                let message = format!("`{name}` is both a metric and a swept variable");
                let hint = format!("write `|{name}|` for the variable, or rename it");
                self.document.fault(at, message).hints = vec![hint];
            }
        }
    }

    fn unknown_name(&mut self, name: &str, case: &Case, at: &KeyPath) {
        let cases = &self.manifest.case;
        if cases.iter().any(|other| other.sweep.contains_key(name)) {
            let message = format!("the case `{}` does not sweep `{name}`", case.name);
            let hint = "give that case its own `metrics`, without this formula".to_owned();
            self.document.fault(at, message).hints = vec![hint];
            return;
        }
        // The same for every case, so that a formula which they share gets one fault.
        let swept = cases.iter().flat_map(|it| it.sweep.keys());
        let swept: BTreeSet<&str> = swept.map(String::as_str).collect();
        let valid = [metric_names(), swept.into_iter().collect()].concat();
        if name.split_once('-').is_some_and(|it| valid.contains(&it.0)) {
            let hint = "a name may hold `-`, so put spaces around a minus sign".to_owned();
            let message = format!("unknown metric or variable `{name}`");
            self.document.fault(at, message).hints = vec![hint];
        } else {
            self.document
                .unknown(at, "metric or variable", name, &valid);
        }
    }

    pub(super) fn metric(&mut self, name: &str, at: &KeyPath) -> Option<Metric> {
        let metric = Metric::named(name);
        match &metric {
            None => self.document.unknown(at, "metric", name, &metric_names()),
            Some(Metric::Primitive(primitive)) => self.check_primitive(primitive, at),
            Some(_) => {}
        }
        metric
    }

    /// A mistyped primitive would count 0 for ever.
    fn check_primitive(&mut self, name: &str, at: &KeyPath) {
        let Some(any) = self.catalog.presets().pop() else {
            return;
        };
        let names = || {
            Interpreter::interactive(any.strategy(), Box::new(()), Options::default(), &[]).names()
        };
        let library = self.library.get_or_insert_with(names);
        let is_known = |name: &str| library.iter().any(|known| known == name);
        if is_known(name) {
            return;
        }
        let mut operators = name.match_indices(['+', '*', '/', '^']);
        let near = nearest(name, library.iter().map(String::as_str));
        let hint = match near.first() {
            _ if operators.any(|(at, _)| is_known(&name[..at])) => {
                "in a formula, put a space after a primitive's name".to_owned()
            }
            Some(near) => format!("did you mean `{near}`?"),
            None => "a program's own procedures are counted together, in `calls`".to_owned(),
        };
        self.document
            .fault(at, format!("unknown primitive `{name}`"))
            .hints = vec![hint];
    }
}

fn metric_names() -> Vec<&'static str> {
    [Metric::names(), vec!["primitives.NAME"]].concat()
}

/// Anything but one name, which is a metric's or a slip.
fn is_formula(text: &str) -> bool {
    let is_spaced = text
        .trim()
        .contains(|c: char| c.is_whitespace() || "()".contains(c));
    let starts_with_metric = || {
        text.split_once('-')
            .is_some_and(|it| Metric::named(it.0).is_some())
    };
    is_spaced
        || Metric::named(text).is_none()
            && (text.contains(['+', '*', '/', '^']) || starts_with_metric())
}
