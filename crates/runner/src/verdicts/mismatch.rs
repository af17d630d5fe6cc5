//! Where one row is not what was expected, in words.

use thunklab_run::FormRecord;
use thunklab_text::shorten;

use super::Judge;
use crate::design::{Case, Measure, RUN};
use crate::expectation::Expectation;
use crate::row::{Row, output, values};

/// How many characters of a value a message quotes.
const QUOTED: usize = 120;

/// What was expected, and what was found.
pub(super) type Mismatch = (String, String);

impl Judge<'_> {
    pub(super) fn mismatches(&self, expected: &Expectation, row: &Row) -> Vec<Mismatch> {
        let setup = &self.case.setup;
        let measures_run = setup.measure == Measure::Run;
        // A student's own test calls neither meet an expectation nor spoil it.
        let is_left_out = |file| self.is_grading && measures_run && file == &setup.program.file;
        let forms = || row.forms.iter().filter(|form| !is_left_out(&form.file));
        // Where `run` alone is measured, `values` and `output` may be about it alone.
        let either = |holds: &dyn Fn(Vec<&FormRecord>) -> bool| {
            let run = forms().filter(|form| form.file == RUN);
            holds(forms().collect()) || (measures_run && holds(run.collect()))
        };
        let mut found = Vec::new();
        if let Some(wanted) = &expected.values
            && !either(&|forms| *wanted == values(forms))
        {
            let listed = |values: String| match values.is_empty() {
                true => "no value".to_owned(),
                false => shorten(&values, QUOTED),
            };
            let given = listed(values(forms()).join("; ")) + &after_failure(row);
            found.push((listed(wanted.join("; ")), given));
        }
        found.extend((expected.value.as_ref()).and_then(|it| wrong_value(it, self.case, row)));
        if let Some(wanted) = &expected.output
            && !either(&|forms| *wanted == output(forms))
        {
            let quoted = |text: &str| format!("\"{}\"", shorten(text, QUOTED));
            let given = quoted(&output(forms())) + &after_failure(row);
            found.push((format!("the output {}", quoted(wanted)), given));
        }
        if let Some(kind) = &expected.error
            && !forms().any(|form| form.error.as_ref().is_some_and(|it| it.kind.name() == kind))
        {
            let given = first_failure(forms()).unwrap_or("no error".into());
            found.push((format!("the error {kind}"), given));
        }
        if let Some(name) = &expected.limit
            && !forms().any(|form| form.limit.is_some_and(|it| it.name() == name))
        {
            let given = first_failure(forms()).unwrap_or("that it finished".into());
            found.push((format!("the {name} limit"), given));
        }
        for (metric, &wanted) in &expected.counts {
            let count = row.count(metric);
            if count != Some(wanted) {
                let given = count.map_or("no counts".into(), |it| it.to_string());
                found.push((format!("{metric} = {wanted}"), given + &after_failure(row)));
            }
        }
        found
    }
}

fn wrong_value(value: &str, case: &Case, row: &Row) -> Option<Mismatch> {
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
    let cause = match found == first_failure(&row.forms) {
        true => String::new(),
        false => after_failure(row),
    };
    Some((
        shorten(value, QUOTED),
        found.unwrap_or("no value".into()) + &cause,
    ))
}

pub(crate) fn summary(form: &FormRecord) -> String {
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

fn first_failure<'a>(forms: impl IntoIterator<Item = &'a FormRecord>) -> Option<String> {
    let fails = |form: &&FormRecord| form.error.is_some() || form.limit.is_some();
    forms.into_iter().find(fails).map(summary)
}

fn after_failure(row: &Row) -> String {
    first_failure(&row.forms)
        .map(|failure| format!(", with {failure}"))
        .unwrap_or_default()
}
