//! What is said where no cause was found.

use thunklab_evaluator::{Diagnostic, Place};
use thunklab_run::{FormRecord, FormStatus, Verdict, outputs};
use thunklab_text::quote::{code, exact, output};

use crate::StrategyRun;
use crate::replay::{Obstacle, Replay};

pub(crate) fn unknown(
    runs: [StrategyRun; 2],
    form: usize,
    place: &Place,
    replays: &[Result<Replay, Obstacle>; 2],
) -> Diagnostic {
    let forms = runs.map(|run| &run.forms[form]);
    let [a, b] = runs.map(|run| run.strategy.name());
    let met = |obstacle| {
        replays
            .iter()
            .any(|it| it.as_ref().err() == Some(&obstacle))
    };
    let is_cut = |replay: &Replay| replay.cut_after.is_some();
    let reason = if forms.iter().any(|form| form.status == FormStatus::Limit) {
        "No cause was found, and a higher limit may be all that it needs"
    } else if met(Obstacle::TooLong) || replays.iter().flatten().any(is_cut) {
        "The runs are too long to follow; a smaller input may show the cause"
    } else {
        "No cause could be shown"
    };
    let prints = outputs(forms[0], forms[1]) == Verdict::Differ;
    let [one, two] =
        forms.map(|form| outcome(form, prints, forms[0].summary() == forms[1].summary()));
    let text = format!(
        "{} {one} under {a}, and {two} under {b}. {reason}.",
        code(place.text())
    );
    Diagnostic::new(text, place.clone())
}

fn outcome(form: &FormRecord, prints: bool, look_alike: bool) -> String {
    match (&form.error, &form.value) {
        _ if form.status == FormStatus::Limit => "does not finish".to_owned(),
        _ if prints && form.output.is_empty() => "prints nothing".to_owned(),
        _ if prints => format!("prints {}", output(&form.output)),
        (Some(error), _) if look_alike => format!("fails with {}", exact(&error.message)),
        (_, Some(value)) if look_alike => {
            format!("gives {}", exact(form.structure.as_ref().unwrap_or(value)))
        }
        (Some(error), _) => format!("fails ({})", error.kind.name()),
        (_, Some(value)) => format!("gives {}", exact(value)),
        _ if form.status == FormStatus::Exit => "exits".to_owned(),
        _ => "gives no value".to_owned(),
    }
}
