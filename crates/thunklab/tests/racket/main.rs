//! Racket programs of one or more files, each with what Racket 8.7 does when it runs `main.rkt`.
//! A case with a `main.scm` instead is in no dialect, and has what Guile 3.0.8 does.
//!
//! A case is a `=== title` line and parts that start with `--- name`: the files, and then `output`,
//! or `error` with words of thunklab's message where Racket refuses the program too, or a form is left out.
//! A part `strict pairs` leaves out the strategy with lazy ones.

use std::collections::BTreeMap;
use std::sync::Arc;

use thunklab_evaluator::{Collection, Detail, Dialect, Host, Interpreter, Options, Source, Status};
use thunklab_strategies::Catalog;

type Parts = BTreeMap<&'static str, &'static str>;

struct Files(Parts);

impl Host for Files {
    fn load(&mut self, path: &str, _: &str) -> Result<Source, String> {
        let text = self.0.get(path).ok_or("there is no such file")?;
        Ok(Source::new(path, *text))
    }
}

/// What the program writes, up to its first error's message.
fn run(
    parts: &Parts,
    strategy: &str,
    (detail, collection): (Detail, Collection),
) -> Result<String, String> {
    let mut options = Options::default();
    let is_racket = parts.contains_key("main.rkt");
    let name = if is_racket { "main.rkt" } else { "main.scm" };
    let main = Arc::new(Source::new(name, parts[name]));
    options.dialect = Dialect::of(main.text()).or(is_racket.then_some(Dialect::Racket));
    (options.detail, options.collection) = (detail, collection);
    let strategy = Catalog::default().resolve(strategy).unwrap().strategy();
    let host = Box::new(Files(parts.clone()));
    let mut interpreter = Interpreter::new(strategy, host, options, &[main]);
    let mut output = String::new();
    while let Some(form) = interpreter.next_form() {
        if let Status::Error(_, diagnostic) | Status::Limit(_, diagnostic) = form.status {
            return Err(diagnostic.message);
        }
        output += &form.output;
        output.extend(form.value.filter(|_| is_racket).map(|value| value + "\n"));
    }
    Ok(output)
}

fn check(cases: &'static str) {
    let mut faults = Vec::new();
    for case in cases["=== ".len()..].split("\n=== ") {
        let mut pieces = case.split("\n--- ");
        let title = pieces.next().unwrap();
        let part = |piece: &'static str| piece.split_once('\n').unwrap_or((piece, ""));
        let parts: Parts = pieces.map(part).collect();
        let ways = [
            ("applicative", (Detail::Nothing, Collection::Always)),
            ("applicative", (Detail::Everything, Collection::Normal)),
            (
                "applicative+pairs=lazy",
                (Detail::Nothing, Collection::Normal),
            ),
        ];
        let is_lazy = parts
            .get("main.rkt")
            .is_some_and(|it| Dialect::is_lazy_racket(it));
        let ways =
            ways.map(|(strategy, way)| (if is_lazy { "lazy-racket" } else { strategy }, way));
        let count = ways.len() - usize::from(parts.contains_key("strict pairs"));
        for &(strategy, way) in &ways[..count] {
            let found = run(&parts, strategy, way);
            let is_right = match (&found, parts.get("error")) {
                (Err(message), Some(words)) => message.contains(words.trim_end()),
                (Ok(output), None) => output.trim_end() == parts["output"].trim_end(),
                _ => false,
            };
            faults.extend((!is_right).then(|| format!("{title}, under {strategy}: {found:?}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn modules() {
    check(include_str!("modules.txt"));
}

#[test]
fn data_and_procedures() {
    check(include_str!("data.txt"));
}

#[test]
fn streams_promises_and_tests() {
    check(include_str!("streams.txt"));
}

#[test]
fn lazy_racket() {
    check(include_str!("lazy.txt"));
}

#[test]
fn imported_libraries() {
    check(include_str!("srfi.txt"));
}

#[test]
fn pattern_matching() {
    check(include_str!("matching.txt"));
}
