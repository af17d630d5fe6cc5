//! Keeps a comparison within a few times the memory limit, however many strategies it has.

use thunklab_run::{Comparison, FormRecord, Program, Run};
use thunklab_text::table::Format;
use thunklab_text::{escape, format_size};

use super::Failure;
use super::views::outcome::{OUTPUT_LINES, is_silent};

/// In multiples of the limit: the records of all runs, and those with their table.
const RECORDS: u64 = 2;
const RECORDS_AND_TABLE: u64 = 4;

/// Measured: what one line of a cell takes while a table is laid out.
const BYTES_PER_LINE: usize = 800;
/// About the fewest characters in such a line.
const LINE_LENGTH: usize = 20;

pub struct MemoryUse {
    limit: u64,
    used: u64,
}

impl MemoryUse {
    pub fn of(program: &Program) -> Self {
        let limit = program.room();
        Self { limit, used: 0 }
    }

    pub fn keep(&mut self, run: &Run) -> Result<(), Failure> {
        self.used += run.forms.iter().map(record_bytes).sum::<usize>() as u64;
        let (most, name) = (self.limit.saturating_mul(RECORDS), &run.strategy);
        if self.used <= most {
            return Ok(());
        }
        Err(Failure::usage(format!(
            "with those of {name}, the results need more than {} of memory\n\
             compare fewer strategies, or raise --max-memory",
            format_size(most)
        )))
    }

    pub fn check_table(
        &self,
        comparison: &Comparison,
        format: Format,
        full: bool,
    ) -> Result<(), Failure> {
        let columns = comparison.columns().into_iter();
        let forms = columns.flat_map(|group| &comparison.runs[group[0]].forms);
        let cells = forms.filter(|form| !is_silent(form));
        let table: usize = cells.map(|form| cell_bytes(form, format, full)).sum();
        let most = self.limit.saturating_mul(RECORDS_AND_TABLE);
        if self.used + table as u64 <= most {
            return Ok(());
        }
        Err(Failure::usage(format!(
            "the table of these results would need more than {} of memory\n\
             use --format json or --only counts, or raise --max-memory",
            format_size(most)
        )))
    }
}

fn record_bytes(form: &FormRecord) -> usize {
    let texts = [&form.value, &form.structure].into_iter().flatten();
    let texts = texts.chain([&form.source, &form.output]).map(String::len);
    // A failure is kept twice: for the record, and with its places for the message.
    let failure = form.diagnostic().map_or(0, |it| {
        size_of_val(it) + it.message.len() + it.subject.as_ref().map_or(0, String::len)
    });
    size_of_val(form) + texts.sum::<usize>() + 2 * failure
}

fn cell_bytes(form: &FormRecord, format: Format, full: bool) -> usize {
    let line_bytes = |line: &str| {
        let length = escape::visible(line).len();
        match format {
            // Markdown neither wraps nor cuts a line, and copies it a few times.
            Format::Markdown => 4 * length,
            Format::Text if full => length / LINE_LENGTH * BYTES_PER_LINE,
            _ => (length / LINE_LENGTH).min(4) * BYTES_PER_LINE + line.len(),
        }
    };
    let shown = if full { usize::MAX } else { OUTPUT_LINES + 1 };
    let lines = form.output.lines().take(shown);
    let lines = lines.chain([form.value.as_deref().unwrap_or_default()]);
    let lines = lines.chain(form.structure.as_deref());
    lines.map(|line| BYTES_PER_LINE + line_bytes(line)).sum()
}
