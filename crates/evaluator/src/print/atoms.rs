//! Values that are printed without looking inside them.

use dashu_base::BitTest;
use thunklab_syntax::{Dialect, character_name, symbol_needs_bars};

use super::printer::Printer;
use super::shape::promised;
use super::{Style, numeral};
use crate::heap::{External, Kind, Medium};
use crate::value::Value;

impl<'a> Printer<'a> {
    pub fn atom(&mut self, value: Value) {
        let heap = &self.runtime.heap;
        if let Some(n) = value.as_fixnum() {
            self.text += &n.to_string();
        } else if let Some(symbol) = value.as_symbol() {
            self.symbol(self.runtime.symbols.name(symbol));
        } else if let Some(character) = value.as_character() {
            self.character(character);
        } else if let Some(characters) = heap.as_string(value) {
            self.string(characters);
        } else if let Some(digits) = self.too_many_digits(value) {
            self.text += &format!("#[number of about {digits} digits]");
        } else if let Some(number) = heap.as_number(value) {
            self.text += &numeral(&number, 10, self.runtime.dialect);
        } else if let Some(text) = constant(value, self.runtime.dialect) {
            self.text += text;
        } else {
            self.object(value);
        }
    }

    /// The name of a record type, without the `<>` that it is often given.
    pub fn name(&self, name: Value) -> &'a str {
        let name = name
            .as_symbol()
            .map_or("", |name| self.runtime.symbols.name(name));
        name.trim_start_matches('<').trim_end_matches('>')
    }

    /// Converting a number is slow, so one that cannot fit is never converted.
    fn too_many_digits(&mut self, value: Value) -> Option<usize> {
        let bits = match self.runtime.heap.external(value)? {
            External::Integer(n) => n.bit_len(),
            External::Rational(n) => n.numerator().bit_len() + n.denominator().bit_len(),
            _ => return None,
        };
        let digits = (bits as f64 * std::f64::consts::LOG10_2) as usize;
        let too_many = digits > self.most.max(10_000);
        self.left_out |= too_many;
        too_many.then_some(digits)
    }

    fn symbol(&mut self, name: &str) {
        let dialect = self.runtime.dialect;
        let barred = match dialect {
            // MIT Scheme puts bars on more symbols than it must, and does so in `display` too.
            Dialect::Mit => {
                name.starts_with(|first: char| first.is_ascii_digit())
                    || name.contains(['#', ',', '`'])
                    || symbol_needs_bars(name, dialect)
            }
            _ => self.style != Style::Display && symbol_needs_bars(name, dialect),
        };
        if barred && dialect == Dialect::Racket {
            return self.racket_symbol(name);
        }
        self.characters(name.chars(), barred.then_some('|'));
    }

    /// Between Racket's bars nothing is escaped, so a name that holds a bar gets backslashes.
    fn racket_symbol(&mut self, name: &str) {
        let characters = name.chars().take(self.most.saturating_add(1));
        if !name.contains('|') {
            return self
                .text
                .extend(['|'].into_iter().chain(characters).chain(['|']));
        }
        for character in characters {
            let is_special = character.is_whitespace() || "|\\()[]{}\",'`;".contains(character);
            self.text
                .extend(is_special.then_some('\\').into_iter().chain([character]));
        }
    }

    fn string(&mut self, characters: &[char]) {
        let quote = (self.style != Style::Display).then_some('"');
        self.characters(characters.iter().copied(), quote);
    }

    fn characters(&mut self, characters: impl Iterator<Item = char>, quote: Option<char>) {
        let characters = characters.take(self.most.saturating_add(1));
        let Some(quote) = quote else {
            return self.text.extend(characters);
        };
        let is_racket = self.runtime.dialect == Dialect::Racket;
        self.text.push(quote);
        for character in characters {
            match character {
                '\n' => self.text += "\\n",
                '\t' => self.text += "\\t",
                '\r' => self.text += "\\r",
                '\x07' => self.text += "\\a",
                '\x08' => self.text += "\\b",
                c if c == quote || c == '\\' => self.text.extend(['\\', c]),
                '\x0b' if is_racket => self.text += "\\v",
                '\x0c' if is_racket => self.text += "\\f",
                '\x1b' if is_racket => self.text += "\\e",
                c if c.is_control() && is_racket => {
                    self.text += &format!("\\u{:04X}", u32::from(c));
                }
                c if c.is_control() => self.text += &format!("\\x{:x};", u32::from(c)),
                c => self.text.push(c),
            }
        }
        self.text.push(quote);
    }

    fn character(&mut self, character: char) {
        if self.style == Style::Display {
            return self.text.push(character);
        }
        self.text += "#\\";
        let is_racket = self.runtime.dialect == Dialect::Racket;
        let name = match character {
            '\0' if is_racket => Some("nul"),
            '\x0b' if is_racket => Some("vtab"),
            '\x0c' if is_racket => Some("page"),
            '\x7f' if is_racket => Some("rubout"),
            '\x07' | '\x1b' if is_racket => None,
            _ => character_name(character),
        };
        match name {
            Some(name) => self.text += name,
            None if character.is_control() || character.is_whitespace() => {
                let code = u32::from(character);
                self.text += &if is_racket {
                    format!("u{code:04X}")
                } else {
                    format!("x{code:x}")
                };
            }
            None => self.text.push(character),
        }
    }

    fn object(&mut self, value: Value) {
        let (heap, dialect) = (&self.runtime.heap, self.runtime.dialect);
        let type_name = |kind: Value| {
            let fields = heap.fields(kind, Kind::RecordType).unwrap_or_default();
            fields.first().map_or("record", |&name| self.name(name))
        };
        if let Some(procedure) = self.runtime.procedure_name(value) {
            let kind = match dialect {
                Dialect::Racket | Dialect::Sicp => "procedure",
                _ if procedure.compound => "compound-procedure",
                Dialect::Mit => "compiled-procedure",
                _ => "primitive-procedure",
            };
            return self.opaque(heap.original(value), kind, procedure.name.as_deref());
        }
        let (kind, detail) = match (heap.kind(value), heap.external(value)) {
            (Some(Kind::Promise | Kind::ChainedPromise), _) => {
                let state = promised(heap, value).map_or("(unevaluated)", |_| "(evaluated)");
                ("promise", (dialect == Dialect::Mit).then_some(state))
            }
            (Some(Kind::Record), _) => {
                let fields = heap.fields(value, Kind::Record).unwrap_or_default();
                (
                    fields.first().map_or("record", |&kind| type_name(kind)),
                    None,
                )
            }
            (Some(Kind::RecordType), _) if dialect == Dialect::Racket => {
                ("struct-type", Some(type_name(value)))
            }
            (Some(Kind::RecordType), _) => ("record-type", Some(type_name(value))),
            (_, Some(External::Condition(condition))) => ("condition", Some(condition.kind.name())),
            (_, Some(External::Table(_))) => ("hash-table", None),
            (_, Some(External::Port(port))) => {
                let source = match port.medium {
                    Medium::ConsoleInput => "stdin",
                    Medium::ConsoleOutput => "stdout",
                    Medium::StringInput(_) | Medium::StringOutput(_) => "string",
                };
                let kind = if port.is_input() {
                    "input-port"
                } else {
                    "output-port"
                };
                (kind, (dialect == Dialect::Racket).then_some(source))
            }
            _ if value.is_pair() || value == Value::EMPTY_STREAM => ("stream", None),
            _ if value == Value::ENVIRONMENT => ("environment", None),
            _ => ("object", None),
        };
        self.opaque(value, kind, detail);
    }

    fn opaque(&mut self, value: Value, kind: &str, detail: Option<&str>) {
        let (open, separator, close) = match self.runtime.dialect {
            Dialect::Racket | Dialect::Sicp => ("#<", ":", ">"),
            _ => ("#[", " ", "]"),
        };
        self.text.extend([open, kind]);
        self.numbered.push((self.text.len(), value));
        if let Some(detail) = detail {
            self.text.extend([separator, detail]);
        }
        self.text += close;
    }
}

fn constant(value: Value, dialect: Dialect) -> Option<&'static str> {
    Some(match (value, dialect) {
        (Value::TRUE, _) => "#t",
        (Value::FALSE, _) => "#f",
        (Value::NIL, _) => "()",
        (Value::DEFAULT, _) => "#!default",
        (Value::EOF, Dialect::Racket | Dialect::Sicp) => "#<eof>",
        (Value::EOF, _) => "#!eof",
        (Value::UNSPECIFIED, Dialect::Racket | Dialect::Sicp) => "#<void>",
        (Value::UNSPECIFIED, Dialect::Mit) => "#!unspecific",
        (Value::UNSPECIFIED, _) => "#[unspecified]",
        (Value::ABSENT, _) => "#[unassigned]",
        _ if value.is_thunk() => "…",
        _ => return None,
    })
}
