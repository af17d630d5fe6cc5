//! Which cells of an experiment to run.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use thunklab_analysis::SCHEMA;
use thunklab_analysis::table::{Column, Table};

use crate::design::{Cell, Design};
use crate::plan::Experiment;
use crate::sweep::{Point, describe};

/// By default, all cells.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Each names a case, a strategy or a value as in `n=10`, or several of those with `/` between.
    /// A cell is picked if it matches any.
    pub only: Vec<String>,
    pub shard: Option<Shard>,
}

/// One of several shares of the cells, written `K/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Shard {
    /// From 1.
    pub(crate) index: usize,
    pub(crate) count: usize,
}

/// The cells that a selection picks.
#[derive(Debug, Serialize)]
pub struct Listing {
    schema: u32,
    title: String,
    /// How many cells the experiment has in all.
    #[serde(skip)]
    of: usize,
    cells: Vec<Planned>,
}

#[derive(Debug, Serialize)]
struct Planned {
    case: String,
    parameters: Point,
    strategy: String,
}

impl Experiment {
    /// How many cells a selection picks.
    #[doc(hidden)]
    pub fn count(&self, selection: &Selection) -> usize {
        self.select(selection).len()
    }

    #[doc(hidden)]
    pub fn listing(&self, selection: &Selection) -> Listing {
        let design = &self.design;
        let planned = |cell: Cell| Planned {
            case: design.cases[cell.case].name.clone(),
            parameters: design.point(cell),
            strategy: design.strategy(cell).to_owned(),
        };
        let cells = self.select(selection).into_iter().map(planned).collect();
        Listing {
            schema: SCHEMA,
            title: design.title.clone(),
            of: design.size(),
            cells,
        }
    }

    pub(crate) fn select(&self, selection: &Selection) -> Vec<Cell> {
        let patterns: Vec<Vec<Part>> = selection
            .only
            .iter()
            .flat_map(|text| self.patterns(text))
            .collect();
        let mut cells = selection.shard.map_or_else(
            || self.design.cells().collect(),
            |shard| shard.cells(&self.design),
        );
        if !patterns.is_empty() {
            cells.retain(|&cell| {
                patterns
                    .iter()
                    .any(|parts| parts.iter().all(|part| part.matches(&self.design, cell)))
            });
        }
        cells
    }

    /// A name may itself hold a comma or a slash, so the whole text is tried too.
    fn patterns(&self, text: &str) -> Vec<Vec<Part>> {
        let part = |text: &str| Part {
            text: text.trim().to_owned(),
            strategy: self
                .catalog
                .resolve_in(text, &self.folder)
                .ok()
                .map(|found| found.name().to_owned()),
        };
        let split = text
            .split(',')
            .map(|pattern| pattern.split('/').map(part).collect());
        split.chain([vec![part(text)]]).collect()
    }
}

impl Listing {
    pub fn table(&self) -> Table {
        let is_swept = self.cells.iter().any(|cell| !cell.parameters.is_empty());
        let headings = ["case", "strategy", "parameters"]
            .into_iter()
            .take(2 + usize::from(is_swept));
        let mut table = Table::new(headings.map(Column::left)).titled(&self.title);
        for Planned {
            case,
            parameters,
            strategy,
        } in &self.cells
        {
            table.push([case, strategy, &describe(parameters)].map(|text| text.as_str().into()));
        }
        table.note(format!(
            "Cells to run: {} of {}.",
            self.cells.len(),
            self.of
        ));
        table
    }
}

struct Part {
    text: String,
    /// The strategy that the text is an alias or the file of.
    strategy: Option<String>,
}

impl Part {
    fn matches(&self, design: &Design, cell: Cell) -> bool {
        let is_value = |(name, value): (&str, &str)| {
            design
                .point(cell)
                .get(name.trim())
                .is_some_and(|found| found.bare() == value.trim())
        };
        self.text == design.cases[cell.case].name
            || design.strategy(cell) == self.strategy.as_ref().unwrap_or(&self.text)
            || self.text.split_once('=').is_some_and(is_value)
    }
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
