//! What a student is to write down: all that a run shows, line by line.

use thunklab_run::{FormStatus, Run};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Line {
    /// As `thunklab run` prints it.
    Printed(String),
    /// Our own words, as for an error.
    Remark(String),
}

/// A program that loops may print a megabyte, which no key has room for.
const MOST_LINES: usize = 40;

/// Output runs on from form to form, and a value has a line to itself.
pub(crate) fn answer(run: &Run) -> Vec<Line> {
    let (mut lines, mut output) = (Vec::new(), String::new());
    let flush = |lines: &mut Vec<Line>, output: &mut String| {
        lines.extend(output.lines().map(|line| Line::Printed(line.to_owned())));
        output.clear();
    };
    for form in &run.forms {
        output += &form.output;
        let last = match form.status {
            FormStatus::Ok => form.value.clone().map(Line::Printed),
            _ => Some(Line::Remark(form.summary())),
        };
        if let Some(last) = last {
            flush(&mut lines, &mut output);
            lines.push(last);
        }
    }
    flush(&mut lines, &mut output);
    if lines.is_empty() {
        lines.push(Line::Remark("nothing".to_owned()));
    }
    lines
}

/// The first lines and the last, which says how the run ended.
pub(crate) fn abridged(mut lines: Vec<Line>) -> Vec<Line> {
    if lines.len() > MOST_LINES {
        let left_out = MOST_LINES - 2..lines.len() - 1;
        let remark = Line::Remark(format!("… {} more lines", left_out.len()));
        lines.splice(left_out, [remark]);
    }
    lines
}
