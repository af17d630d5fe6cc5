//! Which cells of an experiment to run.

use serde::Serialize;
use thunklab_run::SCHEMA;
use thunklab_text::table::{Column, Table};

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
    cells: Vec<ListedCell>,
}

#[derive(Debug, Serialize)]
struct ListedCell {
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
        let planned = |cell: Cell| ListedCell {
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
        let patterns: Vec<Vec<Filter>> = selection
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
                    .any(|parts| matches(parts, &self.design, cell))
            });
        }
        cells
    }

    /// The pieces of `text`, between its commas, that pick no cell.
    #[doc(hidden)]
    pub fn unmatched<'a>(&self, text: &'a str) -> Vec<&'a str> {
        let picks =
            |parts: &[Filter]| (self.design.cells()).any(|cell| matches(parts, &self.design, cell));
        if picks(&[self.part(text)]) {
            return Vec::new();
        }
        text.split(',')
            .filter(|piece| !picks(&self.parts(piece)))
            .collect()
    }

    /// A name may itself hold a comma or a slash, so the whole text is tried too.
    fn patterns(&self, text: &str) -> Vec<Vec<Filter>> {
        let split = text.split(',').map(|piece| self.parts(piece));
        split.chain([vec![self.part(text)]]).collect()
    }

    /// The path of a strategy file has slashes of its own.
    fn parts(&self, piece: &str) -> Vec<Filter> {
        match self.part(piece) {
            whole if whole.strategy.is_some() => vec![whole],
            _ => piece.split('/').map(|text| self.part(text)).collect(),
        }
    }

    fn part(&self, text: &str) -> Filter {
        let found = self.catalog.resolve_in(text, &self.folder);
        Filter {
            text: text.trim().to_owned(),
            strategy: found.ok().map(|found| found.name().to_owned()),
        }
    }
}

fn matches(parts: &[Filter], design: &Design, cell: Cell) -> bool {
    parts.iter().all(|part| part.matches(design, cell))
}

impl Listing {
    pub fn table(&self) -> Table {
        let is_swept = self.cells.iter().any(|cell| !cell.parameters.is_empty());
        let headings = ["case", "strategy", "parameters"]
            .into_iter()
            .take(2 + usize::from(is_swept));
        let mut table = Table::new(headings.map(Column::left)).titled(&self.title);
        for ListedCell {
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

struct Filter {
    text: String,
    /// The strategy that the text is an alias or the file of.
    strategy: Option<String>,
}

impl Filter {
    fn matches(&self, design: &Design, cell: Cell) -> bool {
        let is_value = |(name, value): (&str, &str)| {
            design
                .point(cell)
                .get(name.trim())
                .is_some_and(|found| found.bare() == value.trim())
        };
        self.text == design.cases[cell.case].name
            || self.text == design.strategy(cell)
            || self.strategy.as_deref() == Some(design.strategy(cell))
            || self.text.split_once('=').is_some_and(is_value)
    }
}
