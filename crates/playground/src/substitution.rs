//! The steps of substitution, with the terminal's colours turned back into tones.

use serde::Serialize;
use thunklab_evaluator::NamedStrategy;
use thunklab_strategies::Settings;
use thunklab_text::{Screen, Tone};
use thunklab_views::substitution::substitute;

use crate::request::Subject;
use crate::table::tone_name;
use crate::wording::reworded_around;

const MOST_STEPS: u64 = 500;
/// What is written past this many bytes is left out, since a step may be long.
const MOST_BYTES: usize = 200_000;
const TONES: [Tone; 5] = [
    Tone::Faint,
    Tone::Strong,
    Tone::Good,
    Tone::Bad,
    Tone::Notice,
];

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Derivation {
    strategy: String,
    by_name: bool,
    pieces: Vec<(String, &'static str)>,
    cut: bool,
}

pub fn derivations(subject: &Subject, width: usize, expand_first: bool) -> Vec<Derivation> {
    let screen = Screen {
        width: width.clamp(30, 160),
        colour: true,
        full: false,
    };
    let derivation = |strategy: &NamedStrategy| {
        let by_name = Settings::of(strategy)
            .is_some_and(|it| it.all().any(|setting| setting == ("passing", "name")));
        let (most, expands) = (Some(MOST_STEPS), expand_first && by_name);
        let mut buffer = vec![0; MOST_BYTES];
        let mut rest = &mut buffer[..];
        let program = &subject.program;
        let ending = substitute(program, strategy, &[], most, expands, screen, &mut rest);
        let written = MOST_BYTES - rest.len();
        let text = reworded_around(&String::from_utf8_lossy(&buffer[..written]), program);
        Derivation {
            strategy: strategy.name().to_owned(),
            by_name,
            pieces: pieces(&text[..text.rfind('\n').unwrap_or(0)], screen),
            cut: ending.map_or(true, |it| it.cut),
        }
    };
    subject.strategies.iter().map(derivation).collect()
}

/// The program's own control characters have been spelled out, so every escape code is ours.
fn pieces(text: &str, screen: Screen) -> Vec<(String, &'static str)> {
    let starts = TONES.map(|tone| (screen.paint("x", tone), tone));
    let piece = |(at, part): (usize, &str)| {
        let (code, text) = part
            .split_once('m')
            .filter(|_| at > 0)
            .unwrap_or(("", part));
        let start = format!("\x1b{code}m");
        let found = starts.iter().find(|it| it.0.starts_with(&start));
        (
            text.to_owned(),
            tone_name(found.map_or(Tone::Plain, |it| it.1)),
        )
    };
    let pieces = text.split('\x1b').enumerate().map(piece);
    pieces.filter(|(text, _)| !text.is_empty()).collect()
}
