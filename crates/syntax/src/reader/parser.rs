//! Tokens to one datum, on a stack of its own rather than the native one.
//!
//! After a fault the parser goes on to the datum's end, and then reports the first fault.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::lexer::{Lexer, Prefix, Token, never_closed};
use super::list::{List, misplaced_dot};
use crate::error::Result;
use crate::limits::for_want_of_memory;
use crate::{Datum, DatumKind, MAX_NESTING, Span, SyntaxError};

pub(super) enum Parsed {
    Datum(Datum),
    /// `#;` and the datum that it hides.
    Comment,
    /// A closing parenthesis with nothing to close.
    Surplus(Span),
    /// The text ended, and what starts at these offsets was still open.
    Unclosed {
        openings: Vec<u32>,
        fault: Option<SyntaxError>,
    },
}

struct Parser {
    open: Vec<Open>,
    fault: Option<SyntaxError>,
    labels: FxHashSet<u32>,
    /// `labels` in order, to forget those inside a comment.
    label_order: Vec<u32>,
    last_unquote: Option<u32>,
    /// The first string of several lines: after a missing `"`, strings and code change places.
    long_string: Option<Span>,
}

/// A datum that has begun.
struct Open {
    span: Span,
    kind: OpenKind,
}

enum OpenKind {
    List(List),
    Prefix {
        prefix: Prefix,
        labels_before: usize,
    },
}

pub(super) fn parse(lexer: &mut Lexer) -> Result<Parsed> {
    let mut parser = Parser {
        open: Vec::new(),
        fault: None,
        labels: FxHashSet::default(),
        label_order: Vec::new(),
        last_unquote: None,
        long_string: None,
    };
    for _ in 0..lexer.cursor.most_tokens {
        let parsed = match lexer.token() {
            Ok(Some((Token::Atom(DatumKind::String(text)), span))) => {
                if lexer.text[span.start as usize..span.end as usize].contains('\n') {
                    parser.long_string.get_or_insert(span);
                }
                parser.complete(DatumKind::String(text), span)
            }
            Ok(Some((token, span))) => parser.take(token, span),
            Ok(None) => return parser.end_of_text(),
            Err(error) if error.incomplete => {
                return Err(parser.blame_first_string(error, lexer.text));
            }
            Err(error) => {
                let span = error.span;
                parser.fail(error);
                // As in `#u8(1 2)`: what follows belongs to the bad token.
                if lexer.rest().starts_with(['(', '"']) {
                    continue;
                }
                parser.complete(DatumKind::Boolean(false), span)
            }
        };
        if let Some(parsed) = parsed {
            return parser.fault.map_or(Ok(parsed), Err);
        } else if parser.open.len() > MAX_NESTING {
            let message =
                format!("parentheses and quote marks nest more than {MAX_NESTING} deep here");
            return Err(parser.give_up(lexer, message));
        }
    }
    let message = format!(
        "this form has more than {} tokens",
        lexer.cursor.most_tokens
    );
    Err(for_want_of_memory(parser.give_up(lexer, message)))
}

impl Parser {
    fn fail(&mut self, error: SyntaxError) {
        self.fault.get_or_insert(error);
    }

    fn take(&mut self, token: Token, span: Span) -> Option<Parsed> {
        let kind = match token {
            Token::Atom(kind) => {
                self.check_reference(&kind, span);
                return self.complete(kind, span);
            }
            Token::Close(closer) => return self.close(closer, span),
            Token::Dot => return self.dot(span),
            Token::Open { closer, vector } => {
                OpenKind::List(List::new(closer, vector, self.innermost_list()))
            }
            Token::Prefix(prefix) => {
                match prefix {
                    Prefix::Label(label) if self.labels.insert(label) => {
                        self.label_order.push(label)
                    }
                    Prefix::Abbreviation("unquote" | "unquote-splicing") => {
                        self.last_unquote = Some(span.start);
                    }
                    _ => {}
                }
                OpenKind::Prefix {
                    prefix,
                    labels_before: self.label_order.len(),
                }
            }
        };
        self.open.push(Open { span, kind });
        None
    }

    fn check_reference(&mut self, kind: &DatumKind, span: Span) {
        if let DatumKind::Reference(label) = kind
            && !self.labels.contains(label)
        {
            self.fail(SyntaxError::new(
                format!("no `#{label}=` comes before `#{label}#`"),
                span,
            ));
        }
    }

    fn innermost_list(&mut self) -> Option<&mut List> {
        match &mut self.open.last_mut()?.kind {
            OpenKind::List(list) => Some(list),
            OpenKind::Prefix { .. } => None,
        }
    }

    fn dot(&mut self, span: Span) -> Option<Parsed> {
        if self
            .innermost_list()
            .is_some_and(|list| list.take_dot(span))
        {
            return None;
        }
        self.fail(misplaced_dot(span));
        self.complete(DatumKind::Boolean(false), span)
    }

    fn close(&mut self, closer: char, span: Span) -> Option<Parsed> {
        while let Some(open) = self.open.pop() {
            let OpenKind::List(list) = open.kind else {
                self.fail(SyntaxError::new(DATUM_MUST_FOLLOW, open.span));
                continue;
            };
            if list.closer != closer {
                let message = format!("this `{closer}` closes a list that needs `{}`", list.closer);
                self.fail(SyntaxError::new(message, span));
            }
            let kind = match list.finish(self.innermost_list()) {
                Ok(kind) => kind?,
                Err(error) => {
                    self.fail(error);
                    DatumKind::Boolean(false)
                }
            };
            return self.complete(kind, open.span.to(span));
        }
        Some(Parsed::Surplus(span))
    }

    /// Hands a finished datum to whatever waits for it.
    fn complete(&mut self, kind: DatumKind, span: Span) -> Option<Parsed> {
        let mut datum = Datum { kind, span };
        while let Some(open) = self.open.last_mut() {
            let (prefix, labels_before) = match &mut open.kind {
                OpenKind::Prefix {
                    prefix,
                    labels_before,
                } => (*prefix, *labels_before),
                OpenKind::List(list) => {
                    list.push(datum);
                    return None;
                }
            };
            let mark = open.span;
            self.open.pop();
            let span = mark.to(datum.span);
            let kind = match prefix {
                Prefix::Abbreviation(keyword) => abbreviated(keyword, mark, datum),
                Prefix::TypesetQuote if self.last_unquote > Some(mark.start) => {
                    abbreviated("quasiquote", mark, datum)
                }
                Prefix::TypesetQuote => abbreviated("quote", mark, datum),
                Prefix::Label(label) => {
                    if matches!(datum.kind, DatumKind::Reference(_)) {
                        self.fail(SyntaxError::new(
                            "a label cannot stand on a reference",
                            span,
                        ));
                    }
                    DatumKind::Labelled(label, Rc::new(datum))
                }
                Prefix::Comment => {
                    for label in self.label_order.drain(labels_before..) {
                        self.labels.remove(&label);
                    }
                    return self.open.is_empty().then_some(Parsed::Comment);
                }
            };
            datum = Datum { kind, span };
        }
        Some(Parsed::Datum(datum))
    }

    fn open_lists(&self) -> usize {
        self.open
            .iter()
            .filter(|open| matches!(open.kind, OpenKind::List(_)))
            .count()
    }

    fn end_of_text(self) -> Result<Parsed> {
        let in_list = self.open_lists() > 0;
        match (self.fault, self.open.last()) {
            (fault, Some(open)) if !in_list => {
                Err(fault.unwrap_or_else(|| SyntaxError::unfinished(DATUM_MUST_FOLLOW, open.span)))
            }
            (None, None) => Ok(Parsed::Comment),
            (Some(fault), None) => Err(fault),
            (fault, _) => {
                let openings = self.open.iter().map(|open| open.span.start).collect();
                Ok(Parsed::Unclosed { openings, fault })
            }
        }
    }

    fn blame_first_string(&self, error: SyntaxError, text: &str) -> SyntaxError {
        match self.long_string {
            Some(string) if text[error.span.start as usize..].starts_with('"') => {
                let inside = &text[string.start as usize..string.end as usize];
                let quote = inside.chars().next().map_or(0, char::len_utf8) as u32;
                never_closed(
                    "string",
                    '"',
                    inside,
                    Span {
                        end: string.start + quote,
                        ..string
                    },
                )
            }
            _ => error,
        }
    }

    /// Moves past the rest of the datum, building nothing.
    fn give_up(&self, lexer: &mut Lexer, message: String) -> SyntaxError {
        let here = lexer.span(lexer.cursor.offset);
        let mut depth = self.open_lists();
        loop {
            match lexer.token() {
                Ok(None) => break,
                Ok(Some((Token::Prefix(_), _))) => continue,
                Ok(Some((Token::Open { .. }, _))) => depth += 1,
                Ok(Some((Token::Close(_), _))) => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth == 0 {
                break;
            }
        }
        SyntaxError::new(message, self.open.first().map_or(here, |open| open.span))
    }
}

const DATUM_MUST_FOLLOW: &str = "a datum must follow this mark";

fn abbreviated(keyword: &str, span: Span, datum: Datum) -> DatumKind {
    let kind = DatumKind::Symbol(keyword.into());
    DatumKind::List(Rc::new([Datum { kind, span }, datum]))
}
