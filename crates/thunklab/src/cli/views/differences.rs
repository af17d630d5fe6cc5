//! Why the strategies of a comparison disagree. Each cause is said once, for the first two
//! strategies that it parts.

use annotate_snippets::Level;
use thunklab_evaluator::Diagnostic;
use thunklab_run::{Comparison, Difference};
use thunklab_text::table::Format;
use thunklab_text::{Screen, Tone, escape, wrap};

use super::words::more;
use crate::cli::diagnostics;

/// How many causes are shown without `--full`.
const SHOWN: usize = 8;

pub fn section(comparison: &Comparison, format: Format, screen: Screen) -> String {
    let causes = Difference::gather(&comparison.differences);
    let cut = format == Format::Text && !screen.full;
    let shown = if cut { SHOWN } else { causes.len() };
    let show = |alike: &Vec<&Difference>| match format {
        Format::Text => text(alike, screen),
        Format::Markdown => markdown(alike),
        _ => latex(alike),
    };
    let mut parts: Vec<String> = causes.iter().take(shown).map(show).collect();
    if causes.len() > shown {
        parts.push(screen.paragraph(&more(causes.len() - shown), Tone::Faint));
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
    let heading = screen.paragraph(
        &format!("why[{cause}]: {pair}, on {}", difference.lines()),
        Tone::Strong,
    );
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
    let (cause, prose) = prose(alike, escape::markdown, escape::markdown_code);
    format!("**{cause}** {prose}\n")
}

fn latex(alike: &[&Difference]) -> String {
    let (cause, prose) = prose(alike, escape::latex, escape::latex_code);
    format!("\\noindent\\textbf{{{cause}}} {prose}\\par\\smallskip\n")
}

/// The cause's name, and its place and sentences in some markup.
fn prose(
    alike: &[&Difference],
    words: fn(&str) -> String,
    code: fn(&str) -> String,
) -> (&'static str, String) {
    let difference = alike[0];
    let mut text = format!(
        "at {}, for {}: ",
        words(&place(difference)),
        difference.lines()
    );
    for (piece, is_code) in difference.pieces() {
        text += &if is_code { code(piece) } else { words(piece) };
    }
    text.extend(Difference::others(alike).map(|it| format!(" {}", words(&it))));
    (difference.cause.name(), text)
}

/// Between LaTeX's tables, prose stays out of the typeset page.
pub fn comments(comparison: &Comparison) -> String {
    let comment = |alike: Vec<&Difference>| {
        let difference = alike[0];
        let (cause, place) = (difference.cause.name(), place(difference));
        let line = format!("{cause} at {place}: {}", difference.explanation);
        format!("% {}\n", escape::visible(&line))
    };
    let causes = Difference::gather(&comparison.differences);
    causes.into_iter().map(comment).collect()
}

fn place(difference: &Difference) -> String {
    let Difference {
        file, line, column, ..
    } = difference;
    format!("{file}:{line}:{column}")
}
