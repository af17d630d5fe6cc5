//! Why the strategies of a comparison disagree. Each cause is said once, for the first two
//! strategies that it parts.

use annotate_snippets::Level;
use thunklab_analysis::table::{Format, Screen, Tone, escape, wrap};
use thunklab_analysis::{Comparison, Difference};
use thunklab_evaluator::Diagnostic;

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
    let marked = marked(difference, screen);
    let others = Difference::others(alike).map(|it| screen.paragraph(&it, Tone::Faint));
    marked.unwrap_or_default()
        + &screen.paragraph(&difference.explanation, Tone::Plain)
        + &others.unwrap_or_default()
}

/// The heading and the source. The sentences name the other places too, so where their labels
/// would pass the edge of the screen, they go.
fn marked(difference: &Difference, screen: Screen) -> Option<String> {
    let mut said = difference.diagnostic()?.clone();
    let (cause, pair) = (
        difference.cause.name(),
        difference.strategies.join(" against "),
    );
    let heading = screen.paragraph(&format!("why[{cause}]: {pair}"), Tone::Strong);
    let source = |said: &Diagnostic, screen: Screen| {
        let text = diagnostics::render_cut(Level::NOTE, None, said, screen, screen.width);
        text.split_once('\n')
            .map_or_else(String::new, |(_, source)| source.to_owned())
    };
    let plain = Screen {
        colour: false,
        ..screen
    };
    let is_wide = |line: &str| !line.contains("-->") && wrap(line, screen.width).len() > 1;
    while source(&said, plain).lines().any(is_wide) && said.labels.pop().is_some() {}
    Some(heading + &source(&said, screen))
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
