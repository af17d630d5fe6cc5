//! Messages with the source line shown and the place marked.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use thunklab_evaluator::{Diagnostic, Limit, Place};
use thunklab_run::FormRecord;
use thunklab_text::{Screen, escape, shorten, wrap};

/// A program chooses the message of its own errors, and may make it any length.
const LONGEST_MESSAGE: usize = 2000;
/// Of a place with more lines than this, only the first is marked.
const MARKED_LINES: usize = 3;
/// How many bytes of a line can matter on each side of a mark. The renderer cuts it further.
const WIDEST: usize = 400;
/// Marks with more bytes than this between them get an excerpt each.
const NEAR: usize = 8000;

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
    let flag = limit.flag();
    let mut diagnostic = diagnostic.clone();
    let names_flag = |text: &String| text.contains(flag);
    if !names_flag(&diagnostic.message) && !diagnostic.hints.iter().any(names_flag) {
        diagnostic.hints.push(format!("{flag} raises the limit"));
    }
    let level = Level::ERROR.with_name("limit");
    render(level, Some(limit.name()), &diagnostic, screen)
}

/// `kind` stands in brackets after the level, as in `error[arity]`.
fn render(level: Level, kind: Option<&str>, diagnostic: &Diagnostic, screen: Screen) -> String {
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
    let excerpts = excerpts(&marks(diagnostic));
    let snippets = excerpts.iter().map(|it| it.snippet(&diagnostic.place));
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
    let text = excerpts.iter().fold(text, |text, it| it.mend_column(text));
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

/// Marks that lie near each other in one source, and the bytes around them. Only those are handed
/// to the renderer, since a file or a line may be huge, and may hold many errors.
struct Excerpt<'a> {
    /// The first mark that was given, which the heading names.
    place: &'a Place,
    bytes: Range<usize>,
    marks: Vec<(&'a Place, Option<&'a str>)>,
}

fn excerpts<'a>(marks: &[(&'a Place, Option<&'a str>)]) -> Vec<Excerpt<'a>> {
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for &(place, label) in marks {
        let bytes = lines_around(place);
        let is_near = |known: &&mut Excerpt| {
            let is_whole = |bytes| is_whole_lines(place.source().text(), bytes);
            let gap = if is_whole(&bytes) && is_whole(&known.bytes) {
                NEAR
            } else {
                0
            };
            same_source(known.place, place)
                && bytes.start <= known.bytes.end + gap
                && known.bytes.start <= bytes.end + gap
        };
        match excerpts.iter_mut().find(is_near) {
            Some(known) => {
                known.bytes = known.bytes.start.min(bytes.start)..known.bytes.end.max(bytes.end);
                known.marks.push((place, label));
            }
            None => excerpts.push(Excerpt {
                place,
                bytes,
                marks: vec![(place, label)],
            }),
        }
    }
    excerpts
}

impl<'a> Excerpt<'a> {
    fn snippet(&self, primary: &Place) -> Snippet<'a, Annotation<'a>> {
        let (source, start) = (self.place.source(), self.bytes.start);
        let annotations = self.marks.iter().map(|&(place, label)| {
            let kind = if place == primary {
                AnnotationKind::Primary
            } else {
                AnnotationKind::Context
            };
            let range = marked_range(place);
            kind.span(range.start - start..range.end - start)
                .label(label.map(|label| shorten(label, LONGEST_MESSAGE)))
        });
        Snippet::source(&source.text()[self.bytes.clone()])
            .line_start(source.line(start))
            .path(escape::visible(self.place.file()).into_owned())
            .annotations(annotations)
    }

    /// The renderer counts columns from the start of the excerpt, which may lie within a line.
    fn mend_column(&self, rendered: String) -> String {
        let (source, place) = (self.place.source(), self.place);
        let is_cut = source.line(self.bytes.start) == place.line();
        let cut = if is_cut {
            source.column(self.bytes.start) - 1
        } else {
            0
        };
        let counted = place.column().saturating_sub(cut);
        let ending = |column| format!(":{}:{column}\n", place.line());
        rendered.replacen(&ending(counted), &ending(place.column()), 1)
    }
}

/// The lines that hold a place's mark, with no more than [`WIDEST`] bytes on each side of it.
fn lines_around(place: &Place) -> Range<usize> {
    let (text, marked) = (place.source().text(), marked_range(place));
    let before = &text[boundary(text, marked.start.saturating_sub(WIDEST))..marked.start];
    let after = &text[marked.end..boundary(text, marked.end + WIDEST)];
    let length = |part: Option<&str>| part.map_or(0, str::len);
    marked.start - length(before.rsplit('\n').next())..marked.end + length(after.split('\n').next())
}

fn is_whole_lines(text: &str, bytes: &Range<usize>) -> bool {
    let is_line_end = |at| text.as_bytes().get(at).is_none_or(|&byte| byte == b'\n');
    bytes.start.checked_sub(1).is_none_or(is_line_end) && is_line_end(bytes.end)
}

fn marked_range(place: &Place) -> Range<usize> {
    let (text, start) = (place.source().text(), place.range().start);
    let Some(marked) = text.get(place.range()) else {
        return text.len()..text.len();
    };
    let marked = &marked[..boundary(marked, MARKED_LINES * WIDEST)];
    let marked = match marked.lines().nth(MARKED_LINES) {
        Some(_) => marked.lines().next().unwrap_or(marked),
        None => marked,
    };
    start..start + marked.trim_end().len()
}

/// The last place up to `offset` at which `text` can be cut.
fn boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len()))
        .rfind(|&at| text.is_char_boundary(at))
        .unwrap_or(0)
}
