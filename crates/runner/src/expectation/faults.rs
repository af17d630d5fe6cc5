//! Where one row is not what was expected, in words.

use thunklab_analysis::FormRecord;
use thunklab_analysis::text::shorten;

use super::Expectation;
use crate::design::{Case, RUN};
use crate::metric::Metric;
use crate::results::Row;

/// How many characters of a value a message quotes.
const QUOTED: usize = 120;

impl Expectation {
    pub(super) fn faults(&self, case: &Case, row: &Row) -> Vec<Fault> {
        let faults = [
            self.values.as_ref().and_then(|it| wrong_values(it, row)),
            self.value
                .as_ref()
                .and_then(|it| wrong_value(it, case, row)),
            self.output.as_ref().and_then(|it| wrong_output(it, row)),
            self.error.as_ref().and_then(|it| missing_error(it, row)),
            self.limit.as_ref().and_then(|it| missing_limit(it, row)),
        ];
        let counts = self
            .counts
            .iter()
            .map(|(metric, &count)| wrong_count(metric, count, row));
        faults.into_iter().chain(counts).flatten().collect()
    }
}

/// What was expected, and what was found.
pub(super) type Fault = (String, String);

fn wrong_values(values: &[String], row: &Row) -> Option<Fault> {
    let listed = |values: String| match values.is_empty() {
        true => "no value".to_owned(),
        false => shorten(&values, QUOTED),
    };
    let found = || listed(row.values().join("; ")) + &after_failure(row);
    (values != row.values()).then(|| (listed(values.join("; ")), found()))
}

fn wrong_value(value: &str, case: &Case, row: &Row) -> Option<Fault> {
    // A program that exits early must not have its own last form taken for `run`.
    let last = row
        .forms
        .last()
        .filter(|form| case.setup.run.is_none() || form.file == RUN);
    if last.and_then(|form| form.value.as_deref()) == Some(value) {
        return None;
    }
    let exited = row.forms.last().filter(|form| form.exit_code.is_some());
    let found = last.or(exited).map(summary).filter(|it| !it.is_empty());
    // An earlier failure is often the cause.
    let cause = match found == first_failure(row) {
        true => String::new(),
        false => after_failure(row),
    };
    Some((
        shorten(value, QUOTED),
        found.unwrap_or("no value".into()) + &cause,
    ))
}

fn wrong_output(output: &str, row: &Row) -> Option<Fault> {
    let quoted = |text: &str| format!("\"{}\"", shorten(text, QUOTED));
    let found = || quoted(&row.output()) + &after_failure(row);
    (output != row.output()).then(|| (format!("the output {}", quoted(output)), found()))
}

fn missing_error(kind: &str, row: &Row) -> Option<Fault> {
    let mut errors = row.forms.iter().filter_map(|form| form.error.as_ref());
    let found = || first_failure(row).unwrap_or("no error".into());
    (!errors.any(|error| error.kind.name() == kind)).then(|| (format!("the error {kind}"), found()))
}

fn missing_limit(name: &str, row: &Row) -> Option<Fault> {
    let mut limits = row.forms.iter().filter_map(|form| form.limit);
    let found = || first_failure(row).unwrap_or("that it finished".into());
    (!limits.any(|limit| limit.name() == name)).then(|| (format!("the {name} limit"), found()))
}

fn wrong_count(metric: &Metric, count: u64, row: &Row) -> Option<Fault> {
    let found = row.count(metric);
    let said = || found.map_or("no counts".into(), |it| it.to_string()) + &after_failure(row);
    (found != Some(count)).then(|| (format!("{metric} = {count}"), said()))
}

pub(super) fn summary(form: &FormRecord) -> String {
    match (&form.error, form.limit) {
        (Some(error), _) => {
            let message = shorten(&error.message, QUOTED);
            format!(
                "the error {} ({}:{}: {message})",
                error.kind.name(),
                error.file,
                error.line
            )
        }
        (_, Some(limit)) => format!("the {} limit ({})", limit.name(), limit.flag()),
        _ => shorten(&form.summary(), QUOTED),
    }
}

fn first_failure(row: &Row) -> Option<String> {
    row.forms
        .iter()
        .find(|form| form.error.is_some() || form.limit.is_some())
        .map(summary)
}

fn after_failure(row: &Row) -> String {
    first_failure(row)
        .map(|failure| format!(", with {failure}"))
        .unwrap_or_default()
}
