//! `report.html`: one page with no script and no link to anything else. The template escapes.

use askama::Template;
use thunklab_text::escape::{visible, visible_lines};
use thunklab_text::table::{GUTTER, Table};
use thunklab_text::{Tone, format_size};

use super::chart::Chart;
use super::differences::{self, FirstDifference};
use super::text::flowed;
use super::{Report, Section, outcomes};
use crate::design::{Design, Measure, Setup};

/// A longer program is folded away.
const OPEN_LINES: usize = 25;
/// The characters in a line of a table on A4. A wider table is printed in parts.
const PAPER_WIDTH: usize = 92;
/// A word that is longer may be broken on paper.
const LONGEST_WORD: usize = 22;
const STYLE: &str = include_str!("../../templates/report.css");

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    report: &'a Report<'a>,
    design: &'a Design,
    cases: Vec<CaseView<'a>>,
    /// All the cases, for a wide screen, and for a narrow one or for paper.
    by_strategy: Option<Table>,
    by_result: Option<Table>,
}

struct CaseView<'a> {
    section: &'a Section<'a>,
    difference: Option<FirstDifference>,
    charts: Vec<Chart>,
    chart_notes: Vec<String>,
    /// Each with the name of its file.
    heaps: Vec<(String, String)>,
}

impl Report<'_> {
    /// As in `report.html`.
    pub fn html(&self) -> String {
        let view = |section| {
            let (charts, chart_notes) = self.charts(section);
            CaseView {
                section,
                difference: differences::first(self.results, section.index),
                charts,
                chart_notes,
                heaps: super::heaps::pictures(self.results, section.index),
            }
        };
        let cases = self.sections.iter().map(view).collect();
        Page {
            report: self,
            design: &self.results.design,
            cases,
            by_strategy: outcomes::by_strategy(self.results),
            by_result: outcomes::by_result(self.results, outcomes::Name::Beside),
        }
        .to_string()
    }
}

impl Page<'_> {
    fn line(&self, text: &str) -> String {
        visible(text).into_owned()
    }

    fn prose(&self, text: &str) -> String {
        self.line(&flowed(text))
    }

    fn listing(&self, text: &str) -> String {
        visible_lines(text.trim_end()).into_owned()
    }

    fn is_short(&self, text: &str) -> bool {
        text.lines().count() <= OPEN_LINES
    }

    fn class(&self, tone: &Tone) -> &'static str {
        match tone {
            Tone::Bad => "bad",
            Tone::Notice => "notice",
            Tone::Faint => "faint",
            _ => "",
        }
    }

    /// What a line of a program's output holds. `None` for any other code.
    fn printed<'t>(&self, code: &'t str) -> Option<&'t str> {
        code.strip_prefix(GUTTER)
    }

    /// The number of the case that a cell of this column names.
    fn case_named(&self, table: &Table, column: &usize, name: &str) -> Option<usize> {
        if table.columns()[*column].heading() != "case" {
            return None;
        }
        let mut sections = self.report.sections.iter();
        Some(sections.find(|it| it.case.name == name)?.index + 1)
    }

    fn has_long_word(&self, text: &str) -> bool {
        text.split([' ', '\n', '+'])
            .any(|word| word.len() > LONGEST_WORD)
    }

    fn place_of_whole(&self, parts: &[Table]) -> &'static str {
        if parts.is_empty() { "" } else { " on-screen" }
    }

    /// None if the whole of it fits.
    fn parts_on_paper(&self, table: &Table) -> Vec<Table> {
        let parts = Some(table.parts_within(PAPER_WIDTH));
        parts.filter(|parts| parts.len() > 1).unwrap_or_default()
    }

    /// Rules for the columns of numbers would be repeated in every cell, so the table names them once.
    fn right_columns(&self, table: &Table) -> String {
        let right = table
            .columns()
            .iter()
            .enumerate()
            .filter(|(_, column)| column.is_right());
        right
            .map(|(index, _)| format!("r{}", index + 1))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn most_columns(&self) -> usize {
        let tables = self
            .report
            .sections
            .iter()
            .flat_map(|section| &section.tables)
            .chain(&self.report.summary);
        let tables = tables.chain(&self.by_result);
        tables.map(|table| table.columns().len()).max().unwrap_or(1)
    }

    fn setup(&self, setup: &Setup) -> String {
        let limits = setup.limits;
        let parts = [
            limits.steps.map(|steps| format!("{steps} steps")),
            limits.seconds.map(|seconds| format!("{seconds} seconds")),
            Some(format!("{} of memory", format_size(limits.memory))),
            Some(format!("{} of output", format_size(limits.output))),
        ];
        let measured = if setup.measure == Measure::Run {
            "Only the last form is counted and timed. "
        } else {
            ""
        };
        format!(
            "{measured}Limits for each form: {}.",
            parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
        )
    }

    /// The manifest's name as a shell takes it.
    fn manifest_word(&self) -> String {
        let name = self.line(&self.design.manifest.file);
        if name
            .chars()
            .all(|c| c.is_alphanumeric() || "._-".contains(c))
        {
            name
        } else {
            format!("'{}'", name.replace('\'', r"'\''"))
        }
    }
}
