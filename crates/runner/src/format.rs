//! A row as `results.json`, `timings.json` and the journal hold it.
//!
//! A row is made of other crates' records. They reach a file only through the types here, so a
//! field or a name that they gain is not stored until it is added here too. Fields may be added,
//! but never changed. The rest of those files is [`Design`](crate::design::Design),
//! [`Measurement`](crate::measurement::Measurement) and the headers in `store`.

use std::collections::BTreeMap;
use std::ops::Not;

use serde::de::{DeserializeOwned, Error as _};
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, from_value, to_value};

/// A [`Row`](crate::Row), or a reference to one, that is written and read in the stored form.
#[derive(Clone, Debug)]
pub(crate) struct Stored<R>(pub R);

impl<R: Serialize> Serialize for Stored<R> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let row = to_value(&self.0).and_then(from_value::<Row>);
        row.map_err(S::Error::custom)?.serialize(serializer)
    }
}

impl<'de, R: DeserializeOwned> Deserialize<'de> for Stored<R> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let row = to_value(Row::deserialize(deserializer)?).and_then(from_value);
        row.map(Stored).map_err(D::Error::custom)
    }
}

/// Declares records. A field with `unless` is left out when that holds of it.
macro_rules! records {
    ($($name:ident { $($field:ident: $type:ty $([unless $is_empty:literal])?,)* })*) => {$(
        #[derive(Serialize, Deserialize)]
        struct $name {$(
            $(#[serde(default, skip_serializing_if = $is_empty)])?
            $field: $type,
        )*}
    )*};
}

records! {
    Row {
        schema: u32,
        case: String,
        parameters: BTreeMap<String, Value>,
        strategy: String,
        repeatable: Option<bool> [unless "Option::is_none"],
        stale: bool [unless "Not::not"],
        counts: Option<Counts> [unless "Option::is_none"],
        primitives: BTreeMap<String, u64>,
        census: Option<Census> [unless "Option::is_none"],
        peak_live_words: Option<u64> [unless "Option::is_none"],
        heap: Option<Heap> [unless "Option::is_none"],
        forms: Vec<Form>,
        difference: Option<Difference> [unless "Option::is_none"],
        later_differences: Vec<Difference> [unless "Vec::is_empty"],
        compared_with: Option<String> [unless "Option::is_none"],
        fingerprint: String,
        loaded: BTreeMap<String, String> [unless "BTreeMap::is_empty"],
    }
    Form {
        file: String,
        line: u64,
        source: String,
        status: Status,
        value: Option<String>,
        value_cut: bool [unless "Not::not"],
        structure: Option<String> [unless "Option::is_none"],
        output: String,
        object_numbers: Option<bool> [unless "Option::is_none"],
        error: Option<Error> [unless "Option::is_none"],
        limit: Option<Limit> [unless "Option::is_none"],
        changes_nothing: bool [unless "Not::not"],
        message: Option<String> [unless "Option::is_none"],
        exit_code: Option<i32> [unless "Option::is_none"],
        counts: Option<Counts> [unless "Option::is_none"],
        warnings: Vec<Warning> [unless "Vec::is_empty"],
    }
    Counts {
        calls: u64,
        primitive_calls: u64,
        thunks_created: u64,
        forces: u64,
        memo_hits: u64,
        never_forced: Option<u64> [unless "Option::is_none"],
        reevaluations: u64,
    }
    Error {
        kind: ErrorKind,
        message: String,
        subject: Option<String> [unless "Option::is_none"],
        file: String,
        line: u64,
        column: u64,
        forced_at: Option<Position> [unless "Option::is_none"],
        hints: Vec<String> [unless "Vec::is_empty"],
    }
    Difference {
        strategies: [String; 2],
        cause: Cause,
        file: String,
        line: u64,
        column: u64,
        end_line: u64,
        end_column: u64,
        explanation: String,
        marks: Vec<Mark> [unless "Vec::is_empty"],
        forms: Vec<Position> [unless "Vec::is_empty"],
    }
    Census { never: u64, once: u64, shared: u64, }
    Heap { largest: String, kept_by: String, chart: HeapChart, }
    HeapChart { labels: Vec<String>, samples: Vec<Vec<u64>>, }
    Position { file: String, line: u64, column: u64, }
    Warning { message: String, file: String, line: u64, column: u64, }
    Mark { file: String, line: u64, column: u64, label: String, }
}

/// Declares sets of names, which are stored as in `wrong-type`.
macro_rules! names {
    ($($name:ident { $($variant:ident),* })*) => {$(
        #[derive(Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        enum $name { $($variant),* }
    )*};
}

names! {
    Status { Ok, Error, Limit, Exit, Interrupted }
    Limit { Steps, Memory, Time, Output }
    ErrorKind {
        Syntax, UnboundVariable, UnassignedVariable, WrongType, OutOfRange, Arity, NotAProcedure,
        DivisionByZero, User, File, Read, NotAssignable, Unsupported
    }
    Cause {
        UnusedOperand, RepeatedOperand, MovedEffect, AssignedBeforeForce, DifferentBinding,
        OperandOrder, SelfForcing, Aliasing, CopyOut, RelocatedOperand, CapturedName,
        UnassignedResult, NotAssignable, Unknown
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Serde lists them all when it is given another.
    fn names<T: DeserializeOwned>() -> String {
        from_value::<T>("?".into()).err().unwrap().to_string()
    }

    #[test]
    fn every_name_that_a_run_can_give_can_be_stored() {
        assert!(names::<Limit>().contains("`memory`"));
        assert_eq!(names::<Status>(), names::<thunklab_run::FormStatus>());
        assert_eq!(names::<Limit>(), names::<thunklab_evaluator::Limit>());
        assert_eq!(
            names::<ErrorKind>(),
            names::<thunklab_evaluator::ErrorKind>()
        );
        assert_eq!(names::<Cause>(), names::<thunklab_run::Cause>());
    }
}
