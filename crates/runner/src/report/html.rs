//! `report.html`: one page with no script and no link to anything else. The template escapes.

use askama::Template;
use thunklab_text::escape::{visible, visible_lines};
use thunklab_text::table::Table;
use thunklab_text::{Tone, format_size};

use super::chart::Chart;
use super::differences::{self, FirstDifference};
use super::text::flowed;
use super::{Report, Section};
use crate::design::{Design, Measure, Setup};

/// A longer program is folded away.
const OPEN_LINES: usize = 25;

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    report: &'a Report<'a>,
    design: &'a Design,
    cases: Vec<CaseView<'a>>,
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
            _ => "",
        }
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
