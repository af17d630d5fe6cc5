//! Tables for a terminal.
//!
//! To fit the screen, the widest columns give way first, down to their longest word. If that is
//! not enough, the table comes in parts, one below the other.

use std::iter::repeat;

use anstyle::{AnsiColor, Style};
use tabled::builder::Builder;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Padding};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Cell, GUTTER, Line, Table, Tone, escape};

const GAP: usize = 2;
/// A word longer than this may be broken.
const LONGEST_WORD: usize = 18;
/// How many lines a value may fill before it is cut.
const VALUE_LINES: usize = 3;

/// Where text is going.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Screen {
    pub width: usize,
    pub colour: bool,
    /// Show long values whole.
    pub full: bool,
}

impl Default for Screen {
    fn default() -> Self {
        Self {
            width: 80,
            colour: false,
            full: false,
        }
    }
}

impl Screen {
    /// `text` must be escaped already.
    pub fn paint(self, text: &str, tone: Tone) -> String {
        let style = match tone {
            _ if !self.colour || text.is_empty() => Style::new(),
            Tone::Plain => Style::new(),
            Tone::Faint => Style::new().dimmed(),
            Tone::Strong => Style::new().bold(),
            Tone::Good => AnsiColor::Green.on_default(),
            Tone::Bad => AnsiColor::Red.on_default(),
            Tone::Notice => AnsiColor::Yellow.on_default(),
        };
        format!("{style}{text}{style:#}")
    }

    /// Users' text, escaped and wrapped, with a line end.
    pub fn paragraph(self, text: &str, tone: Tone) -> String {
        let lines = wrap(&escape::visible(text), self.width);
        let painted = lines.iter().map(|line| self.paint(line, tone) + "\n");
        painted.collect()
    }

    /// The lines of a cell in a column of this width, escaped and painted.
    pub fn lines(self, cell: &Cell, width: usize) -> Vec<String> {
        let painted = |line: &Line| {
            let parts = self.fit(line, width).into_iter();
            let tone = line.tone;
            parts.map(move |part| self.paint(&part, tone))
        };
        cell.0.iter().flat_map(painted).collect()
    }

    fn fit(self, line: &Line, width: usize) -> Vec<String> {
        let text = escape::visible(&line.text);
        let (gutter, text) = match text.strip_prefix(GUTTER) {
            Some(printed) if line.code && !printed.is_empty() => (GUTTER, printed),
            _ => ("", &*text),
        };
        let mut parts = wrap(text, width.saturating_sub(gutter.width()));
        let mut notice = Vec::new();
        if line.code && !self.full && parts.len() > VALUE_LINES + 1 {
            parts.truncate(VALUE_LINES);
            let rest = (parts.iter()).fold(text, |rest, part| {
                &rest.trim_start()[part.trim_start().len()..]
            });
            notice = wrap(&cut_notice(rest), width);
        }
        // A broken bar tells a wrapped line from one that the program began.
        let gutters = [gutter.to_owned()]
            .into_iter()
            .chain(repeat(gutter.replace('│', "┆")));
        let parts = gutters.zip(&parts).map(|(gutter, part)| gutter + part);
        parts.chain(notice).collect()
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

    pub(super) fn widths(&self, width: usize) -> Vec<usize> {
        share(&self.needs(), width)
    }

    fn needs(&self) -> Vec<Need> {
        let need = |(index, column): (usize, &super::Column)| {
            let cells = self.rows.iter().flat_map(|row| &row.cells[index].0);
            let headings = column.heading.lines().map(|text| Need::of(text, false));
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
        let height = headings.iter().map(Vec::len).max().unwrap_or(0).max(1);
        for lines in &mut headings {
            lines.splice(..0, vec![String::new(); height - lines.len()]);
        }
        let mut grid = Grid::default();
        grid.push(&headings);
        for row in &self.rows {
            if row.rule_above {
                grid.push(&vec![Vec::new(); columns.len()]);
            }
            let cells = sized().map(|(at, width)| screen.lines(&row.cells[at], width));
            grid.push(&cells.collect::<Vec<_>>());
        }
        let mut table = grid.0.build();
        table.with(tabled::settings::Style::empty());
        table.with(Padding::new(0, GAP, 0, 0));
        for (position, &at) in columns.iter().enumerate() {
            if self.columns[at].right {
                table.modify(Columns::one(position), Alignment::right());
            }
        }
        let rule = "─".repeat(table.total_width().saturating_sub(GAP));
        let text = table.to_string();
        let mut lines: Vec<String> = text.lines().map(|line| line.trim_end().into()).collect();
        lines.insert(height.min(lines.len()), screen.paint(&rule, Tone::Faint));
        lines.join("\n") + "\n"
    }
}

/// One record for each line on the screen, so that every line of a cell is aligned by itself.
#[derive(Default)]
struct Grid(Builder);

impl Grid {
    fn push(&mut self, cells: &[Vec<String>]) {
        let height = cells.iter().map(Vec::len).max().unwrap_or(0).max(1);
        for line in 0..height {
            let parts = cells.iter().map(|lines| lines.get(line).cloned());
            self.0.push_record(parts.map(Option::unwrap_or_default));
        }
    }
}

/// The widths between which a column is legible.
#[derive(Clone, Copy)]
struct Need {
    least: usize,
    most: usize,
}

impl Need {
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

/// Breaks text at spaces, or inside a word that is wider than a line.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let mut used = 0;
        let overflow = rest.char_indices().find(|&(at, c)| {
            used += c.width().unwrap_or(0);
            used > width && at > 0
        });
        let end = match overflow {
            None => rest.len(),
            Some((at, ' ')) => at,
            Some((at, _)) => break_before(rest, at, width),
        };
        lines.push(rest[..end].to_owned());
        rest = rest[end..].trim_start_matches(' ');
    }
    lines
}

fn break_before(text: &str, overflow: usize, width: usize) -> usize {
    let word_fits = |&space: &usize| {
        let word = text[space + 1..].chars().take_while(|&c| c != ' ');
        space > 0 && word.take(width + 1).count() <= width
    };
    let line = &text[..overflow];
    let at_space = line.rfind(' ').filter(word_fits);
    // A strategy's name breaks best before one of its settings.
    let at_setting = || line.rfind('+').filter(|&at| at > overflow / 3);
    at_space.or_else(at_setting).unwrap_or(overflow)
}

/// The start of a long text, escaped, and how much was cut.
pub fn shorten(text: &str, most: usize) -> String {
    let text = escape::visible(text);
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}{}", &text[..end], cut_notice(&text[end..])),
        None => text.into_owned(),
    }
}

fn cut_notice(rest: &str) -> String {
    match rest.chars().count() {
        1 => rest.to_owned(),
        count => format!("… {count} more characters"),
    }
}
