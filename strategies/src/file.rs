//! A strategy file: a description, what it extends, and settings.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use thunklab_syntax::Source;
use toml::de::DeTable;

use crate::{SETTINGS, Settings, StrategyError, check_schema, decode_toml, toml_hint};

const MAX_BYTES: u64 = 1 << 20;

const EXAMPLE: &str = "a strategy file has lines such as: scope = \"dynamic\"";

#[derive(Default)]
pub(crate) struct StrategyFile {
    pub description: String,
    pub extends: Option<Entry>,
    settings: Vec<Entry>,
}

pub(crate) struct Entry {
    key: String,
    pub value: String,
    /// As `file:line`.
    pub place: String,
}

impl StrategyFile {
    pub fn read(path: &Path) -> Result<Self, StrategyError> {
        let name = path.display().to_string();
        let unreadable = |why: String| {
            StrategyError::new(format!("cannot read the strategy file {name}: {why}"))
        };
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| unreadable(error.to_string()))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(unreadable("it is larger than 1M".into()));
        }
        Self::parse(&decode_toml(&name, &bytes).map_err(StrategyError::new)?)
    }

    pub fn parse(source: &Source) -> Result<Self, StrategyError> {
        let place = |offset: usize| format!("{}:{}", source.name(), source.line(offset));
        let table = DeTable::parse(source.text()).map_err(|error| {
            let hint = toml_hint(source.text(), &error).unwrap_or(EXAMPLE.into());
            StrategyError::new(format!("not valid TOML: {}\n{hint}", error.message()))
                .at(&place(error.span().map_or(0, |span| span.start)))
        })?;
        let mut table = table.into_inner();
        if let Some(schema) = table.remove("schema") {
            let refusal = |why| StrategyError::new(why).at(&place(schema.span().start));
            check_schema(schema.get_ref()).map_err(refusal)?;
        }
        let mut file = Self::default();
        for (key, value) in table {
            let place = place(key.span().start);
            let key = key.into_inner().into_owned();
            check_key(&key).map_err(|error| error.at(&place))?;
            let Some(value) = value.get_ref().as_str().map(str::to_owned) else {
                let written = source.text().get(value.span()).unwrap_or_default();
                let problem = format!("`{key}` takes a string in quotes, not {written}");
                return Err(StrategyError::new(problem).at(&place));
            };
            match key.as_str() {
                "description" => file.description = value,
                "extends" => file.extends = Some(Entry { key, value, place }),
                _ => file.settings.push(Entry { key, value, place }),
            }
        }
        Ok(file)
    }

    pub fn apply(&self, mut settings: Settings) -> Result<Settings, StrategyError> {
        for Entry { key, value, place } in &self.settings {
            settings.set(key, value).map_err(|error| error.at(place))?;
        }
        Ok(settings)
    }
}

fn check_key(key: &str) -> Result<(), StrategyError> {
    let mut keys = vec!["description", "extends"];
    keys.extend(SETTINGS.map(|setting| setting.name));
    if keys.contains(&key) {
        return Ok(());
    }
    let valid = format!("the keys are {}", keys.join(", "));
    let problem = format!("unknown key `{key}`");
    Err(StrategyError::mistyped(problem, key, keys, valid))
}
