//! The REPL's own commands, which start with a colon.

use crate::cli::Failure;

pub const NAMES: [&str; 9] = [
    ":counts",
    ":draw",
    ":explain",
    ":help",
    ":load",
    ":quit",
    ":reset",
    ":strategy",
    ":trace",
];

pub const HELP: &str = "\
:counts              show the counters for the last input
:counts on|off       show them after every input, or not
:trace               show the last form event by event
:trace substitution  rewrite it step by step
:draw [FILE.svg]     draw the environment after it
:explain [S,...]     say why it differs under other strategies
:strategy            show the strategies in use
:strategy S,...      switch to these, and replay what was typed
:load FILE           evaluate a file, as if it were typed
:reset               forget every definition
:quit                leave, as Ctrl-D does
A command's first letter is enough. Tab completes, and Ctrl-C stops a form.
";

pub enum Command<'a> {
    Help,
    Counts,
    AlwaysCount(bool),
    Trace {
        by_substitution: bool,
    },
    Draw(Option<&'a str>),
    /// With the strategies to add to those in use.
    Explain(&'a str),
    ShowStrategies,
    Switch(&'a str),
    Load(&'a str),
    Reset,
    Quit,
}

impl<'a> Command<'a> {
    /// `None` if the text is Scheme.
    pub fn parse(text: &'a str) -> Option<Result<Self, Failure>> {
        let text = text.trim();
        if !is_command(text) {
            return None;
        }
        let (word, argument) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let wrong = |message: String| Some(Err(Failure::usage(message)));
        Some(Ok(match (full_name(word), argument.trim()) {
            (Some(":help"), _) => Self::Help,
            (Some(":counts"), "") => Self::Counts,
            (Some(":counts"), "on") => Self::AlwaysCount(true),
            (Some(":counts"), "off") => Self::AlwaysCount(false),
            (Some(":counts"), _) => return wrong(":counts takes `on`, `off` or nothing".into()),
            (Some(":trace"), way) if "substitution".starts_with(way.trim_start_matches('-')) => {
                Self::Trace {
                    by_substitution: !way.is_empty(),
                }
            }
            (Some(":trace"), _) => return wrong(
                ":trace takes `substitution` or nothing, and shows the last form that was typed"
                    .into(),
            ),
            (Some(":draw"), "") => Self::Draw(None),
            (Some(":draw"), path) if path.trim_matches('"').ends_with(".svg") => {
                Self::Draw(Some(path.trim_matches('"')))
            }
            (Some(":draw"), _) => {
                return wrong(
                    ":draw takes the name of an SVG file, as in :draw frames.svg, or nothing"
                        .into(),
                );
            }
            (Some(":explain"), strategies) => Self::Explain(strategies),
            (Some(":strategy"), "") => Self::ShowStrategies,
            (Some(":strategy"), strategies) => Self::Switch(strategies),
            (Some(":load"), "") => return wrong(":load needs a file, as in :load fib.scm".into()),
            (Some(":load"), path) => Self::Load(path.trim_matches('"')),
            (Some(":reset"), "") => Self::Reset,
            (Some(":quit"), "") => Self::Quit,
            (Some(name), _) => return wrong(format!("{name} takes nothing after it")),
            (None, _) => {
                let names = NAMES.join(", ");
                return wrong(format!(
                    "unknown command `{word}`\nthe commands are {names}"
                ));
            }
        }))
    }
}

pub fn is_command(text: &str) -> bool {
    text.trim_start().starts_with(':')
}

pub fn full_name(word: &str) -> Option<&'static str> {
    match word {
        ":" | ":?" => Some(":help"),
        ":diagram" => Some(":draw"),
        ":strategies" => Some(":strategy"),
        _ => NAMES.into_iter().find(|name| name.starts_with(word)),
    }
}
