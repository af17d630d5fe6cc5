//! A strategy file: a description, what it extends, settings and rules.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use thunklab_syntax::Source;
use toml::de::{DeTable, DeValue};

use crate::{Policy, Rule, SETTINGS, StrategyError, check_schema, decode_toml, toml_hint};

const MAX_BYTES: u64 = 1 << 20;

const EXAMPLE: &str = "a strategy file has lines such as: scope = \"dynamic\"";

const RULE: &str = "a rule has lines such as: procedure = \"foldl\", parameter = \"z\" or parameter = 2, passing = \"value\"";

#[derive(Default)]
pub(crate) struct StrategyFile {
    pub description: String,
    pub extends: Option<Entry>,
    settings: Vec<Entry>,
    rules: Vec<Rule>,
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
        if let Some(rules) = table.remove("rule") {
            let form =
                || StrategyError::new(format!("each rule starts with a line [[rule]]\n{RULE}"));
            let all = rules.get_ref().as_array();
            for rule in all
                .ok_or_else(|| form().at(&place(rules.span().start)))?
                .iter()
            {
                let (start, table) = (place(rule.span().start), rule.get_ref().as_table());
                file.rules.push(read_rule(
                    table.ok_or_else(|| form().at(&start))?,
                    &start,
                    source,
                )?);
            }
        }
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

    /// Its own rules come before those that it inherits.
    pub fn apply(&self, mut policy: Policy) -> Result<Policy, StrategyError> {
        for Entry { key, value, place } in &self.settings {
            (policy.settings.set(key, value)).map_err(|error| error.at(place))?;
        }
        policy.rules.splice(..0, self.rules.iter().cloned());
        Ok(policy)
    }
}

fn read_rule(table: &DeTable, start: &str, source: &Source) -> Result<Rule, StrategyError> {
    const KEYS: [&str; 3] = ["procedure", "parameter", "passing"];
    let mut values: [Option<String>; 3] = Default::default();
    for (key, value) in table {
        let (word, place) = (&**key.get_ref(), source.line(key.span().start));
        let at = |error: StrategyError| error.at(&format!("{}:{place}", source.name()));
        let position = KEYS.iter().position(|&it| it == word).ok_or_else(|| {
            let valid = format!(
                "its keys are {}; a setting goes above the first [[rule]]",
                KEYS.join(", ")
            );
            at(StrategyError::mistyped(
                format!("a rule has no key `{word}`"),
                word,
                KEYS,
                valid,
            ))
        })?;
        let written = source.text().get(value.span()).unwrap_or_default();
        let text = match value.get_ref() {
            DeValue::String(text) if !text.trim().is_empty() => text.trim(),
            DeValue::Integer(_) if word == "parameter" && written.parse::<i64>().is_ok() => written,
            _ => {
                return Err(at(StrategyError::new(format!(
                    "`{word}` takes a name in quotes, not {written}\n{RULE}"
                ))));
            }
        };
        // Each is tried alone, so that an error has its own line.
        match word {
            "parameter" => Rule::new("", text, "value").map(drop),
            "passing" => Rule::new("", "", text).map(drop),
            _ => Ok(()),
        }
        .map_err(at)?;
        values[position] = Some(text.to_owned());
    }
    let [procedure, parameter, Some(passing)] = values else {
        return Err(StrategyError::new(format!("this rule has no `passing`\n{RULE}")).at(start));
    };
    Rule::new(
        &procedure.unwrap_or_default(),
        &parameter.unwrap_or_default(),
        &passing,
    )
}

fn check_key(key: &str) -> Result<(), StrategyError> {
    let mut keys = vec!["description", "extends", "rule"];
    keys.extend(SETTINGS.map(|setting| setting.name));
    if keys.contains(&key) {
        return Ok(());
    }
    let valid = format!("the keys are {}", keys.join(", "));
    let problem = format!("unknown key `{key}`");
    Err(StrategyError::mistyped(problem, key, keys, valid))
}
