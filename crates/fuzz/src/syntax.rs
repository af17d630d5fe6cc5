//! The reader and the expander: they end, their spans can be shown, and what they build is well formed.

use thunklab_syntax::{
    Datum, DatumKind, Dialect, Expander, Expr, ExprKind, FileId, LIBRARY_NAMES, Lambda, Reader,
    Source, Span, descend, symbol_needs_bars,
};

use crate::{chooser, pick};

pub fn reader(bytes: &[u8]) {
    let Some((source, dialect)) = decode(bytes) else {
        return;
    };
    let (text, file) = (source.text(), FileId(0));
    let mut reader = Reader::for_data(file, dialect);
    if text.starts_with('(') && reader.still_open(0, text) > 0 {
        assert!(matches!(reader.read(text), Some(Err(_))), "it is complete");
    }
    for mut reader in [Reader::new(file, dialect), Reader::for_data(file, dialect)] {
        let mut before = 0;
        while let Some(read) = reader.read(text) {
            assert!(reader.offset() > before, "the reader stands still");
            before = reader.offset();
            match read {
                Ok(datum) => check_datum(&datum, text, dialect),
                Err(error) => check_span(error.span, text),
            }
        }
    }
}

pub fn expander(bytes: &[u8]) {
    let Some((source, dialect)) = decode(bytes) else {
        return;
    };
    let text = source.text();
    let (mut reader, mut expander) = (Reader::new(FileId(0), dialect), Expander::new(dialect));
    for datum in std::iter::from_fn(|| reader.read(text)).flatten() {
        match expander.expand(&datum) {
            Ok(expr) => Scope::of(text).check(&expr),
            Err(error) => check_span(error.span, text),
        }
        for warning in expander.take_warnings() {
            check_span(warning.span, text);
        }
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Option<(Source, Dialect)> {
    let source = Source::decode("input.scm", bytes).ok()?;
    let dialects = [&Dialect::NAMED[..], &[Dialect::Mixed; 4]].concat();
    let chosen = pick(&mut chooser(bytes), &dialects);
    let dialect = Dialect::of(source.text()).unwrap_or(chosen);
    Some((source, dialect))
}

fn check_span(span: Span, text: &str) {
    let range = span.start as usize..span.end as usize;
    assert!(text.get(range).is_some(), "{span:?} is no part of the text");
}

fn check_datum(datum: &Datum, text: &str, dialect: Dialect) {
    check_span(datum.span, text);
    let check_part = |part: &Datum| {
        assert!(datum.span.contains(part.span), "a part lies outside");
        descend(|| check_datum(part, text, dialect));
    };
    match &datum.kind {
        DatumKind::List(items) | DatumKind::Vector(items) => items.iter().for_each(check_part),
        DatumKind::Labelled(_, inner) => check_part(inner),
        DatumKind::Dotted(items, tail) => {
            let is_list = matches!(tail.kind, DatumKind::List(_) | DatumKind::Dotted(..));
            assert!(!items.is_empty() && !is_list, "a dot is out of place");
            items.iter().chain([&**tail]).for_each(check_part);
        }
        DatumKind::Symbol(name) if !symbol_needs_bars(name, dialect) => {
            let again = Reader::for_data(FileId(0), dialect).read(name);
            assert!(
                matches!(&again, Some(Ok(Datum { kind: DatumKind::Symbol(read), .. })) if read == name),
                "the symbol {name:?} is written without bars, and reads back as {again:?}"
            );
        }
        _ => {}
    }
}

/// The variables that are bound around an expression.
struct Scope<'a> {
    text: &'a str,
    bound: Vec<u32>,
}

impl<'a> Scope<'a> {
    fn of(text: &'a str) -> Self {
        let bound = Vec::new();
        Self { text, bound }
    }

    fn check(&mut self, expr: &Expr) {
        check_span(expr.span, self.text);
        let outer = self.bound.len();
        descend(|| self.check_parts(&expr.kind));
        self.bound.truncate(outer);
    }

    fn check_all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        exprs.into_iter().for_each(|expr| self.check(expr));
    }

    fn check_parts(&mut self, kind: &ExprKind) {
        match kind {
            ExprKind::Constant(_) | ExprKind::Unspecified | ExprKind::Free(_) => {}
            ExprKind::Library(name) => assert!(LIBRARY_NAMES.contains(name), "{name}"),
            ExprKind::Local(variable) => assert!(self.bound.contains(&variable.id), "{variable:?}"),
            ExprKind::Initialize { variable, value } => {
                assert!(self.bound.contains(&variable.id), "{variable:?}");
                self.check(value);
            }
            ExprKind::Set { target, value } => {
                let is_name = matches!(target.kind, ExprKind::Local(_) | ExprKind::Free(_));
                assert!(is_name, "{target:?} is assigned");
                self.check_all([&**target, value]);
            }
            ExprKind::Define { value, .. }
            | ExprKind::Delay(value)
            | ExprKind::DelayForce(value) => self.check(value),
            ExprKind::Frame { variables, body } => {
                self.bound.extend(variables.iter().map(|it| it.id));
                self.check(body);
            }
            ExprKind::If {
                test,
                consequent,
                alternative,
            } => self.check_all([&**test, consequent, alternative]),
            ExprKind::Or(first, second) | ExprKind::ConsStream(first, second) => {
                self.check_all([&**first, second]);
            }
            ExprKind::Sequence(exprs) => {
                assert!(exprs.len() >= 2, "a sequence is too short");
                self.check_all(exprs);
            }
            ExprKind::Temporary {
                variable,
                value,
                body,
            } => {
                self.check(value);
                self.bound.push(variable.id);
                self.check(body);
            }
            ExprKind::Lambda(lambda) => self.check_lambda(lambda),
            ExprKind::CaseLambda(clauses) => clauses.iter().for_each(|it| self.check_lambda(it)),
            ExprKind::Call(call) => self.check_all(call.operands.iter().chain([&*call.operator])),
            ExprKind::NamedLet {
                variable,
                lambda,
                operands,
            } => {
                self.check_all(operands);
                self.bound.push(variable.id);
                self.check_lambda(lambda);
            }
        }
    }

    fn check_lambda(&mut self, lambda: &Lambda) {
        assert!(lambda.optional <= lambda.parameters.len());
        let outer = self.bound.len();
        for parameter in lambda.parameters.iter().chain(&lambda.rest) {
            check_span(parameter.span, self.text);
            self.bound.push(parameter.variable.id);
        }
        self.check(&lambda.body);
        self.bound.truncate(outer);
    }
}
