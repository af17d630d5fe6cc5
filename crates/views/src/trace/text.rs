//! A trace as indented lines. Each begins with a verb, and a comment gives its reason.

use std::io::{self, Write};

use thunklab_evaluator::{Counts, Memo, Place};
use thunklab_run::FormRecord;
use thunklab_text::{Screen, Tone, counted, escape, excerpt};
use thunklab_watch::Demander;
use unicode_width::UnicodeWidthStr;

use super::record::{Callee, Need, PrimitiveCall, Record, Writer};
use super::values::ROOM;

/// Beyond this many levels the indentation starts again, after a count of those left out.
const LEVELS: usize = 20;

/// Where comments begin, if the line leaves room.
const COMMENT_COLUMN: usize = 44;

pub(super) struct Text<'a> {
    out: &'a mut dyn Write,
    screen: Screen,
    /// The last line was inside a form, and not the heading of one.
    needs_gap: bool,
    /// The file of the latest heading.
    file: Option<String>,
}

/// A verb with its tone, the rest of the line, and a comment.
type Line = (&'static str, Tone, String, String);

impl<'a> Text<'a> {
    pub fn new(out: &'a mut dyn Write, screen: Screen) -> Self {
        Self {
            out,
            screen,
            needs_gap: false,
            file: None,
        }
    }

    fn line(&mut self, depth: usize, (verb, tone, rest, comment): Line) -> io::Result<()> {
        let mut indent = "│ ".repeat(depth % LEVELS);
        if depth >= LEVELS {
            indent.insert_str(0, &format!("[+{}] ", depth - depth % LEVELS));
        }
        let (screen, rest) = (self.screen, escape::visible(&rest));
        let width = indent.width() + verb.width() + rest.width();
        let (indent, verb) = (screen.paint(&indent, Tone::Faint), screen.paint(verb, tone));
        write!(self.out, "{indent}{verb}{rest}")?;
        if !comment.is_empty() {
            let gap = COMMENT_COLUMN.saturating_sub(width).max(2);
            let comment = format!("; {}", escape::visible(&comment));
            write!(
                self.out,
                "{:gap$}{}",
                "",
                screen.paint(&comment, Tone::Faint)
            )?;
        }
        writeln!(self.out)
    }
}

impl Writer for Text<'_> {
    fn write(&mut self, depth: usize, record: &Record) -> io::Result<()> {
        match record {
            Record::Form { number, place } => {
                if std::mem::take(&mut self.needs_gap) {
                    writeln!(self.out)?;
                }
                let before = self.file.replace(place.file().to_owned());
                let comment = match before {
                    Some(file) if file != place.file() => {
                        format!("form {number}, in {}", place.file())
                    }
                    _ => format!("form {number}, line {}", place.line()),
                };
                let source = format!(" {}", excerpt(place.text(), ROOM));
                self.line(0, ("»", Tone::Strong, source, comment))
            }
            Record::End(summary) if summary.cut => Ok(()),
            Record::End(summary) => {
                let gap = if self.file.is_some() { "\n" } else { "" };
                let totals = self.screen.paint(&totals(summary.counts), Tone::Faint);
                writeln!(self.out, "{gap}{totals}")
            }
            // The heading has said it all.
            Record::Assign {
                name,
                value,
                defines: true,
                ..
            } if !self.needs_gap && *value == format!("#[procedure {name}]") => Ok(()),
            _ => describe(record).map_or(Ok(()), |line| {
                self.needs_gap = true;
                self.line(depth, line)
            }),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn describe(record: &Record) -> Option<Line> {
    let plain = |verb, rest| (verb, Tone::Strong, rest, String::new());
    Some(match record {
        Record::Call {
            name,
            kind,
            arguments,
            bound,
            tail,
            ..
        } => {
            let bindings = arguments.iter();
            let bindings = bindings.map(|(name, value)| format!("{name} = {value}"));
            let bindings = bindings.collect::<Vec<_>>().join(", ");
            let verb = if *tail { "tail call" } else { "call" };
            match (kind, bindings.is_empty()) {
                (Callee::Continuation, _) => plain(verb, " a continuation".to_owned()),
                (_, true) => plain(verb, format!(" {name}")),
                _ => {
                    let kept = bound
                        .iter()
                        .map(|(name, owner)| format!("{name} keeps {owner}"));
                    let comment = kept.collect::<Vec<_>>().join(", ");
                    (
                        verb,
                        Tone::Strong,
                        format!(" {name} with {bindings}"),
                        comment,
                    )
                }
            }
        }
        Record::Primitive(call) => primitive(call),
        Record::Return { name, value } => plain("return", format!(" {value} from {name}")),
        Record::Delay {
            thunk,
            expression,
            maker,
            is_promise,
            ..
        } => {
            let comment = match (expression, maker) {
                (None, Some(maker)) => format!("made by {maker}"),
                (None, None) => "made by the library".to_owned(),
                _ if *is_promise => "in a promise".to_owned(),
                _ => String::new(),
            };
            let rest = labelled(*thunk, expression.as_ref());
            ("delay", Tone::Notice, rest, comment)
        }
        Record::Force {
            thunk,
            expression,
            need,
            time,
        } => {
            let verb = if *time > 1 { "force again" } else { "force" };
            let rest = labelled(*thunk, expression.as_ref());
            (verb, Tone::Notice, rest, reason(need))
        }
        Record::Evaluated { thunk, value, memo } => {
            let verb = match memo {
                Memo::Need => "remember",
                Memo::Name => "get",
            };
            (
                verb,
                Tone::Good,
                format!(" #{thunk} = {value}"),
                String::new(),
            )
        }
        Record::MemoHit { thunk, value, need } => {
            let rest = format!(" #{thunk} = {value}");
            ("reuse", Tone::Good, rest, reason(need))
        }
        Record::Assign {
            name,
            value,
            defines,
            ..
        } => {
            let verb = if *defines { "define" } else { "set!" };
            plain(verb, format!(" {name} = {value}"))
        }
        Record::Lookup {
            name,
            value,
            owner,
            target,
            ..
        } => {
            let comment = match target {
                Some(target) => format!("it is {target}"),
                None => format!("in {owner}"),
            };
            ("find", Tone::Strong, format!(" {name} = {value}"), comment)
        }
        Record::Locate {
            operand, target, ..
        } => {
            let rest = format!(" {}", excerpt(operand.text(), ROOM));
            ("locate", Tone::Notice, rest, format!("it is {target}"))
        }
        Record::CopyIn { value, target, .. } => (
            "copy in",
            Tone::Notice,
            format!(" {value}"),
            format!("from {target}"),
        ),
        Record::Store {
            name,
            value,
            target,
            copies_out,
            ..
        } => {
            let rest = format!(" {name} = {value}");
            match copies_out {
                true => ("copy out", Tone::Notice, rest, format!("to {target}")),
                false => ("set!", Tone::Strong, rest, format!("changes {target}")),
            }
        }
        Record::Output(text) => plain("print", format!(" {}", quoted(text))),
        Record::Escape => plain("jump", " to a continuation".to_owned()),
        Record::Result(form) => match (&form.value, failure(form)) {
            (Some(value), _) => plain("=>", format!(" {value}")),
            (_, Some(failure)) => ("=>", Tone::Bad, format!(" {failure}"), String::new()),
            _ => return None,
        },
        Record::Form { .. } | Record::End(_) => return None,
    })
}

fn primitive(call: &PrimitiveCall) -> Line {
    let mut rest = format!(" ({}", call.name);
    for argument in &call.arguments {
        rest += &format!(" {argument}");
    }
    rest.push(')');
    if let Some(value) = &call.value {
        rest += &format!(" = {value}");
    }
    let comment = match call.output.as_str() {
        "" => String::new(),
        output => format!("prints {}", quoted(output)),
    };
    ("apply", Tone::Plain, rest, comment)
}

/// Output, marked off so that spaces show and its own quotes need no escapes.
pub(crate) fn quoted(output: &str) -> String {
    format!("`{output}`")
}

fn labelled(thunk: u64, expression: Option<&Place>) -> String {
    match expression {
        Some(place) => format!(" #{thunk}: {}", excerpt(place.text(), ROOM)),
        None => format!(" #{thunk}"),
    }
}

/// The library's own helpers have names that a program never sees.
fn library_name(name: &str) -> &str {
    if name.starts_with('%') {
        "a library procedure"
    } else {
        name
    }
}

fn reason(need: &Need) -> String {
    needs(&need.by, need.place.as_ref(), "#")
}

/// Who needs the value of the expression at `place`. A thunk's number comes after `label`.
pub(crate) fn needs(by: &Demander, place: Option<&Place>, label: &str) -> String {
    let source = place.map(|place| excerpt(place.text(), ROOM));
    let variable = source.as_deref().filter(|text| !text.contains(['(', '[']));
    let who = match by {
        Demander::Operator => return "it is the operator".to_owned(),
        Demander::Primitive(Some(name)) => library_name(name).to_owned(),
        Demander::Primitive(None) => "a primitive".to_owned(),
        Demander::Parameter(Some(name)) => format!("a strict parameter of {name}"),
        Demander::Parameter(None) => "a strict parameter".to_owned(),
        Demander::Test => "a test".to_owned(),
        Demander::Thunk(thunk) => format!("{label}{thunk}"),
        Demander::Sequence => "the sequence".to_owned(),
        Demander::Printing => "printing".to_owned(),
        Demander::Reading => return format!("{} is read", variable.unwrap_or("its parameter")),
        Demander::Locating => match variable {
            Some(name) => return format!("{name} is located"),
            None => return "set! needs its location".to_owned(),
        },
        Demander::Storing => return "it is stored in a vector or a pair".to_owned(),
    };
    format!("{who} needs {}", variable.unwrap_or("it"))
}

/// Why a form has no value, unless it is simply one that has none.
pub(crate) fn failure(form: &FormRecord) -> Option<String> {
    Some(match (&form.error, form.limit) {
        (Some(error), _) => format!(
            "error at line {}, column {}: {}",
            error.line, error.column, error.message
        ),
        (_, Some(limit)) => format!("did not finish; {} raises the limit", limit.flag()),
        _ if form.exit_code.is_some() => format!("{}; no later form runs", form.summary()),
        _ if form.value.is_some() => return None,
        _ => Some(form.summary()).filter(|summary| !summary.is_empty())?,
    })
}

fn totals(counts: Counts) -> String {
    let parts = [
        counted(counts.calls, "call"),
        counted(counts.primitive_calls, "primitive call"),
        counted(counts.thunks_created, "thunk"),
        counted(counts.forces, "force"),
        counted(counts.memo_hits, "memo hit"),
    ];
    format!("; the run: {}", parts.join(", "))
}
