//! Messages with the source line shown and the place marked.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use thunklab_analysis::table::{Screen, escape, shorten, wrap};
use thunklab_analysis::{FormRecord, limit_flag};
use thunklab_evaluator::{Diagnostic, Limit, Place};

/// A program chooses the message of its own errors, and may make it any length.
const LONGEST_MESSAGE: usize = 2000;
/// Of a place with more lines than this, only the first is marked.
const MARKED_LINES: usize = 3;

pub fn render_error(diagnostic: &Diagnostic, screen: Screen) -> String {
    render(Level::ERROR, None, diagnostic, screen)
}

pub fn render_warning(diagnostic: &Diagnostic, screen: Screen) -> String {
    render(Level::WARNING, None, diagnostic, screen)
}

/// The error or the limit that ended a form, if one did.
pub fn render_failure(form: &FormRecord, screen: Screen) -> Option<String> {
    let diagnostic = form.diagnostic()?;
    Some(match (&form.error, form.limit) {
        (Some(error), _) => render(Level::ERROR, Some(error.kind.name()), diagnostic, screen),
        (_, Some(limit)) => render_limit(limit, diagnostic, screen),
        _ => render_error(diagnostic, screen),
    })
}

fn render_limit(limit: Limit, diagnostic: &Diagnostic, screen: Screen) -> String {
    let flag = limit_flag(limit);
    let mut diagnostic = diagnostic.clone();
    let names_flag = |text: &String| text.contains(flag);
    if !names_flag(&diagnostic.message) && !diagnostic.hints.iter().any(names_flag) {
        diagnostic.hints.push(format!("{flag} raises the limit"));
    }
    let level = Level::ERROR.with_name("limit");
    render(level, Some(limit.name()), &diagnostic, screen)
}

/// `kind` stands in brackets after the level, as in `error[arity]`.
pub fn render(level: Level, kind: Option<&str>, diagnostic: &Diagnostic, screen: Screen) -> String {
    render_cut(level, kind, diagnostic, screen, screen.width.max(100))
}

/// As [`render`], with source lines cut to about `width`.
pub fn render_cut(
    level: Level,
    kind: Option<&str>,
    diagnostic: &Diagnostic,
    screen: Screen,
    width: usize,
) -> String {
    let mut title = level.primary_title(shorten(&diagnostic.message, LONGEST_MESSAGE));
    if let Some(kind) = kind {
        title = title.id(kind);
    }
    let marks = marks(diagnostic);
    let mut files: Vec<&Place> = Vec::new();
    for &(place, _) in &marks {
        if !files.iter().any(|seen| same_source(seen, place)) {
            files.push(place);
        }
    }
    let snippets = files.iter().map(|file| snippet(file, &marks, diagnostic));
    let hints = diagnostic.hints.iter().map(|hint| {
        let room = screen.width.saturating_sub("1234 = help: ".len());
        Level::HELP.message(wrap(&shorten(hint, LONGEST_MESSAGE), room).join("\n"))
    });
    let report = Group::with_title(title).elements(snippets).elements(hints);
    let renderer = if screen.colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let text = renderer.term_width(width).render(&[report]);
    // The renderer replaces ASCII's control characters in source lines, but not the others.
    text.replace(|c: char| !c.is_ascii() && escape::is_control(c), "\u{fffd}") + "\n"
}

/// Each place to mark with its label, the diagnostic's own place first.
fn marks(diagnostic: &Diagnostic) -> Vec<(&Place, Option<&str>)> {
    let labels = diagnostic.labels.iter();
    let mut marks: Vec<_> = labels
        .map(|it| (&it.place, Some(it.text.as_str())))
        .collect();
    let own = marks.iter().position(|mark| *mark.0 == diagnostic.place);
    let own = own.map_or((&diagnostic.place, None), |at| marks.remove(at));
    marks.insert(0, own);
    if let Some(forced_at) = &diagnostic.forced_at
        && marks.iter().all(|mark| mark.0 != forced_at)
    {
        marks.push((forced_at, Some("forced here")));
    }
    marks
}

fn same_source(a: &Place, b: &Place) -> bool {
    a.file() == b.file() && a.source().text().len() == b.source().text().len()
}

/// The marks in the source of `file`. Only their lines are handed on, since a file may be huge.
fn snippet<'a>(
    file: &'a Place,
    marks: &[(&Place, Option<&str>)],
    diagnostic: &Diagnostic,
) -> Snippet<'a, Annotation<'a>> {
    let text = file.source().text();
    let here = || marks.iter().filter(|mark| same_source(mark.0, file));
    let ranges = || here().map(|mark| marked_range(text, mark.0));
    let first = ranges().map(|range| range.start).min().unwrap_or(0);
    let last = ranges().map(|range| range.end).max().unwrap_or(0);
    let start = text[..first].rfind('\n').map_or(0, |at| at + 1);
    let end = text[last..].find('\n').map_or(text.len(), |at| last + at);
    let annotations = here().zip(ranges()).map(|(&(place, label), range)| {
        let kind = if *place == diagnostic.place {
            AnnotationKind::Primary
        } else {
            AnnotationKind::Context
        };
        kind.span(range.start - start..range.end - start)
            .label(label.map(|label| shorten(label, LONGEST_MESSAGE)))
    });
    Snippet::source(&text[start..end])
        .line_start(file.source().line(start))
        .path(escape::visible(file.file()).into_owned())
        .annotations(annotations)
}

fn marked_range(text: &str, place: &Place) -> Range<usize> {
    let Range { start, end } = place.range();
    let Some(marked) = text.get(start..end) else {
        return text.len()..text.len();
    };
    let marked = match marked.lines().nth(MARKED_LINES) {
        Some(_) => marked.lines().next().unwrap_or(marked),
        None => marked,
    };
    start..start + marked.trim_end().len()
}
