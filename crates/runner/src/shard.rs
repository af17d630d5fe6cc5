//! Shares of an experiment's cells, for several machines.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::design::{Cell, Design};

/// One of several shares of the cells, written `K/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Shard {
    /// From 1.
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl Shard {
    /// Points are dealt out in turn, which spreads a sweep's costly end. The strategies of one point
    /// stay together, so that one machine times them, unless that would leave a shard idle.
    pub(crate) fn cells(self, design: &Design) -> Vec<Cell> {
        let points: usize = design.cases.iter().map(|case| case.sweep.size()).sum();
        let mut dealt = 0;
        let is_mine = |cell: &Cell| {
            dealt += usize::from(points < self.count || cell.strategy == 0);
            (dealt - 1) % self.count + 1 == self.index
        };
        design.cells().filter(is_mine).collect()
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text
            .split_once('/')
            .and_then(|(k, n)| Some((k.parse().ok()?, n.parse().ok()?)));
        match numbers {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Shard { index, count }),
            _ => Err("a shard is K/N with K from 1 to N, as in 2/8".to_owned()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> String {
        shard.to_string()
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Shard, String> {
        text.parse()
    }
}
