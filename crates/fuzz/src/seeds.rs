//! Where the fuzzers start: the project's own programs and manifests, and the words of its languages.

use std::fs;
use std::path::{Path, PathBuf};

use thunklab_evaluator::{Interpreter, Options};
use thunklab_runner::manifest_schema;
use thunklab_strategies::{Catalog, SETTINGS};

const TOKENS: &str = r##"#; #| |# #\ #\x #\space #( #u8( #0= #0# #t #false #e #i #x #b 1/2 1e9 +inf.0
    +i ,@ #' #` #, #: #% #& #hash( #!fold-case #!no-fold-case #!optional #!eof \x41; \u0041 \n
    #lang racket sicp r5rs planet #reader(lib ]=> ;Value: > “ ” ‘ ’ − （ ） λ İ ß ... #<<"##;

const FORMULAS: [&str; 4] = [
    "forces / n",
    "100 * (thunks_created - never_forced) / thunks_created",
    "primitives.- / (n * log2(n)) + 1e9 * time",
    "-sqrt(|n|) ^ list-size - ln(2.5e-3)",
];

/// Each case of the tests and each program of the experiments, without lines of comment.
pub(crate) fn programs() -> Vec<String> {
    let files = texts(&["crates/thunklab", "experiments"], "scm");
    let cases = files.iter().flat_map(|file| file.split("\n;;; "));
    let code = |case: &str| {
        let lines = case.split_inclusive('\n').skip(1);
        lines.filter(|line| !line.starts_with(';')).collect()
    };
    cases.map(code).collect()
}

/// Formulas, the strategy files, and each case of each manifest under that manifest's settings.
pub(crate) fn manifests() -> Vec<String> {
    let mut seeds = FORMULAS.map(str::to_owned).to_vec();
    for file in texts(
        &["crates/runner/tests", "experiments", "strategies"],
        "toml",
    ) {
        let line = |line: &str| match line.split_once(" = ") {
            Some((key @ ("file" | "prelude"), _)) => format!("{key} = \"a.scm\"\n"),
            _ => format!("{line}\n"),
        };
        let file: String = file.lines().map(line).collect();
        let mut parts = file.split("[[case]]");
        let head = parts.next().unwrap_or_default();
        seeds.push(head.to_owned());
        seeds.extend(parts.map(|case| format!("{head}[[case]]{case}")));
    }
    seeds
}

pub(crate) fn tokens() -> Vec<String> {
    TOKENS.split_whitespace().map(str::to_owned).collect()
}

/// The keywords, and the names of the library.
pub(crate) fn names() -> Vec<String> {
    let strategy = Catalog::default().presets()[0].strategy();
    Interpreter::interactive(strategy, Box::new(()), Options::default(), &[]).names()
}

pub(crate) fn scheme_words() -> Vec<String> {
    [tokens(), names()].concat()
}

pub(crate) fn manifest_words() -> Vec<String> {
    let schema = manifest_schema().to_string();
    let quoted = schema.split('"').skip(1).step_by(2);
    let settings = SETTINGS
        .iter()
        .flat_map(|it| [&[it.name], it.values].concat());
    let others = [
        "extends",
        "b.toml",
        "input.toml",
        "[[case.expect]]",
        "\\u001b",
        "nan",
        "1e308",
        "log2(",
        "sqrt(",
        "ln(",
    ];
    let words = quoted.chain(settings).chain(others);
    let words = words.filter(|word| (1..30).contains(&word.len()));
    words.map(str::to_owned).collect()
}

/// The files of one kind below some of the project's folders.
fn texts(folders: &[&str], extension: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut pending: Vec<PathBuf> = folders.iter().map(|folder| root.join(folder)).collect();
    let mut files = Vec::new();
    while let Some(path) = pending.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => pending.extend(entries.flatten().map(|entry| entry.path())),
            Err(_) if path.extension().is_some_and(|it| it == extension) => files.push(path),
            Err(_) => {}
        }
    }
    files.sort();
    let read = |path| fs::read_to_string(path).expect("the project's files are UTF-8");
    files.iter().map(read).collect()
}
