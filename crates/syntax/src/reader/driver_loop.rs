//! Sessions pasted from one of SICP's evaluators, whose prompts are comments such as `;;; L-Eval input:`.

use super::comments;
use super::lexer::Lexer;
use super::transcript::{could_be_call, is_definition};

/// How many lines an input may have written before its value.
const LONGEST_OUTPUT: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Prompt {
    Input,
    Value,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DriverLoop {
    /// The last prompt asked for input, and the first form after it has been reached.
    has_input: bool,
}

impl DriverLoop {
    /// Moves past an answer or a line of output. The lexer stands at the start of a line's text.
    pub fn skip(&mut self, lexer: &mut Lexer) -> bool {
        let before = &lexer.text[..lexer.cursor.offset];
        let (above, rest) = (before.trim_end(), lexer.rest());
        let is_adjacent = before[above.len()..].matches('\n').count() == 1;
        match above.rsplit('\n').next().and_then(prompt) {
            Some(Prompt::Input) => self.has_input = true,
            Some(Prompt::Value) => {
                self.has_input = false;
                if !is_definition(rest) && (is_adjacent || !could_be_call(rest)) {
                    skip_answer(lexer);
                    return true;
                }
            }
            None if self.has_input && !could_be_call(rest) => {
                let next = rest.lines().take(LONGEST_OUTPUT).find_map(prompt);
                self.has_input = next == Some(Prompt::Value);
                if self.has_input {
                    lexer.take_line();
                    return true;
                }
            }
            None => {}
        }
        false
    }
}

fn prompt(line: &str) -> Option<Prompt> {
    let words = line.trim_start().strip_prefix(';')?.trim_start_matches(';');
    let (name, word) = words.trim().strip_suffix(':')?.split_once(' ')?;
    name.to_ascii_lowercase().ends_with("-eval").then_some(())?;
    match word {
        "input" => Some(Prompt::Input),
        "value" => Some(Prompt::Value),
        _ => None,
    }
}

/// A list may go on over several lines, but not past a prompt.
fn skip_answer(lexer: &mut Lexer) {
    let start = lexer.cursor;
    let is_whole = lexer.rest().starts_with('(')
        && comments::skip_datum(lexer).is_some()
        && !lexer.text[start.offset..lexer.cursor.offset]
            .lines()
            .any(|line| prompt(line).is_some());
    if !is_whole {
        lexer.cursor = start;
    }
    lexer.take_line();
}
