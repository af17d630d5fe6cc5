//! The strategies, settings and dialects that there are to choose from.

use serde::Serialize;
use thunklab_evaluator::{Dialect, NamedStrategy};
use thunklab_strategies::{Catalog, Group, Preset, SETTINGS, Settings};

#[derive(Serialize)]
pub struct Choices {
    presets: Vec<Listed>,
    settings: Vec<Setting>,
    dialects: [&'static str; Dialect::NAMED.len()],
}

#[derive(Serialize)]
struct Listed {
    #[serde(flatten)]
    strategy: Described,
    group: &'static str,
    /// Its value for each setting, in their order.
    values: Vec<&'static str>,
}

#[derive(Serialize)]
struct Setting {
    name: &'static str,
    values: &'static [&'static str],
    meaning: &'static str,
}

#[derive(Serialize)]
pub struct Described {
    name: String,
    description: String,
}

impl From<&NamedStrategy> for Described {
    fn from(strategy: &NamedStrategy) -> Self {
        Self {
            name: strategy.name().to_owned(),
            description: strategy.description().to_owned(),
        }
    }
}

pub fn catalog() -> Choices {
    let listed = |strategy: &NamedStrategy| {
        Some(Listed {
            strategy: strategy.into(),
            group: match Preset::find(strategy.name())?.group {
                Group::Sicp => "From SICP",
                other => other.title(),
            },
            values: Settings::of(strategy)?.all().map(|it| it.1).collect(),
        })
    };
    let settings = SETTINGS.iter().map(|it| Setting {
        name: it.name,
        values: it.values,
        meaning: it.meaning,
    });
    Choices {
        presets: (Catalog::default().listed().iter())
            .filter_map(listed)
            .collect(),
        settings: settings.collect(),
        dialects: Dialect::NAMED.map(Dialect::name),
    }
}

pub fn resolve(text: &str) -> Result<Described, String> {
    Ok(Described::from(&strategy(text)?))
}

/// From a text that `-s` would take.
pub fn strategy(text: &str) -> Result<NamedStrategy, String> {
    Catalog::default().resolve(text).map_err(|error| {
        let message = error.to_string();
        message.replace(", or the path of a strategy file", "")
    })
}
