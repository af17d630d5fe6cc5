//! Sweeps: global variables and the values that they take. The values are data, never text.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;
use std::rc::Rc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use thunklab_syntax::{Datum, DatumKind, Number, Span};

use crate::MAX_CELLS;

/// One value for each variable.
pub(crate) type Point = BTreeMap<String, Value>;

/// Each variable with its values. No variables make one point, which is empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sweep(pub BTreeMap<String, Vec<Value>>);

/// Finds a sweep's points by their values, without a search.
pub(crate) struct Positions<'a> {
    pub sweep: &'a Sweep,
    by_text: HashMap<&'a str, HashMap<String, usize>>,
}

/// A number, a string, a boolean or a list of those.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    untagged,
    expecting = "expected a number, a string, a boolean or a list"
)]
#[non_exhaustive]
pub enum Value {
    Boolean(bool),
    Integer(i64),
    Real(f64),
    String(String),
    List(Vec<Value>),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
#[serde(
    expecting = "expected a list of values, or whole numbers as in `{ from = 5, to = 20, step = 5 }`"
)]
pub(crate) enum Values {
    Listed(Vec<Value>),
    Range(Range),
}

/// Whole numbers from `from` as far as `to`, which is included.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Range {
    from: i64,
    to: i64,
    /// Added each time. By default, 1.
    step: Option<i64>,
    /// Multiplied each time, in place of `step`.
    factor: Option<i64>,
}

impl Sweep {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn size(&self) -> usize {
        self.0
            .values()
            .fold(1, |size, values| size.saturating_mul(values.len()))
    }

    /// The last variable changes fastest.
    pub fn point(&self, mut index: usize) -> Point {
        let mut point = Point::new();
        for (name, values) in self.0.iter().rev().filter(|(_, values)| !values.is_empty()) {
            point.insert(name.clone(), values[index % values.len()].clone());
            index /= values.len();
        }
        point
    }

    pub fn positions(&self) -> Positions<'_> {
        let numbered = |values: &Vec<Value>| values.iter().map(Value::to_string).zip(0..).collect();
        let variables = self.0.iter();
        let by_text = variables.map(|(name, values)| (&**name, numbered(values)));
        Positions {
            sweep: self,
            by_text: by_text.collect(),
        }
    }

    /// The variable that charts and laws follow: of those that `fixed` leaves free,
    /// the first with the most values, all of them numbers.
    pub fn axis(&self, fixed: &Point) -> Option<&str> {
        let free = self
            .0
            .iter()
            .filter(|(name, values)| values.len() > 1 && !fixed.contains_key(*name));
        let numeric =
            free.filter(|(_, values)| values.iter().all(|value| value.number().is_some()));
        numeric
            .rev()
            .max_by_key(|(_, values)| values.len())
            .map(|(name, _)| name.as_str())
    }

    pub fn is_whole(&self, name: &str) -> bool {
        let mut values = self.0.get(name).into_iter().flatten();
        values.all(|value| matches!(value, Value::Integer(_)))
    }
}

impl Positions<'_> {
    pub fn of(&self, name: &str, value: &Value) -> Option<usize> {
        self.by_text.get(name)?.get(&value.to_string()).copied()
    }

    /// The indices of the points that have the values of `fixed`, in order.
    pub fn within(&self, fixed: &Point) -> Vec<usize> {
        let variables = self.sweep.0.iter();
        variables.fold(vec![0], |indices, (name, values)| {
            let meant = match fixed.get(name) {
                Some(value) => self.of(name, value).map_or(0..0, |at| at..at + 1),
                None => 0..values.len(),
            };
            let refined = |index| meant.clone().map(move |at| index * values.len() + at);
            indices.into_iter().flat_map(refined).collect()
        })
    }

    /// Each line along `axis` within `fixed`: the other variables' values, and its points' indices.
    pub fn lines(&self, axis: &str, fixed: &Point) -> Vec<(Point, Vec<usize>)> {
        let later = self.sweep.0.iter().filter(|(name, _)| name.as_str() > axis);
        let stride: usize = later.map(|(_, values)| values.len()).product();
        let length = self.sweep.0.get(axis).map_or(1, Vec::len);
        let line = |start| {
            let mut others = self.sweep.point(start);
            others.remove(axis);
            let points = (0..length).map(|step| start + step * stride);
            (others, points.collect())
        };
        let is_start = |index: &usize| (index / stride).is_multiple_of(length);
        let starts = self.within(fixed).into_iter().filter(is_start);
        starts.map(line).collect()
    }
}

/// As in `m = 2, n = 10`.
pub(crate) fn describe(point: &Point) -> String {
    let parts: Vec<String> = point
        .iter()
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    parts.join(", ")
}

impl Value {
    pub(crate) fn number(&self) -> Option<f64> {
        match *self {
            Value::Integer(whole) => Some(whole as f64),
            Value::Real(real) => Some(real),
            _ => None,
        }
    }

    /// Without the quotes of a string.
    pub(crate) fn bare(&self) -> String {
        match self {
            Value::String(text) => text.clone(),
            other => other.to_string(),
        }
    }

    pub(crate) fn datum(&self) -> Datum {
        let kind = match self {
            Value::Boolean(truth) => DatumKind::Boolean(*truth),
            Value::Integer(whole) => DatumKind::Number(Rc::new(Number::Integer((*whole).into()))),
            Value::Real(real) => DatumKind::Number(Rc::new(Number::Real(*real))),
            Value::String(text) => DatumKind::String(text.as_str().into()),
            Value::List(items) => DatumKind::List(items.iter().map(Value::datum).collect()),
        };
        Datum {
            kind,
            span: Span::default(),
        }
    }

    /// JSON has no way to store the others.
    fn is_finite(&self) -> bool {
        match self {
            Value::Real(real) => real.is_finite(),
            Value::List(items) => items.iter().all(Value::is_finite),
            _ => true,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Boolean(truth) => f.write_str(if *truth { "#t" } else { "#f" }),
            Value::Integer(whole) => write!(f, "{whole}"),
            Value::Real(real) => write!(f, "{real:?}"),
            Value::String(text) => write!(f, "{text:?}"),
            Value::List(items) => {
                let items: Vec<String> = items.iter().map(Value::to_string).collect();
                write!(f, "({})", items.join(" "))
            }
        }
    }
}

impl Values {
    /// The values, or what is wrong with them.
    pub fn expand(&self) -> Result<Vec<Value>, String> {
        let values = match self {
            Values::Listed(values) => values.clone(),
            Values::Range(range) => range.expand()?,
        };
        let mut seen = BTreeSet::new();
        if values.is_empty() {
            Err("this sweep has no values".to_owned())
        } else if !values.iter().all(Value::is_finite) {
            Err("a sweep's numbers must be finite".to_owned())
        } else if let Some(twice) = values.iter().find(|value| !seen.insert(value.to_string())) {
            Err(format!("this sweep has {twice} twice"))
        } else {
            Ok(values)
        }
    }
}

impl Range {
    fn expand(&self) -> Result<Vec<Value>, String> {
        let (from, to) = (i128::from(self.from), i128::from(self.to));
        let (step, factor) = match (self.step, self.factor) {
            (Some(_), Some(_)) => return Err("give `step` or `factor`, not both".to_owned()),
            (Some(0), _) => return Err("a `step` of 0 never reaches `to`".to_owned()),
            (_, Some(factor)) if factor < 2 || from < 1 => {
                return Err("a `factor` must be at least 2, and start from at least 1".to_owned());
            }
            (_, Some(factor)) => (0, i128::from(factor)),
            (step, None) => (i128::from(step.unwrap_or(1)), 1),
        };
        let within = |value: &i128| if step < 0 { *value >= to } else { *value <= to };
        if !within(&from) {
            return Err(format!(
                "this sweep has no values: from {from} it moves away from {to}"
            ));
        }
        if step != 0 && (to - from) / step >= MAX_CELLS as i128 {
            let size = (to - from) / step + 1;
            return Err(format!(
                "this sweep has {size} values, and an experiment may have {MAX_CELLS} cells"
            ));
        }
        let values = std::iter::successors(Some(from), |value| {
            value.checked_mul(factor).map(|value| value + step)
        });
        Ok(values
            .take_while(within)
            .map(|value| Value::Integer(value as i64))
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sweep(text: &str) -> Result<Sweep, String> {
        let written: BTreeMap<String, Values> = toml::from_str(text).unwrap();
        let expanded = written
            .into_iter()
            .map(|(name, values)| Ok((name, values.expand()?)));
        expanded.collect::<Result<_, _>>().map(Sweep)
    }

    fn listed(text: &str) -> String {
        Value::List(sweep(text).unwrap().0.remove("n").unwrap()).to_string()
    }

    #[test]
    fn ranges_include_their_end() {
        assert_eq!(
            listed("n = { from = 5, to = 20, step = 5 }"),
            "(5 10 15 20)"
        );
        assert_eq!(listed("n = { from = 3, to = -2, step = -2 }"), "(3 1 -1)");
        assert_eq!(
            listed("n = { from = 10, to = 99, factor = 3 }"),
            "(10 30 90)"
        );
        assert_eq!(
            listed("n = { from = 9223372036854775806, to = 9223372036854775807 }"),
            "(9223372036854775806 9223372036854775807)"
        );
    }

    #[test]
    fn empty_and_absurd_sweeps_are_refused() {
        for (text, cause) in [
            ("n = []", "no values"),
            ("n = { from = 5, to = 1 }", "moves away"),
            ("n = { from = 1, to = 5, step = 0 }", "never reaches"),
            ("n = { from = 0, to = 5, factor = 2 }", "at least 1"),
            (
                "n = { from = -9223372036854775808, to = 9223372036854775807 }",
                "18446744073709551616 values",
            ),
            ("n = [1, 2, 1]", "1 twice"),
            ("n = [[nan]]", "finite"),
        ] {
            assert!(sweep(text).unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn a_line_moves_along_one_variable_only() {
        let sweep = sweep("a = [true, false]\nn = [1, 2, 3]\nz = [7, 8]").unwrap();
        assert_eq!(sweep.axis(&Point::new()), Some("n"));
        let fixed = Point::from([("n".to_owned(), Value::Integer(2))]);
        assert_eq!(sweep.positions().within(&fixed), [2, 3, 8, 9]);
        let lines = sweep.positions().lines("n", &Point::new());
        assert_eq!(lines.len(), 4);
        let points: Vec<String> = lines[3]
            .1
            .iter()
            .map(|&index| describe(&sweep.point(index)))
            .collect();
        assert_eq!(
            points,
            [
                "a = #f, n = 1, z = 8",
                "a = #f, n = 2, z = 8",
                "a = #f, n = 3, z = 8"
            ]
        );
    }
}
