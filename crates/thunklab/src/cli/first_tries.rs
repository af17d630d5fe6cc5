//! Command lines that a newcomer tries before reading the help.

use std::ffi::OsString;
use std::path::Path;

use super::Failure;

/// Puts `run` before a file or an option of `run` that stands where the command belongs.
pub fn with_command(mut words: Vec<OsString>, commands: &clap::Command) -> Vec<OsString> {
    let Some(first) = words.get(1) else {
        return words;
    };
    let (path, text) = (Path::new(first), first.to_string_lossy());
    let is_command = text == "help" || commands.find_subcommand(first).is_some();
    let is_option =
        text.starts_with('-') && !matches!(&*text, "-h" | "--help" | "-V" | "--version");
    let is_program = match path.extension().and_then(|it| it.to_str()) {
        Some("scm" | "rkt" | "ss") => true,
        // A manifest is for `experiment`.
        Some("toml") => false,
        _ => path.is_file(),
    };
    let names_command = || {
        words[2..]
            .iter()
            .any(|it| commands.find_subcommand(it).is_some())
    };
    if !is_command && (is_program || (is_option && !names_command())) {
        words.insert(1, "run".into());
    }
    words
}

/// For a command line that was refused: what it seems to be after.
pub fn advice(words: &[OsString]) -> Option<Failure> {
    let asks = |pair: &[OsString]| {
        pair[1] == "--format=substitution" || (pair[0] == "--format" && pair[1] == "substitution")
    };
    words.windows(2).any(asks).then(|| {
        Failure::usage("substitution is not a format, but a flag of trace\nwrite: thunklab trace FILE --substitution")
    })
}
