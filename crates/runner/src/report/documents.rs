//! A report's tables, one after another: for a terminal, as Markdown and as LaTeX.

use thunklab_text::table::Table;
use thunklab_text::{Screen, Tone, escape};

use super::outcomes::Name;
use super::text::flowed;
use super::{Report, outcomes, summary};

const OVERVIEW: &str = "Results side by side";
/// A `tabular` cannot break across pages, so a long table comes as several.
const ROWS_ON_A_PAGE: usize = 24;
/// With less for each strategy, a column of results is all broken words.
const NARROWEST_RESULT: usize = 20;

const LATEX_START: &str = r"% Needs \usepackage{booktabs}. With graphicx too, a table that is too wide is scaled to fit.
\begingroup\footnotesize\setlength\tabcolsep{4pt}
\long\def\thunklabtable#1{\setbox0\hbox{#1}\noindent
  \ifdefined\resizebox\ifdim\wd0>\linewidth\setbox0\hbox{\resizebox{\linewidth}{!}{\copy0}}\fi\fi
  \box0\par\bigskip}
";

impl Report<'_> {
    /// The summary comes last, where it stays on the screen.
    pub(super) fn text(&self, screen: Screen) -> String {
        let heading = |title: &str, description: Option<&str>| {
            screen.paragraph(title, Tone::Strong)
                + &description
                    .map(|text| screen.paragraph(&flowed(text), Tone::Plain))
                    .unwrap_or_default()
        };
        let design = &self.results.design;
        let mut blocks = vec![heading(&design.title, design.description.as_deref())];
        for section in &self.sections {
            blocks.push(heading(
                &section.case.name,
                section.case.description.as_deref(),
            ));
            blocks.extend(section.tables.iter().map(|table| table.text(screen)));
        }
        let wide = outcomes::by_strategy(self.results)
            // The columns of marks and of lines take next to no room.
            .filter(|table| NARROWEST_RESULT * (table.columns().len() - 2) <= screen.width);
        if let Some(table) = wide.or_else(|| outcomes::by_result(self.results, Name::Above)) {
            blocks.extend([heading(OVERVIEW, None), table.text(screen)]);
        }
        if !self.summary.is_empty() {
            blocks.push(heading(summary::TITLE, None));
            blocks.extend(self.summary.iter().map(|table| table.text(screen)));
        }
        let notes: String = self
            .notes()
            .iter()
            .map(|note| screen.paragraph(note, Tone::Faint))
            .collect();
        let tone = if self.verdicts.failed > 0 {
            Tone::Bad
        } else {
            Tone::Good
        };
        blocks.push(notes + &screen.paragraph(&self.verdicts.to_string(), tone));
        blocks.join("\n")
    }

    /// As in `table.md`.
    pub fn markdown(&self) -> String {
        let heading = |level: &str, title: &str| format!("{level} {}\n", escape::markdown(title));
        let design = &self.results.design;
        let mut blocks = vec![heading("#", &design.title)];
        blocks.extend(design.description.as_deref().map(markdown_paragraph));
        blocks.push(markdown_paragraph(&self.verdicts.to_string()));
        blocks.extend(self.misses().as_ref().map(Table::markdown));
        if !self.summary.is_empty() {
            blocks.push(heading("##", summary::TITLE));
            blocks.extend(self.summary.iter().map(Table::markdown));
        }
        if let Some(table) = self.overview() {
            blocks.extend([heading("##", OVERVIEW), table.markdown()]);
        }
        for section in &self.sections {
            blocks.push(heading("##", &section.case.name));
            blocks.extend(section.case.description.as_deref().map(markdown_paragraph));
            blocks.extend(section.tables.iter().map(Table::markdown));
        }
        let notes = self.notes();
        blocks.extend((!notes.is_empty()).then(|| heading("##", "Notes")));
        blocks.extend(notes.iter().map(|note| markdown_paragraph(note)));
        blocks.join("\n")
    }

    /// As in `table.tex`: booktabs tables to `\input`, or to copy one by one.
    pub fn latex(&self) -> String {
        let mut page = format!(
            "% {}\n{LATEX_START}",
            escape::latex(&self.results.design.title)
        );
        let mut add = |title: &str, tables: &[Table]| {
            page += &format!(
                "\n\\noindent\\textbf{{{}}}\\par\\nopagebreak\\smallskip\n",
                escape::latex(title)
            );
            let parts = tables.iter().flat_map(|table| table.pages(ROWS_ON_A_PAGE));
            for (part, number) in parts.zip(1..) {
                let name = escape::latex(title);
                page += &format!("% {name}, table {number}. Its tabular can be copied alone.\n");
                let tabular: String = part
                    .latex()
                    .split_inclusive('\n')
                    .skip_while(|line| line.starts_with('%'))
                    .collect();
                page += &format!("\\thunklabtable{{%\n{}}}\n", tabular.trim_end());
            }
        };
        if !self.summary.is_empty() {
            add(summary::TITLE, &self.summary);
        }
        if let Some(table) = outcomes::by_result(self.results, Name::Above) {
            add(OVERVIEW, &[table]);
        }
        for section in &self.sections {
            add(&section.case.name, &section.tables);
        }
        for note in self.notes() {
            page += &format!("\n\\noindent {}\n", escape::latex(&note));
        }
        page + "\\par\\endgroup\n"
    }

    /// For a page that can be as wide as it needs.
    pub(super) fn overview(&self) -> Option<Table> {
        outcomes::by_strategy(self.results)
            .or_else(|| outcomes::by_result(self.results, Name::Beside))
    }
}

/// At the start of a line, more would be markup than in a cell: a list, a rule or a heading's underline.
fn markdown_paragraph(text: &str) -> String {
    let escaped = escape::markdown(&flowed(text));
    let digits = escaped.len()
        - escaped
            .trim_start_matches(|c: char| c.is_ascii_digit())
            .len();
    let (number, rest) = escaped.split_at(digits);
    let is_markup = if digits == 0 {
        rest.starts_with(['-', '+', '='])
    } else {
        rest.starts_with(['.', ')'])
    };
    format!("{number}{}{rest}\n", if is_markup { "\\" } else { "" })
}
