//! What a manifest says should happen.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::growth::Class;
use crate::metric::Metric;
use crate::sweep::Point;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Expectation {
    /// In the manifest.
    pub line: usize,
    /// Empty for all of them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub strategies: Vec<String>,
    #[serde(rename = "where", skip_serializing_if = "Point::is_empty")]
    pub at: Point,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub counts: BTreeMap<Metric, u64>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub growth: BTreeMap<Metric, Class>,
}
