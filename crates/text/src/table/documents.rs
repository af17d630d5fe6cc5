//! Tables for other programs to read: Markdown, CSV and LaTeX.

use std::io::{self, Write};

use super::{Cell, Line, Table};
use crate::{breaks, escape, shorten, wrap};

/// A page cannot scroll, so LaTeX gets this many characters of a value, in lines this long.
const LATEX_VALUE: usize = 120;
const LATEX_LINE: usize = 40;

impl Table {
    pub fn markdown(&self) -> String {
        let row = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let mut page = String::new();
        if let Some(title) = &self.title {
            page += &format!("**{}**\n\n", escape::markdown(title.trim()));
        }
        let columns = || self.columns.iter();
        let headings = columns().map(|column| {
            let lines: Vec<String> = column.heading.lines().map(escape::markdown).collect();
            lines.join("<br>")
        });
        page += &row(headings.collect());
        let rules = columns().map(|column| if column.right { "--:|" } else { "---|" });
        page += &format!("|{}\n", rules.collect::<String>());
        for cells in self.rows.iter().map(|row| &row.cells) {
            page += &row(cells.iter().map(markdown_cell).collect());
        }
        for note in &self.notes {
            page += &format!("\n{}\n", escape::markdown(note));
        }
        page
    }

    pub fn csv(&self) -> String {
        let mut bytes = Vec::new();
        self.write_csv(&mut bytes)
            .expect("rows of one length can be written to memory");
        String::from_utf8_lossy(&bytes).into_owned()
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let headings = self.columns.iter();
        let headings = headings.map(|column| escape::csv(&column.heading.replace('\n', " ")));
        let field = |cell: &Cell| {
            let lines: Vec<&str> = cell.0.iter().map(|line| line.text.as_str()).collect();
            escape::csv(&lines.join("\n"))
        };
        let mut writer = csv::Writer::from_writer(out);
        let mut rows = self.rows.iter();
        let written = writer.write_record(headings).and_then(|()| {
            rows.try_for_each(|row| writer.write_record(row.cells.iter().map(field)))
        });
        // The caller tells a closed pipe by the kind of the error, which csv's conversion hides.
        match written.map_err(csv::Error::into_kind) {
            Ok(()) => writer.flush(),
            Err(csv::ErrorKind::Io(error)) => Err(error),
            Err(other) => Err(io::Error::other(format!("{other:?}"))),
        }
    }

    /// A `tabular` to `\input`. It needs the booktabs package.
    pub fn latex(&self) -> String {
        self.latex_in(&vec![LATEX_LINE; self.columns.len()], 2 * LATEX_LINE)
    }

    /// As [`Table::latex`], wrapped to about `width` typewriter characters.
    pub fn latex_within(&self, width: usize) -> String {
        self.latex_in(&self.widths(width), width)
    }

    fn latex_in(&self, widths: &[usize], note_width: usize) -> String {
        let sides: Vec<char> = (self.columns.iter())
            .map(|column| if column.right { 'r' } else { 'l' })
            .collect();
        let row = |cells: Vec<Vec<String>>, anchor: char| {
            let stacked = |(lines, &side): (Vec<String>, _)| stack(&lines, side, anchor);
            let cells: Vec<String> = cells.into_iter().zip(&sides).map(stacked).collect();
            format!("{} \\\\\n", cells.join(" & "))
        };
        let mut page = String::from("% Needs \\usepackage{booktabs}.\n");
        if let Some(title) = &self.title {
            page += &format!("% {}\n", escape::latex(title));
        }
        let specification: String = sides.iter().collect();
        page += &format!("\\begin{{tabular}}{{{specification}}}\n\\toprule\n");
        let headings = self.columns.iter();
        let headings = headings.map(|column| column.heading.lines().map(escape::latex).collect());
        page += &row(headings.collect(), 'b');
        page += "\\midrule\n";
        for next in &self.rows {
            if next.rule_above {
                page += "\\addlinespace\n";
            }
            let lines = |(cell, &width): (&Cell, _)| {
                cell.0
                    .iter()
                    .flat_map(|line| latex_lines(line, width))
                    .collect()
            };
            page += &row(next.cells.iter().zip(widths).map(lines).collect(), 't');
        }
        page += "\\bottomrule\n";
        for line in self.notes.iter().flat_map(|note| wrap(note, note_width)) {
            let (span, line) = (sides.len(), escape::latex(&line));
            page += &format!("\\multicolumn{{{span}}}{{l}}{{\\footnotesize {line}}} \\\\\n");
        }
        page + "\\end{tabular}\n"
    }
}

fn markdown_cell(cell: &Cell) -> String {
    let escaped = |line: &Line| {
        if line.code {
            escape::markdown_code(&line.text)
        } else {
            escape::markdown(&line.text)
        }
    };
    let lines: Vec<String> = cell.0.iter().map(escaped).collect();
    lines.join("<br>")
}

fn latex_lines(line: &Line, width: usize) -> Vec<String> {
    let most = if line.code { LATEX_VALUE } else { usize::MAX };
    let set = if line.code {
        escape::latex_code
    } else {
        escape::latex
    };
    let (text, mut spaces) = (shorten(&line.text, most), "");
    // A break stands for one space, so any others there start the next line.
    let lines = breaks(&text, width).map(|(part, rest)| {
        let start = std::mem::replace(
            &mut spaces,
            &rest[..rest.len() - rest.trim_start_matches(' ').len()],
        );
        set(&[start.get(1..).unwrap_or(""), part].concat())
    });
    lines.collect()
}

fn stack(lines: &[String], side: char, anchor: char) -> String {
    if lines.len() < 2 {
        return lines.concat();
    }
    let lines = lines.join(" \\\\ ");
    format!("\\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{lines}\\end{{tabular}}")
}
