//! Problems as a Scheme file that runs, with the answers and reasons in comments.

use thunklab_run::{FormRecord, FormStatus, Run};
use thunklab_text::{cut, escape, wrap};

use super::Sheet;
use crate::Problem;

const WIDTH: usize = 80;
/// The most characters of one strategy's result.
const RESULT_LENGTH: usize = 2000;

impl Sheet<'_> {
    pub fn scheme(&self) -> String {
        if let [only] = self.problems {
            return file(only);
        }
        let headed = |(at, problem): (usize, &Problem)| {
            format!(
                ";;; Problem {}. Its line 1 is the next.\n{}",
                at + 1,
                file(problem)
            )
        };
        let files: Vec<String> = self.problems.iter().enumerate().map(headed).collect();
        files.join("\n")
    }
}

fn file(problem: &Problem) -> String {
    let runs = problem.comparison.runs.iter();
    let mut paragraphs: Vec<String> = runs.map(result).collect();
    if paragraphs.len() == 2 && paragraphs.concat().len() + "; ; .".len() <= WIDTH {
        paragraphs = vec![paragraphs.join("; ")];
    }
    paragraphs.iter_mut().for_each(|it| it.push('.'));
    let reasons = problem.reasons();
    for reason in &reasons {
        let (cause, said) = (
            reason.difference.cause.name(),
            &reason.difference.explanation,
        );
        let likewise = reason.likewise.as_deref().unwrap_or_default();
        if reasons.len() > 1 {
            paragraphs.push(String::new());
        }
        paragraphs.push(format!("{cause}: {said} {likewise}"));
    }
    let comment = |paragraph: &String| -> String {
        let lines = wrap(&escape::visible(paragraph.trim_end()), WIDTH - "; ".len());
        match lines.is_empty() {
            true => ";\n".to_owned(),
            false => lines.iter().map(|line| format!("; {line}\n")).collect(),
        }
    };
    let comments: String = paragraphs.iter().map(comment).collect();
    format!("{}{comments}", escape::visible_lines(&problem.code))
}

fn result(run: &Run) -> String {
    let said = |form: &FormRecord| {
        let prints = (!form.output.is_empty()).then(|| format!("prints {}", form.output));
        let ends = match (form.status, &form.error) {
            (_, Some(error)) => Some(format!("fails ({})", error.kind.name())),
            (FormStatus::Ok, _) => form.value.as_ref().map(|value| format!("gives {value}")),
            (FormStatus::Exit, _) => Some("exits".to_owned()),
            _ => Some("does not finish".to_owned()),
        };
        prints.into_iter().chain(ends)
    };
    let all: Vec<String> = run.forms.iter().flat_map(said).collect();
    match all.is_empty() {
        true => format!("{} gives no value", run.strategy),
        false => format!(
            "{} {}",
            run.strategy,
            cut(&all.join(", then "), RESULT_LENGTH)
        ),
    }
}
