//! What is done with one manifest: list, run, check or grade.

use std::path::Path;

use serde::Serialize;
use thunklab_runner::{Experiment, RunOptions, Selection};
use thunklab_text::Tone;
use thunklab_text::table::{Format, Table};

use super::bar::Bar;
use super::{Args, showing};
use crate::cli::{Context, Exit, Failure, Outcome};

/// One manifest, and what the command line says of it.
pub struct Task<'a> {
    pub args: &'a Args,
    pub context: &'a Context,
    pub path: &'a Path,
    pub experiment: Experiment,
}

impl Task<'_> {
    pub fn execute(&self) -> Outcome {
        let (args, bar) = (self.args, Bar::new(self.experiment.name()));
        let options = RunOptions {
            selection: Selection {
                only: args.only.clone(),
                shard: args.shard,
            },
            jobs: args.jobs.get(),
            measure: !args.no_timing,
            resume: args.resume,
            max_results: args.max_results.bytes,
            user: showing::user(self.context),
            progress: &|progress| bar.show(progress),
        };
        if args.dry_run {
            let listing = self.experiment.listing(&options.selection);
            self.print(&listing.table(), &listing)?;
            Ok(Exit::SUCCESS)
        } else if args.check {
            self.check(&options, &bar)
        } else if !args.program.is_empty() {
            self.grade(&options, &bar)
        } else if args.writes_results() {
            self.run(&options, &bar)
        } else {
            let results = bar.until(|| self.experiment.run_in(&options))?;
            showing::show(&results, self.path, &args.format, self.context)
        }
    }

    fn run(&self, options: &RunOptions, bar: &Bar) -> Outcome {
        let (folder, results, counted) =
            bar.until(|| self.experiment.run_into(&self.args.out, options))?;
        let exit = showing::show(&results, self.path, &self.args.format, self.context)?;
        let kept = results.rows().count() - counted;
        let kept = if kept > 0 || options.resume {
            format!(" (cells run: {counted}; kept: {kept})")
        } else {
            String::new()
        };
        self.context.say_written(folder.path(), &kept);
        Ok(exit)
    }

    fn check(&self, options: &RunOptions, bar: &Bar) -> Outcome {
        let check = bar.until(|| self.experiment.check(&self.args.out, options))?;
        let table = check.table();
        let is_text = self.args.format.table() == Some(Format::Text);
        if !(is_text && table.is_empty()) {
            self.print(&table, &check)?;
        }
        showing::say_misses(&check.expectations, self.path, self.context);
        let passes = check.passes();
        if is_text {
            let tone = if passes { Tone::Good } else { Tone::Bad };
            let (summary, screen) = (check.summary(), self.context.screen());
            self.context.print(&screen.paragraph(&summary, tone))?;
        }
        Ok(Exit::success_if(passes))
    }

    fn grade(&self, options: &RunOptions, bar: &Bar) -> Outcome {
        let grades = bar.until(|| self.experiment.grade(&self.args.program, options))?;
        self.print(&grades.table(), &grades)?;
        let unreadable: Vec<&str> = grades.unreadable().collect();
        match &unreadable[..] {
            [] => Ok(Exit::success_if(grades.all_pass())),
            causes => Err(Failure::usage(causes.join("\n"))),
        }
    }

    fn print(&self, table: &Table, record: &impl Serialize) -> Result<(), Failure> {
        match self.args.format.table() {
            Some(format) => self
                .context
                .print(&table.render(format, self.context.screen())),
            None => self.context.print_json(record),
        }
    }
}
