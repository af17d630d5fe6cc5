//! Whether two printed texts show the same thing. Each comes with whether it was cut short.

use std::borrow::Cow;
use std::collections::HashMap;

use thunklab_syntax::descend;

pub fn same_output((a, a_cut): (&str, bool), (b, b_cut): (&str, bool)) -> bool {
    let (a, b) = (without_numbers(a), without_numbers(b));
    a == b || (a_cut && b.starts_with(&*a)) || (b_cut && a.starts_with(&*b))
}

pub fn same_value((a, a_cut): (&str, bool), (b, b_cut): (&str, bool)) -> bool {
    let (a, b) = (without_numbers(a), without_numbers(b));
    if a == b || !(a_cut || b_cut) {
        return a == b;
    }
    let (a, b) = (tokens(&a), tokens(&b));
    let known = |tokens: &[&str], cut: bool| {
        let at = tokens.windows(2).position(|pair| pair == ["...", ")"]);
        at.filter(|_| cut).unwrap_or(usize::MAX)
    };
    let length = known(&a, a_cut).min(known(&b, b_cut));
    if length == usize::MAX {
        return false;
    }
    let (a, b) = (unfold(&a, length + 1), unfold(&b, length + 1));
    // A cut stands for one more pair, so neither list may end there.
    let goes_on = |tokens: &[&str]| tokens.get(length).is_some_and(|&t| t != ")" && t != ".");
    goes_on(&a) && goes_on(&b) && a[..length] == b[..length]
}

/// Drops the 12 from `#[compound-procedure 12 f]`.
fn without_numbers(text: &str) -> Cow<'_, str> {
    let Some((before, objects)) = text.split_once("#[") else {
        return text.into();
    };
    let mut plain = before.to_owned();
    for object in objects.split("#[") {
        let (kind, rest) = around_number(object).unwrap_or((object, ""));
        plain.extend(["#[", kind, rest]);
    }
    plain.into()
}

/// What stands before and after a hash number, in the text that follows a `#[`.
///
/// Only the `mit` dialect prints those. The others print a record's fields in the same place, and
/// stored text does not tell its dialect, so the number in `#[point 12]` has to count.
fn around_number(object: &str) -> Option<(&str, &str)> {
    const FIRST_NUMBER: u64 = 12;
    let (kind, rest) = object.split_once(' ')?;
    let (number, rest) = rest.split_at(rest.find([' ', ']'])?);
    // A program may give a record type one of these names.
    let fits = match kind {
        "compiled-procedure" | "compound-procedure" => true,
        "promise" => rest.starts_with(" (evaluated)]") || rest.starts_with(" (unevaluated)]"),
        "condition" | "record-type" => rest.starts_with(' '),
        "environment" | "hash-table" | "input-port" | "output-port" => rest.starts_with(']'),
        _ => false,
    };
    (fits && number.parse::<u64>().ok()? >= FIRST_NUMBER).then_some((kind, rest))
}

/// Parentheses, labels such as `#0=`, and whatever else stands between spaces.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

fn token_length(text: &str) -> usize {
    if text.starts_with(['(', ')']) {
        return 1;
    }
    let mut quote: Option<char> = None;
    let mut escaped = false;
    for (at, c) in text.char_indices() {
        match c {
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            _ if quote == Some(c) => quote = None,
            _ if quote.is_some() => {}
            '"' | '|' => quote = Some(c),
            '=' if label(&text[..=at], '=').is_some() => return at + 1,
            '(' if &text[..at] == "#" => return at + 1,
            '(' | ')' | ' ' => return at,
            _ => {}
        }
    }
    text.len()
}

/// The number in `#0=` or `#0#`.
fn label(token: &str, end: char) -> Option<u32> {
    token.strip_prefix('#')?.strip_suffix(end)?.parse().ok()
}

/// The first tokens of a value with its cycles written out, as lazy pairs would print it.
fn unfold<'a>(tokens: &[&'a str], length: usize) -> Vec<&'a str> {
    let defined = |(at, token): (usize, &&str)| Some((label(token, '=')?, at + 1));
    let mut unfolding = Unfolding {
        tokens,
        labels: tokens.iter().enumerate().filter_map(defined).collect(),
        length,
        written: Vec::new(),
    };
    unfolding.items(0, false);
    unfolding.written
}

struct Unfolding<'t, 'a> {
    tokens: &'t [&'a str],
    labels: HashMap<u32, usize>,
    length: usize,
    written: Vec<&'a str>,
}

impl Unfolding<'_, '_> {
    /// Writes the items from `at` to the end of their list, and returns the position after it.
    fn items(&mut self, mut at: usize, mut dotted: bool) -> usize {
        while self.written.len() < self.length {
            match self.tokens.get(at) {
                None | Some(&")") => break,
                Some(&".") => (at, dotted) = (at + 1, true),
                Some(token) if label(token, '=').is_some() => at += 1,
                Some(token) => {
                    let target = label(token, '#').and_then(|number| self.labels.get(&number));
                    let target = target.copied();
                    let end = descend(|| self.datum(target.unwrap_or(at), dotted));
                    at = if target.is_some() { at + 1 } else { end };
                }
            }
        }
        at + 1
    }

    fn datum(&mut self, at: usize, dotted: bool) -> usize {
        let token = self.tokens.get(at).copied().unwrap_or_default();
        if dotted && token == "(" {
            return self.items(at + 1, false);
        }
        self.written.extend(dotted.then_some("."));
        self.written.push(token);
        if !matches!(token, "(" | "#(") {
            return at + 1;
        }
        let end = self.items(at + 1, false);
        self.written.push(")");
        end
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut_agrees(cut: &str, whole: &str) -> bool {
        let agrees = same_value((cut, true), (whole, false));
        assert_eq!(agrees, same_value((whole, false), (cut, true)));
        agrees
    }

    #[test]
    fn a_cut_value_is_compared_as_far_as_it_goes() {
        assert!(cut_agrees("(1 2 ...)", "(1 2 3 4)"));
        assert!(cut_agrees("(1 (...) ...)", "(1 (2 3) 4)"));
        assert!(!cut_agrees("(1 2 ...)", "(1 22 3)"));
        assert!(!cut_agrees("(1 2 ...)", "(1 2)"));
        assert!(!cut_agrees("(1 2 ...)", "(1 2 . 3)"));
        assert!(!cut_agrees("(\"...)\" 1 ...)", "(\"...)\" 2 3)"));
        assert!(!same_value(("(1 ...)", false), ("(1 2)", false)));
    }

    #[test]
    fn a_cycle_agrees_with_its_unfolding() {
        assert!(cut_agrees("(1 2 1 2 1 ...)", "#0=(1 2 . #0#)"));
        assert!(cut_agrees("(0 1 1 1 ...)", "(0 . #0=(1 . #0#))"));
        assert!(cut_agrees("((((...) ...) ...) ...)", "#0=(#0# 2)"));
        assert!(!cut_agrees("(1 2 2 ...)", "#0=(1 2 . #0#)"));
    }

    #[test]
    fn the_numbers_of_procedures_are_ignored() {
        let same = |a, b| same_value((a, false), (b, false));
        let f = "(1 #[compound-procedure 12 f])";
        assert!(same(f, "(1 #[compound-procedure 103 f])"));
        assert!(!same(f, "(1 #[compound-procedure 12 g])"));
        assert!(!same(f, "(2 #[compound-procedure 12 f])"));
    }

    #[test]
    fn only_hash_numbers_are_ignored() {
        let same = |text: &str| {
            let [a, b] = ["12", "13"].map(|number| text.replace('N', number));
            same_value((&a, false), (&b, false))
        };
        for text in [
            "#[hash-table N]",
            "#[promise N (evaluated)]",
            "#[record-type N point]",
        ] {
            assert!(same(text), "{text}");
        }
        for text in [
            "#[box N]",
            "#[point N 5]",
            "#[promise N 5]",
            "#[environment N ()]",
        ] {
            assert!(!same(text), "{text}");
        }
    }
}
