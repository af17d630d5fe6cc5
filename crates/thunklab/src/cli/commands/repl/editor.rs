//! Where input comes from: a line editor on a terminal, or else plain lines.
//!
//! Either way an input goes on over further lines until its last form is closed.

use std::borrow::Cow;
use std::path::PathBuf;
use std::{env, fs};

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter, MatchingBracketHighlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, DefaultEditor, Editor, Helper};
use thunklab_evaluator::Dialect;
use thunklab_run::{Input, Interrupt};
use thunklab_strategies::{Preset, SETTINGS};
use thunklab_syntax::{Encoding, MAX_SOURCE_BYTES};

use super::command;
use super::forms::{Depth, is_open};
use crate::cli::{Context, Failure, stdin};

const HISTORY_LENGTH: usize = 2000;

pub enum Prompt {
    Terminal(Box<Editor<Assistant, FileHistory>>),
    Piped,
}

/// Completes names, matches parentheses, and knows when a form is closed.
pub struct Assistant {
    dialect: Dialect,
    names: Vec<String>,
    /// What may follow `:strategy`.
    strategies: Vec<String>,
    brackets: MatchingBracketHighlighter,
}

impl Prompt {
    pub fn new(interactive: bool, context: &Context) -> Result<Self, Failure> {
        if !interactive {
            return Ok(Self::Piped);
        }
        let colour = if context.screen().colour {
            ColorMode::Enabled
        } else {
            ColorMode::Disabled
        };
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .color_mode(colour)
            .max_history_size(HISTORY_LENGTH)
            .map_err(unreadable)?;
        let mut editor = Editor::with_config(config.build()).map_err(unreadable)?;
        editor.set_helper(Some(Assistant {
            dialect: Dialect::default(),
            names: Vec::new(),
            strategies: strategy_words(context),
            brackets: MatchingBracketHighlighter::new(),
        }));
        // History is a convenience: the loop works without it, and says nothing of its absence.
        if let Some(path) = history_path() {
            path.parent().map(fs::create_dir_all);
            editor.load_history(&path).ok();
        }
        Ok(Self::Terminal(Box::new(editor)))
    }

    /// The next input, or `None` at the end.
    pub fn read(
        &mut self,
        dialect: Dialect,
        names: impl FnOnce() -> Vec<String>,
    ) -> Result<Option<String>, Failure> {
        let Self::Terminal(editor) = self else {
            return complete(String::new(), dialect);
        };
        if let Some(assistant) = editor.helper_mut() {
            assistant.dialect = dialect;
            assistant.names = names();
        }
        match editor.readline("> ") {
            Ok(text) => {
                editor.add_history_entry(&text).ok();
                history_path().map(|path| editor.append_history(&path));
                // On a terminal too simple for editing, such as Emacs's, one line comes at a time.
                complete(text + "\n", dialect)
            }
            Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(unreadable(error)),
        }
    }
}

/// Adds lines of standard input to `text` until there are some and its last form is closed.
fn complete(mut text: String, dialect: Dialect) -> Result<Option<String>, Failure> {
    let (mut depth, mut last_line, mut is_valid) = (Depth::default(), 0, true);
    while (text.is_empty() || depth.is_plainly_open(&text, dialect) || is_open(&text, dialect))
        && let Some(line) = stdin::next_line()
    {
        text += &line.text;
        last_line = line.number;
        is_valid &= line.is_valid;
        if text.len() > MAX_SOURCE_BYTES {
            return Err(Failure::usage(format!(
                "the input that reaches line {last_line} is larger than {} MiB, the limit for a \
                 source file; is a parenthesis missing?",
                MAX_SOURCE_BYTES >> 20
            )));
        }
    }
    if !is_valid && let Some(line) = Encoding::damaged_line(&text) {
        let number = (last_line + line + 1).saturating_sub(text.lines().count());
        return Err(Failure::usage(stdin::refusal(number)));
    }
    Ok(Some(text).filter(|text| !text.is_empty()))
}

/// What a program reads from the terminal. Ctrl-C there stops the form, as it does elsewhere, and
/// so does asking for a line while `hurry` is raised.
pub fn typed_input(interrupt: Interrupt, hurry: Interrupt) -> Input {
    Input::typed(move || {
        if interrupt.is_raised() || hurry.is_raised() {
            interrupt.raise();
            return None;
        }
        // The editor redraws its whole line, which would wipe out the program's own prompt.
        let config = Config::builder().check_cursor_position(true).build();
        match DefaultEditor::with_config(config).and_then(|mut editor| editor.readline("")) {
            Ok(line) => Some(line + "\n"),
            Err(ReadlineError::Interrupted) => {
                interrupt.raise();
                None
            }
            Err(_) => None,
        }
    })
}

fn unreadable(error: ReadlineError) -> Failure {
    Failure::usage(format!("cannot read from the terminal: {error}"))
}

fn history_path() -> Option<PathBuf> {
    let chosen = ["XDG_STATE_HOME", "LOCALAPPDATA"].into_iter();
    let chosen = chosen.filter_map(env::var_os).find(|path| !path.is_empty());
    let usual = || Some(env::home_dir()?.join(".local").join("state"));
    let folder = chosen.map(PathBuf::from).or_else(usual)?;
    Some(folder.join("thunklab").join("history"))
}

fn strategy_words(context: &Context) -> Vec<String> {
    let mut words = Vec::new();
    for strategy in context.catalog.listed() {
        words.push(strategy.name().to_owned());
        words.extend(
            Preset::find(strategy.name())
                .map_or(&[][..], |it| it.aliases)
                .iter()
                .map(|&alias| alias.into()),
        );
    }
    for setting in &SETTINGS {
        let values = setting.values.iter();
        words.extend(values.map(|value| format!("+{}={value}", setting.name)));
    }
    words
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..position];
        let word = before.rsplit(|c: char| c.is_whitespace() || "()[]'`,\"".contains(c));
        let word = word.into_iter().next().unwrap_or_default();
        let given = before.trim_start().split_once(' ');
        let (word, known): (&str, Vec<&str>) = match given {
            None if command::is_command(before) => (word, command::NAMES.into()),
            Some((name, _)) if command::is_command(name) => match command::full_name(name) {
                Some(":load") => return FilenameCompleter::new().complete_path(line, position),
                Some(":strategy") => {
                    let last = &word[word.rfind('+').unwrap_or(0)..];
                    (last, self.strategies.iter().map(String::as_str).collect())
                }
                _ => (word, Vec::new()),
            },
            // With no name begun, Tab indents.
            _ if word.is_empty() => (word, vec!["  "]),
            _ => (word, self.names.iter().map(String::as_str).collect()),
        };
        let pair = |name: &str| Pair {
            display: name.to_owned(),
            replacement: name.to_owned(),
        };
        let fitting = known.into_iter().filter(|name| name.starts_with(word));
        Ok((position - word.len(), fitting.map(pair).collect()))
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if is_open(context.input(), self.dialect) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, position: usize) -> Cow<'l, str> {
        self.brackets.highlight(line, position)
    }

    fn highlight_char(&self, line: &str, position: usize, kind: CmdKind) -> bool {
        self.brackets.highlight_char(line, position, kind)
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Helper for Assistant {}
