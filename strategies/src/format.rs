//! What strategy files and manifests have in common: TOML, and a number for their schema.

use thunklab_syntax::{Encoding, Source};
use toml::de::DeValue;
use toml_parser::lexer::TokenKind;

/// The newest schema of either that this release reads. A file that gives none has the first.
const SCHEMA: u64 = 1;

/// Reads UTF-8, as TOML requires, or what a byte order mark says. Invalid bytes may stand only in
/// comments. The error is a whole message, which names the file.
pub fn decode_toml(name: &str, bytes: &[u8]) -> Result<Source, String> {
    let refusal = |encoding: Encoding, name: &str, line| {
        let encoding = encoding.name();
        format!("{name}:{line}: this line is not valid {encoding}; save the file as UTF-8")
    };
    let encoding = Encoding::default();
    Source::decode_with(name.into(), bytes, encoding, find_outside_comments, refusal)
}

fn find_outside_comments(text: &str, wanted: char) -> Option<usize> {
    let tokens = toml_parser::Source::new(text).lex();
    let mut code = tokens.filter(|token| token.kind() != TokenKind::Comment);
    code.find_map(|token| {
        let span = token.span();
        Some(span.start() + text[span.start()..span.end()].find(wanted)?)
    })
}

/// Checks the value of the key `schema`.
pub fn check_schema(value: &DeValue) -> Result<(), String> {
    let number = value.as_integer();
    match number.and_then(|it| u64::from_str_radix(it.as_str(), it.radix()).ok()) {
        Some(1..=SCHEMA) => Ok(()),
        Some(0) | None => Err(format!("`schema` takes a whole number, such as {SCHEMA}")),
        Some(newer) => Err(format!(
            "this file has schema {newer}, and this thunklab knows only schema {SCHEMA}; \
             use a newer thunklab"
        )),
    }
}

/// The likely cause of a fault in the TOML of `text`, if copying or Windows often leaves it.
pub fn toml_hint(text: &str, error: &toml::de::Error) -> Option<String> {
    let (before, after) = text.split_at_checked(error.span()?.start)?;
    let line = [before.rsplit('\n').next()?, after.split('\n').next()?].concat();
    let is_odd_space = |c: &char| !c.is_ascii() && (c.is_whitespace() || *c == '\u{200b}');
    Some(if line.starts_with("```") {
        "this line is Markdown's, and no part of the file; remove it".into()
    } else if let Some(space) = line.chars().find(is_odd_space) {
        let code = u32::from(space);
        format!("this line has the special space U+{code:04X}; type a plain one in its place")
    } else if line.contains(['“', '”', '‘', '’']) {
        "this line has curly quotes; type `\"` in their place".into()
    } else if before.ends_with('\\') {
        "between double quotes `\\` starts an escape; write a path with `/`, \
         and Scheme between single quotes"
            .into()
    } else {
        return None;
    })
}
