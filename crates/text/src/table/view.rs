//! A table's parts, for a writer that lives elsewhere. The text is as users gave it, not escaped.

use super::{Cell, Column, Table, Tone};

impl Table {
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The cells of each row, and whether it is set apart from the one before.
    pub fn rows(&self) -> impl Iterator<Item = (&[Cell], bool)> {
        self.rows.iter().map(|row| (&row.cells[..], row.rule_above))
    }

    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// In parts of at most `most` rows, cut at a rule where there is one. The last has the notes.
    pub fn pages(&self, most: usize) -> Vec<Table> {
        let (mut pages, mut rest) = (Vec::new(), &self.rows[..]);
        loop {
            let cut = if rest.len() <= most {
                rest.len()
            } else {
                let at_rule = (1..=most).rev().find(|&at| rest[at].rule_above);
                at_rule.unwrap_or(most.max(1))
            };
            let mut page = Table::new(self.columns.iter().cloned());
            page.rows = rest[..cut].to_vec();
            rest = &rest[cut..];
            if let Some(first) = page.rows.first_mut() {
                first.rule_above = false;
            }
            if rest.is_empty() {
                page.notes.clone_from(&self.notes);
                pages.push(page);
                return pages;
            }
            pages.push(page);
        }
    }
}

impl Column {
    pub fn heading(&self) -> &str {
        &self.heading
    }

    pub fn is_right(&self) -> bool {
        self.right
    }
}

impl Cell {
    /// Each line's text, whether it is code, and its tone.
    pub fn lines(&self) -> impl Iterator<Item = (&str, bool, Tone)> {
        self.0
            .iter()
            .map(|line| (line.text.as_str(), line.code, line.tone))
    }
}
