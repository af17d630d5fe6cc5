//! The settings, and one choice for each.

use thunklab_evaluator::{Constructors, Memo, NamedStrategy, Order, Passing, Scope, Sequence};

use crate::eagerness::Eagerness;
use crate::{Policy, StrategyError};

/// One choice for each setting. Every combination works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// For each of [`SETTINGS`], the position of its value.
    chosen: [usize; SETTINGS.len()],
}

#[derive(Debug)]
pub struct Setting {
    pub name: &'static str,
    /// The default comes first.
    pub values: &'static [&'static str],
    pub meaning: &'static str,
}

/// Makes [`SETTINGS`], which has the words that users write, and `Choices`, which has their
/// meanings. Our own code reads only the second, so a mistyped key or value does not compile.
macro_rules! settings {
    ($($key:ident: $type:ty, $meaning:literal, $($word:literal => $value:expr),+;)+) => {
        pub const SETTINGS: [Setting; [$($meaning),+].len()] = [$(Setting {
            name: stringify!($key),
            values: &[$($word),+],
            meaning: $meaning,
        }),+];

        pub(crate) struct Choices {
            $(pub $key: $type),+
        }

        impl Settings {
            pub(crate) fn choices(&self) -> Choices {
                let [$($key),+] = self.chosen;
                Choices { $($key: [$($value),+][$key]),+ }
            }

            fn choosing(choices: &Choices) -> Self {
                let chosen = [$([$($value),+].iter().position(|it| *it == choices.$key)),+];
                Self { chosen: chosen.map(|it| it.expect("every choice has a word")) }
            }
        }
    };
}

settings! {
    passing: Passing, "how an operand reaches a parameter",
        "value" => Passing::Value,
        "name" => Passing::Name,
        "need" => Passing::Need,
        "eval-only" => Passing::EvalOnly,
        "reference" => Passing::Reference,
        "value-result" => Passing::ValueResult,
        "result" => Passing::Result,
        "algol-name" => Passing::AlgolName,
        "text" => Passing::Text;
    declarations: bool, "whether (x lazy) and its kin count",
        "ignore" => false,
        "honor" => true;
    scope: Scope, "where a free variable is found",
        "lexical" => Scope::Lexical,
        "dynamic" => Scope::Dynamic,
        "deep" => Scope::Deep;
    pairs: bool, "whether cons and list delay",
        "strict" => false,
        "lazy" => true;
    order: Order, "the order of a call's operands",
        "left-to-right" => Order::LeftToRight,
        "right-to-left" => Order::RightToLeft;
    sequence: Sequence, "whether a body forces each step",
        "unforced" => Sequence::Unforced,
        "forced" => Sequence::Forced;
    promises: Memo, "whether a promise remembers",
        "need" => Memo::Need,
        "name" => Memo::Name;
    definitions: bool, "whether define and letrec delay",
        "strict" => false,
        "lazy" => true;
    constructors: Constructors, "whether vectors and records delay, and pairs too",
        "strict" => Constructors::Strict,
        "lazy" => Constructors::Lazy;
    eagerness: Eagerness, "which operands are never delayed",
        "none" => Eagerness::None,
        "atoms" => Eagerness::Atoms,
        "cheap" => Eagerness::Cheap;
    strictness: bool, "whether what is sure to be forced goes by value",
        "none" => false,
        "inferred" => true;
}

impl Settings {
    /// These settings, but a plain parameter is strict and a declared one is as declared.
    #[must_use]
    pub fn per_parameter(self) -> Self {
        Self::choosing(&Choices {
            passing: Passing::Value,
            declarations: true,
            ..self.choices()
        })
    }

    /// How a plain parameter is passed, if only its declaration says otherwise.
    pub fn plain_passing(self) -> Option<Passing> {
        let choices = self.choices();
        (choices.declarations && !choices.strictness).then_some(choices.passing)
    }

    /// The settings of a strategy that was made from some.
    pub fn of(strategy: &NamedStrategy) -> Option<Self> {
        Policy::of(strategy).map(|policy| policy.settings)
    }

    pub(crate) fn way_of_passing(word: &str) -> Result<Passing, StrategyError> {
        let mut settings = Self::default();
        settings.set("passing", word)?;
        Ok(settings.choices().passing)
    }

    pub(crate) fn set(&mut self, name: &str, value: &str) -> Result<(), StrategyError> {
        let index = position(name)?;
        let values = SETTINGS[index].values;
        self.chosen[index] = values.iter().position(|&v| v == value).ok_or_else(|| {
            StrategyError::mistyped(
                format!("`{value}` is not a value of `{name}`"),
                value,
                values.iter().copied(),
                format!("the values are {}", values.join(", ")),
            )
        })?;
        Ok(())
    }

    /// Takes `setting=value`.
    pub(crate) fn assign(&mut self, assignment: &str) -> Result<(), StrategyError> {
        if let Some((name, value)) = assignment.split_once('=') {
            return self.set(name.trim(), value.trim());
        }
        let word = assignment.trim();
        let spelled_out = |setting: &Setting| -> Vec<String> {
            let values = setting.values.iter();
            values
                .filter(|&&value| value == word || setting.name == word)
                .map(|value| format!("+{}={value}", setting.name))
                .collect()
        };
        let meant: Vec<String> = SETTINGS.iter().flat_map(spelled_out).collect();
        let advice = if meant.is_empty() {
            valid_settings()
        } else {
            format!("write {}", meant.join(" or "))
        };
        Err(StrategyError::new(format!(
            "`+{word}` is not of the form +SETTING=VALUE\n{advice}"
        )))
    }

    /// Each setting's name and value.
    pub fn all(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let settings = SETTINGS.iter().zip(self.chosen);
        settings.map(|(setting, chosen)| (setting.name, setting.values[chosen]))
    }

    /// Those that differ from the default.
    pub fn changed(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let settings = self.all().zip(self.chosen);
        settings.filter_map(|(setting, chosen)| (chosen != 0).then_some(setting))
    }
}

fn position(name: &str) -> Result<usize, StrategyError> {
    let names = || SETTINGS.iter().map(|setting| setting.name);
    names().position(|known| known == name).ok_or_else(|| {
        let problem = format!("unknown setting `{name}`");
        StrategyError::mistyped(problem, name, names(), valid_settings())
    })
}

fn valid_settings() -> String {
    let names = SETTINGS.map(|setting| setting.name);
    format!("the settings are {}", names.join(", "))
}
