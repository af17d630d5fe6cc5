//! TOML's numbers, where reading them would change or refuse what the author meant.

use std::collections::BTreeMap;

use serde_json::Value as Json;
use toml::de::DeValue;

/// From here on, not every whole number is a float.
const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// Why a number cannot be given to a program as it is written.
pub(super) fn why_inexact(value: &DeValue) -> Option<String> {
    match value {
        DeValue::Integer(it) if i64::from_str_radix(it.as_str(), it.radix()).is_err() => Some(
            format!("{it} is too large: a whole number here has 64 bits"),
        ),
        DeValue::Float(it) => {
            let read = it
                .as_str()
                .parse::<f64>()
                .ok()
                .filter(|it| it.is_finite())?;
            // In between, a fraction is rounded just as it is in a program.
            let is_extreme = read.abs() >= EXACT || !read.is_normal();
            (is_extreme && digits(it.as_str()) != digits(&format!("{read:e}")))
                .then(|| format!("{it} would be rounded to {read:?}"))
        }
        _ => None,
    }
}

/// The significant ones.
fn digits(number: &str) -> String {
    let mantissa = number.split(['e', 'E']).next().unwrap_or_default();
    let digits = mantissa.replace(|c: char| !c.is_ascii_digit(), "");
    digits.trim_matches('0').to_owned()
}

/// A float such as `1e9` in digits, where `schema` takes only integers: to JSON Schema it is one.
pub(super) fn as_integer(value: &DeValue, schema: &Json) -> Option<String> {
    let read: f64 = value.as_float()?.as_str().parse().ok()?;
    let is_whole = read.fract() == 0.0 && why_inexact(value).is_none();
    (is_whole && takes(schema, "integer") && !takes(schema, "number")).then(|| read.to_string())
}

fn takes(schema: &Json, kind: &str) -> bool {
    let listed = |key: &str| schema[key].as_array().into_iter().flatten();
    schema["type"] == kind
        || listed("type").any(|it| it == kind)
        || listed("anyOf").any(|choice| takes(choice, kind))
}

/// Replaces each value that starts at an offset in `texts` by the value of that text.
pub(super) fn replace<'a>(value: &mut DeValue<'a>, texts: &'a BTreeMap<usize, String>) {
    let inner: Vec<_> = match value {
        DeValue::Array(items) => items.iter_mut().collect(),
        DeValue::Table(table) => table.iter_mut().map(|(_, value)| value).collect(),
        _ => return,
    };
    for value in inner {
        match texts.get(&value.span().start).map(|it| DeValue::parse(it)) {
            Some(Ok(new)) => *value.get_mut() = new.into_inner(),
            _ => replace(value.get_mut(), texts),
        }
    }
}
