//! Why the strategies of a comparison disagree. Each cause is said once, for the first two
//! strategies that it parts.

use annotate_snippets::Level;
use thunklab_analysis::table::{Format, Screen, Tone, escape};
use thunklab_analysis::{Comparison, Difference};

use crate::cli::diagnostics;

/// How many causes are shown without `--full`.
const SHOWN: usize = 3;

pub fn section(comparison: &Comparison, format: Format, screen: Screen) -> String {
    let causes = Difference::gather(&comparison.differences);
    let cut = format == Format::Text && !screen.full;
    let shown = if cut { SHOWN } else { causes.len() };
    let show = |alike: &Vec<&Difference>| match format {
        Format::Text => text(alike, screen),
        Format::Markdown => markdown(alike),
        _ => comment(alike),
    };
    let mut parts: Vec<String> = causes.iter().take(shown).map(show).collect();
    if causes.len() > shown {
        let more = format!("… and {} more, which --full shows", causes.len() - shown);
        parts.push(screen.paragraph(&more, Tone::Faint));
    }
    parts.join("\n")
}

fn text(alike: &[&Difference], screen: Screen) -> String {
    let difference = alike[0];
    let cause = difference.cause.name();
    let marked = difference.diagnostic().map(|said| {
        let mut marked = said.clone();
        marked.message = difference.strategies.join(" against ");
        diagnostics::render(Level::NOTE.with_name("why"), Some(cause), &marked, screen)
    });
    let others = Difference::others(alike).map(|it| screen.paragraph(&it, Tone::Faint));
    marked.unwrap_or_default()
        + &screen.paragraph(&difference.explanation, Tone::Plain)
        + &others.unwrap_or_default()
}

fn markdown(alike: &[&Difference]) -> String {
    let difference = alike[0];
    let pieces = difference.pieces().map(|(piece, is_code)| match is_code {
        true => escape::markdown_code(piece),
        false => escape::markdown(piece),
    });
    let others = Difference::others(alike).map(|it| format!(" {}", escape::markdown(&it)));
    format!(
        "**{}** at {}: {}{}\n",
        difference.cause.name(),
        escape::markdown(&place(difference)),
        pieces.collect::<String>(),
        others.unwrap_or_default(),
    )
}

/// LaTeX output is a table to include, so prose stays out of the typeset page.
fn comment(alike: &[&Difference]) -> String {
    let difference = alike[0];
    let (cause, place) = (difference.cause.name(), place(difference));
    let line = format!("{cause} at {place}: {}", difference.explanation);
    format!("% {}\n", escape::visible(&line))
}

fn place(difference: &Difference) -> String {
    let Difference {
        file, line, column, ..
    } = difference;
    format!("{file}:{line}:{column}")
}
