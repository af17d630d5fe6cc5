//! Tables, charts and a page, made from stored results alone. Nothing here runs a program.

mod causes;
mod cells;
mod census;
mod chart;
mod differences;
mod documents;
mod forms;
mod heaps;
mod html;
mod laws;
mod numbers;
mod outcomes;
mod spreadsheet;
mod summary;
mod text;

use std::collections::BTreeSet;
use std::fmt;
use std::io::{self, Write};

use thunklab_text::Screen;
use thunklab_text::table::{Cell, Column, Format, Table};

use crate::design::Case;
use crate::means::{Mean, means};
use crate::measurement::Origin;
use crate::results::Results;
use crate::row::Row;
use crate::{Error, Verdicts};
use chart::Chart;
pub(crate) use chart::{CHART_PREFIX, chart_mark};

/// The tables and charts of some [`Results`].
pub struct Report<'a> {
    results: &'a Results,
    verdicts: Verdicts,
    machines: Machines<'a>,
    sections: Vec<Section<'a>>,
    means: Vec<Mean<'a>>,
    /// The tables of the means.
    summary: Vec<Table>,
}

/// All that is shown of one case.
struct Section<'a> {
    /// Among the cases.
    index: usize,
    case: &'a Case,
    tables: Vec<Table>,
}

/// Writes a file's contents.
type Contents<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// One origin of each kind that the measurements have.
struct Machines<'a>(Vec<&'a Origin>);

impl<'a> Report<'a> {
    /// The names of its files, but for the charts.
    pub(crate) const FILES: [&'static str; 4] =
        ["table.csv", "table.md", "table.tex", "report.html"];

    pub fn new(results: &'a Results) -> Self {
        let machines = Machines::of(results);
        let shown: BTreeSet<usize> = results.rows.keys().map(|cell| cell.case).collect();
        let section = |index: usize| {
            let mut tables = cells::tables(results, index, &machines);
            tables.extend(laws::table(results, index));
            tables.extend(heaps::table(results, index));
            Section {
                index,
                case: &results.design.cases[index],
                tables,
            }
        };
        let sections = shown.into_iter().map(section).collect();
        let means = means(results);
        let mut summary = summary::tables(&results.design, &means);
        summary.extend(census::table(results));
        Self {
            results,
            verdicts: results.verdicts(),
            machines,
            sections,
            summary,
            means,
        }
    }

    /// For a terminal.
    #[doc(hidden)]
    pub fn render(&self, format: Format, screen: Screen) -> String {
        match format {
            Format::Text => self.text(screen),
            Format::Markdown => self.markdown(),
            Format::Csv => self.csv(),
            Format::Latex => self.latex(),
        }
    }

    /// As in `table.csv`: a row for each cell.
    pub fn csv(&self) -> String {
        crate::written(|bytes| spreadsheet::write(self, bytes))
    }

    #[doc(hidden)]
    pub fn verdicts(&self) -> &Verdicts {
        &self.verdicts
    }

    /// Hands over the name and the contents of each file, one at a time.
    pub(crate) fn each_file(
        &self,
        mut take: impl FnMut(&str, Contents) -> Result<(), Error>,
    ) -> Result<(), Error> {
        // Only the CSV has whole values, so only it can be large.
        let [csv, others @ ..] = Self::FILES;
        take(csv, &|out| spreadsheet::write(self, out))?;
        let mut take = |name: &str, text: String| take(name, &|out| out.write_all(text.as_bytes()));
        for (name, make) in others
            .into_iter()
            .zip([Self::markdown, Self::latex, Self::html])
        {
            take(name, make(self))?;
        }
        for chart in self.sections.iter().flat_map(|it| self.charts(it).0) {
            take(&format!("{}.svg", chart.stem), chart.svg())?;
            take(&format!("{}.tex", chart.stem), chart.pgfplots())?;
        }
        for section in &self.sections {
            for (name, svg) in heaps::pictures(self.results, section.index) {
                take(&name, svg)?;
            }
        }
        Ok(())
    }

    /// With a word on those that could not be drawn.
    fn charts(&self, section: &Section) -> (Vec<Chart>, Vec<String>) {
        chart::of_case(self.results, section.index)
    }

    fn misses(&self) -> Option<Table> {
        let mut table = Table::new([
            Column::right("line"),
            Column::left("cell"),
            Column::left("failed expectation"),
        ]);
        for miss in &self.verdicts.misses {
            table.push([
                Cell::from(miss.line as u64),
                miss.cell.as_str().into(),
                miss.message.as_str().into(),
            ]);
        }
        (!table.is_empty()).then_some(table)
    }

    /// What a reader must know to trust the tables.
    fn notes(&self) -> Vec<String> {
        let (results, mut notes) = (self.results, Vec::new());
        let (have, all) = (results.rows.len(), results.design.size());
        match results.shard {
            Some(shard) => notes.push(format!(
                "This is shard {shard}, with {have} of {all} cells."
            )),
            None if have < all => notes.push(format!(
                "Only {have} of {all} cells have been run; --resume runs the rest."
            )),
            None => {}
        }
        if results.rows.values().any(|row| row.stale) {
            notes.push("A stale cell was run before its program, strategy, limits or thunklab changed; --resume runs it again.".into());
        }
        if results.rows.values().any(|row| !row.repeatable) {
            notes.push("A cell that read a clock may give another result next time.".into());
        }
        let (overview, sections) = (self.overview(), self.sections.iter());
        notes.extend(forms::legend(
            sections.flat_map(|it| &it.tables).chain(&overview),
        ));
        notes.extend(self.timing_note());
        for (position, origin) in self.machines.0.iter().enumerate() {
            notes.push(match self.machines.are_unlike() {
                true => format!("Machine {}: {origin}.", position + 1),
                false => format!("Measured on: {origin}."),
            });
        }
        if self.machines.are_unlike() {
            notes.push("Measurements from unlike machines are never compared.".into());
        }
        if self.machines.0.iter().any(|origin| origin.build == "debug") {
            notes.push("A debug build is many times slower than a release build, and not evenly so: do not quote its times.".into());
        }
        notes
    }

    fn timing_note(&self) -> Option<String> {
        let measurements = self.results.measurements.values();
        let fewest = measurements
            .filter(|taken| !taken.samples_ns.is_empty())
            .min_by_key(|taken| taken.samples_ns.len())?;
        let (samples, time) = (fewest.samples_ns.len(), fewest.time()?);
        let mut note = match samples {
            1 => "A time is one sample, so it has no interval.".to_owned(),
            _ if time.is_confident() => format!(
                "A time is the median of {samples} samples, with its 95% confidence interval."
            ),
            _ => format!(
                "A time is the median of {samples} samples, with their range, which gives only {:.0}% confidence.",
                (100.0 * time.confidence).floor()
            ),
        };
        let has_ratios = |it: &Section| it.case.baseline.is_some() && it.case.is_timed();
        if self.sections.iter().any(has_ratios) {
            note += match time.is_confident() {
                true => " A ratio marked ≈ is within the noise.",
                false => {
                    " With fewer than 6 samples no difference can be told from noise, so ratios are marked ≈."
                }
            };
        }
        if !self.results.rows.values().all(Row::is_worth_measuring) {
            note += " A cell that did not finish is not timed.";
        }
        Some(note)
    }
}

impl fmt::Debug for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Report")
            .field("name", &self.results.name())
            .field("verdicts", &self.verdicts)
            .finish_non_exhaustive()
    }
}

impl<'a> Machines<'a> {
    fn of(results: &'a Results) -> Self {
        let mut kinds: Vec<&Origin> = Vec::new();
        let measured = results
            .measurements
            .values()
            .filter(|taken| !taken.samples_ns.is_empty() || taken.peak_memory.is_some());
        for origin in measured.map(|taken| &*taken.origin) {
            if !kinds.iter().any(|kind| kind.is_like(origin)) {
                kinds.push(origin);
            }
        }
        Self(kinds)
    }

    fn are_unlike(&self) -> bool {
        self.0.len() > 1
    }

    /// From 1.
    fn number(&self, origin: &Origin) -> Option<u64> {
        self.0
            .iter()
            .position(|kind| kind.is_like(origin))
            .map(|position| position as u64 + 1)
    }
}
