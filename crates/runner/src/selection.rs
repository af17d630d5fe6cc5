//! Which cells of an experiment to run.

use serde::Serialize;
use thunklab_analysis::SCHEMA;
use thunklab_analysis::table::{Column, Table};

use crate::design::{Cell, Design};
use crate::plan::Experiment;
use crate::shard::Shard;
use crate::sweep::{Point, describe};

/// By default, all cells.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Each names a case, a strategy or a value as in `n=10`, or several of those with `/` between.
    /// A cell is picked if it matches any.
    pub only: Vec<String>,
    pub shard: Option<Shard>,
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
