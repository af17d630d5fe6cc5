//! Syntax as text that reads back as itself, for messages and for pictures of a program.

use crate::{Datum, DatumKind, Dialect, Number, Span, character_name, symbol_needs_bars};

/// Data, or the expander's forms, which share parts and so are not copied to be written.
pub(crate) trait Tree: Sized {
    fn shape(&self) -> Shape<'_, Self>;
}

pub(crate) enum Shape<'a, T> {
    Symbol(&'a str),
    /// The items, and what follows a dot.
    List(&'a [T], Option<&'a T>),
    Vector(&'a [T]),
    Other(&'a DatumKind, Span),
}

/// Writes the start of a datum.
pub struct Writer<'a> {
    pub dialect: Dialect,
    /// Writing stops soon after this many bytes, which also bounds how deep it goes.
    pub enough: usize,
    /// The source at a span, if it is at hand. A number keeps the spelling that it has there.
    pub source: &'a dyn Fn(Span) -> Option<String>,
}

impl Writer<'_> {
    pub fn datum(&self, datum: &Datum) -> String {
        self.text(datum)
    }

    pub(crate) fn text(&self, tree: &impl Tree) -> String {
        let mut text = String::new();
        self.write(tree, &mut text);
        text
    }

    fn write(&self, tree: &impl Tree, text: &mut String) {
        if text.len() > self.enough {
            return;
        }
        let (open, items, tail) = match tree.shape() {
            Shape::Symbol(name) => return text.push_str(&symbol_text(name, self.dialect)),
            Shape::Other(kind, span) => return self.other(kind, span, text),
            Shape::List(items, tail) => ("(", items, tail),
            Shape::Vector(items) => ("#(", items, None),
        };
        text.push_str(open);
        for (index, item) in items.iter().take(self.enough).enumerate() {
            text.push_str(if index > 0 { " " } else { "" });
            self.write(item, text);
        }
        if let Some(tail) = tail {
            text.push_str(" . ");
            self.write(tail, text);
        }
        text.push(')');
    }

    fn other(&self, kind: &DatumKind, span: Span, text: &mut String) {
        text.push_str(&match kind {
            DatumKind::Boolean(value) => if *value { "#t" } else { "#f" }.to_owned(),
            DatumKind::Number(number) => (self.source)(span)
                .filter(|spelled| Number::parse(spelled, 10).as_ref() == Some(number))
                .unwrap_or_else(|| numeral(number)),
            DatumKind::Character(c) => match character_name(*c) {
                Some(name) => format!("#\\{name}"),
                None if c.is_control() || c.is_whitespace() => format!("#\\x{:x}", u32::from(*c)),
                None => format!("#\\{c}"),
            },
            DatumKind::String(string) => quoted(string.chars().take(self.enough), '"'),
            DatumKind::Marker(marker) => format!("#!{marker:?}").to_lowercase(),
            DatumKind::Labelled(label, _) => format!("#{label}="),
            DatumKind::Reference(label) => format!("#{label}#"),
            _ => "#[value]".to_owned(),
        });
        if let DatumKind::Labelled(_, inner) = kind {
            self.write(&**inner, text);
        }
    }
}

/// A name, between bars if it needs them.
pub fn symbol_text(name: &str, dialect: Dialect) -> String {
    if symbol_needs_bars(name, dialect) {
        quoted(name.chars(), '|')
    } else {
        name.to_owned()
    }
}

fn quoted(characters: impl Iterator<Item = char>, quote: char) -> String {
    let mut text = String::from(quote);
    for c in characters {
        match c {
            '\n' => text.push_str("\\n"),
            '\t' => text.push_str("\\t"),
            _ if c == quote || c == '\\' => text.extend(['\\', c]),
            _ if c.is_control() => text.push_str(&format!("\\x{:x};", u32::from(c))),
            _ => text.push(c),
        }
    }
    text.push(quote);
    text
}

fn numeral(number: &Number) -> String {
    match number {
        Number::Integer(integer) => integer.to_string(),
        Number::Rational(ratio) => ratio.to_string(),
        Number::Real(real) if real.is_nan() => "+nan.0".to_owned(),
        Number::Real(real) if real.is_infinite() => format!("{real:+}.0"),
        Number::Real(real) => format!("{real:?}"),
    }
}

impl Tree for Datum {
    fn shape(&self) -> Shape<'_, Self> {
        match &self.kind {
            DatumKind::Symbol(name) => Shape::Symbol(name),
            DatumKind::List(items) => Shape::List(items, None),
            DatumKind::Dotted(items, tail) => Shape::List(items, Some(tail)),
            DatumKind::Vector(items) => Shape::Vector(items),
            other => Shape::Other(other, self.span),
        }
    }
}
