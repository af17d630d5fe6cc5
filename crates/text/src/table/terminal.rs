//! Tables for a terminal.
//!
//! To fit the screen, the widest columns give way first, down to their longest word. If that is
//! not enough, the table comes in parts, one below the other.

use tabled::builder::Builder;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Padding, Style};
use unicode_width::UnicodeWidthStr;

use super::{Cell, Column, GUTTER, Line, Table};
use crate::wrap::widest_setting;
use crate::{Screen, Tone, breaks, cut_notice, escape, wrap};

const GAP: usize = 2;
/// A word longer than this may be broken.
const LONGEST_WORD: usize = 18;
/// How many lines a value may fill before it is cut.
const VALUE_LINES: usize = 3;

impl Screen {
    /// The lines of a cell in a column of this width, escaped and painted.
    pub fn lines(self, cell: &Cell, width: usize) -> Vec<String> {
        let painted = |line: &Line| {
            let (parts, tone) = (self.fit_line(line, width).into_iter(), line.tone);
            parts.map(move |part| self.paint(&part, tone))
        };
        cell.0.iter().flat_map(painted).collect()
    }

    fn fit_line(self, line: &Line, width: usize) -> Vec<String> {
        let text = escape::visible(&line.text);
        let (gutter, text) = match text.strip_prefix(GUTTER) {
            Some(printed) if line.code && !printed.is_empty() => (GUTTER, printed),
            _ => ("", &*text),
        };
        let lines = || breaks(text, width.saturating_sub(gutter.width()));
        let is_cut = line.code && !self.full && lines().nth(VALUE_LINES + 1).is_some();
        let mut parts = Vec::new();
        for (part, rest) in lines() {
            // A broken bar tells a wrapped line from one that the program began.
            let is_wrapped = !parts.is_empty() && !gutter.is_empty();
            parts.push([if is_wrapped { "┆ " } else { gutter }, part].concat());
            if is_cut && parts.len() == VALUE_LINES {
                parts.extend(wrap(&cut_notice(rest), width));
                break;
            }
        }
        parts
    }
}

impl Table {
    pub fn text(&self, screen: Screen) -> String {
        let mut page = String::new();
        if let Some(title) = &self.title {
            page += &screen.paragraph(title, Tone::Strong);
            page += "\n";
        }
        let needs = self.needs();
        let parts = self.parts(&needs, screen.width);
        let parts = parts.iter().map(|part| self.part(part, &needs, screen));
        page += &parts.collect::<Vec<_>>().join("\n");
        if !self.notes.is_empty() {
            page += "\n";
        }
        for note in &self.notes {
            page += &screen.paragraph(note, Tone::Plain);
        }
        page
    }

    /// Whether the text table comes in one part.
    pub fn fits(&self, screen: Screen) -> bool {
        self.parts(&self.needs(), screen.width).len() <= 1
    }

    /// As the text table comes on a screen of this width. They have no title or notes.
    pub fn parts_within(&self, width: usize) -> Vec<Table> {
        let part = |kept: Vec<usize>| {
            let mut part = Table::new(kept.iter().map(|&at| self.columns[at].clone()));
            for row in &self.rows {
                part.rule_next = row.rule_above;
                part.push(kept.iter().map(|&at| row.cells[at].clone()));
            }
            part
        };
        let parts = self.parts(&self.needs(), width);
        parts.into_iter().map(part).collect()
    }

    pub(super) fn widths(&self, width: usize) -> Vec<usize> {
        share(&self.needs(), width)
    }

    fn needs(&self) -> Vec<Need> {
        let need = |(index, column): (usize, &Column)| {
            let cells = self.rows.iter().flat_map(|row| &row.cells[index].0);
            let headings = column.heading.lines().map(Need::of_heading);
            headings
                .chain(cells.map(|line| Need::of(&line.text, column.right)))
                .fold(Need { least: 1, most: 1 }, |a, b| Need {
                    least: a.least.max(b.least),
                    most: a.most.max(b.most),
                })
        };
        self.columns.iter().enumerate().map(need).collect()
    }

    /// The columns of each part.
    fn parts(&self, needs: &[Need], width: usize) -> Vec<Vec<usize>> {
        let keys: Vec<usize> = (0..self.keys.min(needs.len())).collect();
        let mut parts = Vec::new();
        let mut part = keys.clone();
        for column in keys.len()..needs.len() {
            let used: usize = part.iter().map(|&at| needs[at].least + GAP).sum();
            if part.len() > keys.len() && used + needs[column].least > width {
                parts.push(std::mem::replace(&mut part, keys.clone()));
            }
            part.push(column);
        }
        parts.push(part);
        parts
    }

    fn part(&self, columns: &[usize], needs: &[Need], screen: Screen) -> String {
        let needs: Vec<Need> = columns.iter().map(|&at| needs[at]).collect();
        let widths = share(&needs, screen.width);
        let sized = || columns.iter().copied().zip(widths.iter().copied());
        let heading = |(at, width): (usize, usize)| {
            let lines = self.columns[at].heading.lines().map(Cell::from);
            let cell = lines.fold(Cell::default(), Cell::above).tone(Tone::Strong);
            screen.lines(&cell, width)
        };
        let mut headings: Vec<Vec<String>> = sized().map(heading).collect();
        let tallest = height(&headings);
        for lines in &mut headings {
            lines.splice(..0, vec![Default::default(); tallest - lines.len()]);
        }
        let mut rows = Vec::new();
        for row in &self.rows {
            if row.rule_above {
                rows.push(vec![Vec::new(); columns.len()]);
            }
            let cells = sized().map(|(at, width)| screen.lines(&row.cells[at], width));
            rows.push(cells.collect());
        }
        let mut grid = Builder::default();
        for row in [&headings].into_iter().chain(&rows) {
            // One record for each line on the screen, so that each line is aligned by itself.
            for line in 0..height(row) {
                let painted = |cell: &Vec<String>| cell.get(line).cloned().unwrap_or_default();
                grid.push_record(row.iter().map(painted));
            }
        }
        let mut table = grid.build();
        table.with(Style::empty()).with(Padding::new(0, GAP, 0, 0));
        for (position, &at) in columns.iter().enumerate() {
            if self.columns[at].right {
                table.modify(Columns::one(position), Alignment::right());
            }
        }
        let text = table.to_string();
        let rule = screen.paint(
            &"─".repeat(table.total_width().saturating_sub(GAP)),
            Tone::Faint,
        );
        let mut lines: Vec<&str> = text.lines().map(str::trim_end).collect();
        lines.insert(tallest.min(lines.len()), &rule);
        lines.join("\n") + "\n"
    }
}

fn height(row: &[Vec<String>]) -> usize {
    row.iter().map(Vec::len).max().unwrap_or(0).max(1)
}

/// The widths between which a column is legible.
#[derive(Clone, Copy)]
struct Need {
    least: usize,
    most: usize,
}

impl Need {
    /// A strategy's name may be longer than other words, and is not broken.
    fn of_heading(text: &str) -> Self {
        let Self { least, most } = Self::of(text, false);
        let word = text.split([' ', '+']).map(str::width).max().unwrap_or(0);
        let least = least.max(word.min(2 * LONGEST_WORD)).min(most);
        Self { least, most }
    }

    fn of(text: &str, unbroken: bool) -> Self {
        let text = escape::visible(text);
        let most = text.width();
        let word = text.split(' ').map(str::width).max().unwrap_or(0);
        let least = match most {
            _ if unbroken && most <= 2 * LONGEST_WORD => most,
            // Long text in a narrow column would be a tower of single words.
            long if long > 2 * LONGEST_WORD => LONGEST_WORD,
            _ => word.min(LONGEST_WORD),
        };
        let setting = text.split(' ').filter_map(widest_setting).max();
        let least = least.max(setting.unwrap_or(0).min(2 * LONGEST_WORD));
        Self { least, most }
    }
}

/// The widest widths that fit, with one ceiling for all the columns that must give way.
fn share(needs: &[Need], width: usize) -> Vec<usize> {
    let room = width.saturating_sub(GAP * needs.len().saturating_sub(1));
    let under = |ceiling: usize| {
        let needs = needs.iter();
        needs.map(move |need| need.most.min(ceiling).max(need.least))
    };
    let widest = needs.iter().map(|need| need.most).max().unwrap_or(0);
    let fitting = (0..=room.min(widest)).rfind(|&ceiling| under(ceiling).sum::<usize>() <= room);
    under(fitting.unwrap_or(0)).collect()
}
