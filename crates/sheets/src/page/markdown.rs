//! A sheet in GitHub's Markdown.

use thunklab_text::escape;
use thunklab_text::table::{Cell, Column, Table};

use super::{COLUMNS, Sheet, answers};
use crate::Problem;
use crate::answer::Line;

impl Sheet<'_> {
    pub fn markdown(&self) -> String {
        let meaning = |(name, meaning): (&str, &str)| {
            let [name, meaning] = [name, meaning].map(escape::markdown);
            format!("- **{name}**: {meaning}.\n")
        };
        let mut blocks = vec![
            format!("# {}\n", escape::markdown(&self.heading())),
            self.instructions() + "\n",
            self.meanings().into_iter().map(meaning).collect(),
        ];
        for (at, problem) in self.problems.iter().enumerate() {
            blocks.push(format!("## Problem {}\n", at + 1));
            blocks.push(fenced(&problem.code));
            blocks.push(table(problem, self.is_key));
            if self.is_key {
                blocks.push(reasons(problem));
            }
        }
        blocks.retain(|block| !block.is_empty());
        blocks.join("\n")
    }
}

fn fenced(code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}scheme\n{}{fence}\n", escape::visible_lines(code))
}

fn table(problem: &Problem, is_key: bool) -> String {
    let mut table = Table::new(COLUMNS.map(Column::left));
    for (strategy, lines) in answers(problem) {
        let cells = lines.into_iter().filter(|_| is_key).map(|line| match line {
            // A cell leaves out an empty line.
            Line::Printed(text) if text.is_empty() => Cell::from(" "),
            Line::Printed(text) => Cell::code(text),
            Line::Remark(text) => Cell::from(text),
        });
        table.push([strategy.into(), cells.fold(Cell::default(), Cell::above)]);
    }
    table.markdown()
}

fn reasons(problem: &Problem) -> String {
    // Outside a table, a backslash before a bar would show.
    let code = |text: &str| match text.contains('|') {
        true => escape::markdown(text),
        false => escape::markdown_code(text),
    };
    let items = problem.reasons().into_iter().map(|reason| {
        let heading = escape::markdown(&reason.heading());
        format!(
            "- **{heading}.** {}\n",
            reason.prose(escape::markdown, code)
        )
    });
    items.collect()
}
