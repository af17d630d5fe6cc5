//! The seven settings, and the strategy that one choice for each makes.

use std::fmt;

use thunklab_evaluator::{
    Memo, NamedStrategy, Order, Pairs, Parameter, Passing, Scope, Sequence, Strategy,
};

use crate::StrategyError;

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

pub const SETTINGS: [Setting; 7] = [
    Setting {
        name: "passing",
        values: &["value", "name", "need", "eval-only"],
        meaning: "how an operand reaches a parameter",
    },
    Setting {
        name: "declarations",
        values: &["ignore", "honor"],
        meaning: "whether (x lazy) and its kin count",
    },
    Setting {
        name: "scope",
        values: &["lexical", "dynamic"],
        meaning: "where a free variable is found",
    },
    Setting {
        name: "pairs",
        values: &["strict", "lazy"],
        meaning: "whether cons and list delay",
    },
    Setting {
        name: "order",
        values: &["left-to-right", "right-to-left"],
        meaning: "the order of a call's operands",
    },
    Setting {
        name: "sequence",
        values: &["unforced", "forced"],
        meaning: "whether a body forces each step",
    },
    Setting {
        name: "promises",
        values: &["need", "name"],
        meaning: "whether a promise remembers",
    },
];

impl Strategy for Settings {
    fn passing(&self, parameter: &Parameter) -> Passing {
        match (self.value("declarations"), parameter.declaration) {
            ("honor", Some(declaration)) => declaration.into(),
            _ => match self.value("passing") {
                "name" => Passing::Name,
                "need" => Passing::Need,
                "eval-only" => Passing::EvalOnly,
                _ => Passing::Value,
            },
        }
    }

    fn scope(&self) -> Scope {
        match self.value("scope") {
            "dynamic" => Scope::Dynamic,
            _ => Scope::Lexical,
        }
    }

    fn pairs(&self) -> Pairs {
        match (self.value("pairs"), self.value("passing")) {
            ("lazy", "name") => Pairs::Lazy(Memo::Name),
            ("lazy", _) => Pairs::Lazy(Memo::Need),
            _ => Pairs::Strict,
        }
    }

    fn order(&self) -> Order {
        match self.value("order") {
            "right-to-left" => Order::RightToLeft,
            _ => Order::LeftToRight,
        }
    }

    fn sequence(&self) -> Sequence {
        match self.value("sequence") {
            "forced" => Sequence::Forced,
            _ => Sequence::Unforced,
        }
    }

    fn promises(&self) -> Memo {
        match self.value("promises") {
            "name" => Memo::Name,
            _ => Memo::Need,
        }
    }
}

impl Settings {
    /// The settings of a strategy that was made from some.
    pub fn of(strategy: &NamedStrategy) -> Option<Self> {
        let mut settings = Self::default();
        for assignment in strategy.settings()?.split('+').skip(1) {
            settings.assign(assignment).ok()?;
        }
        Some(settings)
    }

    pub(crate) fn named(self, name: impl Into<String>) -> NamedStrategy {
        NamedStrategy::new(name, self).with_settings(self.to_string())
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

    fn value(&self, name: &str) -> &'static str {
        self.all()
            .find(|&(setting, _)| setting == name)
            .map_or("", |(_, value)| value)
    }
}

/// The text for `-s` that gives these settings.
impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("applicative")?;
        self.changed()
            .try_for_each(|(name, value)| write!(f, "+{name}={value}"))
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
