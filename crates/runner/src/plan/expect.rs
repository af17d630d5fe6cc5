//! Checks one `[[case.expect]]`. An expectation that could never fail is a fault.

use std::collections::BTreeMap;

use super::Planner;
use crate::design::Case;
use crate::expectation::Expectation;
use crate::growth::{Class, FEWEST_POINTS};
use crate::manifest::{Dotted, Expect, KeyPath, Names, error_names, limit_names};
use crate::metric::Metric;
use crate::sweep::{Point, Positions, Sweep};

/// How many of a sweep's values a hint lists.
const LISTED_VALUES: usize = 12;

impl Planner<'_> {
    pub(super) fn expectation(
        &mut self,
        written: &Expect,
        case: &Case,
        positions: &Positions,
        case_at: &KeyPath,
        index: usize,
    ) -> Expectation {
        let at = &case_at.key("expect").index(index);
        let texts = match &written.strategy {
            None => &[],
            Some(Names::One(text)) => std::slice::from_ref(text),
            Some(Names::Several(texts)) if texts.is_empty() => {
                self.document.fault(
                    &at.key("strategy"),
                    "an empty list of strategies matches no cell",
                );
                texts
            }
            Some(Names::Several(texts)) => &texts[..],
        };
        let member = |(index, text): (usize, &String)| {
            self.member(text, &case.strategies, &at.key("strategy").index(index))
        };
        let strategies = texts.iter().enumerate().filter_map(member).collect();
        if !self.document.lost_within(&case_at.key("sweep")) {
            self.check_point(&written.at, positions, &at.key("where"));
            if !written.growth.is_empty() {
                self.check_axis(&written.at, &case.sweep, &at.key("growth"), case_at);
            }
        }
        for (key, typed, valid) in [
            ("error", &written.error, error_names()),
            ("limit", &written.limit, limit_names()),
        ] {
            if let Some(typed) = typed.as_deref().filter(|typed| !valid.contains(typed)) {
                self.document.unknown(&at.key(key), key, typed, &valid);
            }
        }
        let counts = self.by_count(&written.counts, &at.key("counts"));
        let growth = self.by_count(&written.growth, &at.key("growth"));
        let expectation = Expectation {
            line: self.document.line(at),
            strategies,
            at: written.at.clone(),
            values: written.values.clone(),
            value: written.value.clone(),
            output: written.output.clone(),
            error: written.error.clone(),
            limit: written.limit.clone(),
            counts: counts
                .into_iter()
                .map(|(metric, &count, _)| (metric, count))
                .collect(),
            growth: growth
                .into_iter()
                .filter_map(|(metric, name, at)| Some((metric, self.class(name, &at)?)))
                .collect(),
        };
        let texts = [
            &written.value,
            &written.output,
            &written.error,
            &written.limit,
        ];
        if texts.iter().all(|text| text.is_none())
            && written.values.is_none()
            && written.counts.is_empty()
            && written.growth.is_empty()
        {
            let message = "this expects nothing: give `values`, `value`, `output`, `error`, `limit`, `counts` or `growth`";
            self.document.lack(at, at, message);
        }
        expectation
    }

    fn check_point(&mut self, point: &Point, positions: &Positions, at: &KeyPath) {
        let sweep = positions.sweep;
        for (name, value) in point {
            let (message, hint) = match sweep.0.get(name) {
                Some(values) if values.is_empty() || positions.of(name, value).is_some() => {
                    continue;
                }
                Some(values) => {
                    let mut listed: Vec<String> = values
                        .iter()
                        .take(LISTED_VALUES)
                        .map(ToString::to_string)
                        .collect();
                    listed.extend((values.len() > LISTED_VALUES).then(|| "…".to_owned()));
                    (
                        format!("`{name}` is never {value}"),
                        format!("it takes: {}", listed.join(", ")),
                    )
                }
                None if sweep.is_empty() => (
                    format!("`{name}` is not swept"),
                    "this case has no `sweep`".to_owned(),
                ),
                None => {
                    let names: Vec<&str> = sweep.0.keys().map(String::as_str).collect();
                    (
                        format!("`{name}` is not swept"),
                        format!("the sweep has: {}", names.join(", ")),
                    )
                }
            };
            self.document
                .fault(
                    &at.key(name),
                    format!("this expectation matches no cell: {message}"),
                )
                .hints = vec![hint];
        }
    }

    fn check_axis(&mut self, fixed: &Point, sweep: &Sweep, at: &KeyPath, case_at: &KeyPath) {
        let is_usable = |axis: &str| sweep.is_whole(axis) && sweep.0[axis].len() >= FEWEST_POINTS;
        if !sweep.axis(fixed).is_some_and(is_usable) && sweep.size() > 0 {
            let message = format!(
                "`growth` needs a sweep over at least {FEWEST_POINTS} whole numbers that `where` leaves free"
            );
            self.document.lack(at, case_at, message);
        }
    }

    /// The entries of a table whose keys are counts, each with its place.
    fn by_count<'w, T>(
        &mut self,
        written: &'w BTreeMap<String, Dotted<T>>,
        at: &KeyPath,
    ) -> Vec<(Metric, &'w T, KeyPath)> {
        let mut entries = Vec::new();
        for (key, entry) in written {
            match entry {
                Dotted::Plain(value) => entries.push((key.clone(), value, at.key(key))),
                Dotted::Nested(inner) => {
                    entries.extend(inner.iter().map(|(name, value)| {
                        (format!("{key}.{name}"), value, at.key(key).key(name))
                    }));
                }
            }
        }
        let resolved = |(name, value, at): (String, &'w T, KeyPath)| {
            let metric = self.metric(&name, &at)?;
            if !metric.is_count() {
                self.document.fault(
                    &at,
                    format!("`{name}` depends on the machine, so nothing can be expected of it"),
                );
            }
            Some((metric, value, at))
        };
        entries.into_iter().filter_map(resolved).collect()
    }

    fn class(&mut self, name: &str, at: &KeyPath) -> Option<Class> {
        let class = Class::ALL.into_iter().find(|class| class.name() == name);
        if class.is_none() {
            self.document
                .unknown(at, "class of growth", name, &Class::ALL.map(Class::name));
        }
        class
    }
}
