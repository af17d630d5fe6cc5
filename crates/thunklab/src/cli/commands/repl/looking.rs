//! `:trace`, `:draw` and `:explain`, which run the session again to look at its last form.

use std::io::{self, BufWriter};
use std::path::Path;

use thunklab_evaluator::NamedStrategy;
use thunklab_explain::compare;
use thunklab_run::{Position, Program, Verdict};
use thunklab_text::table::Format;
use thunklab_text::{Tone, counted};
use thunklab_views::diagram::{self, Diagram, Stop};
use thunklab_views::substitution::substitute;
use thunklab_views::trace::{self, Filter, FormChoice, Style};

use super::reply;
use super::session::{Answer, Step};
use crate::cli::commands::diagram::MAX_STEPS;
use crate::cli::views::differences;
use crate::cli::{Context, Failure, files};

/// More would push the start of the trace out of a terminal's memory.
const MOST_EVENTS: u64 = 500;

/// The session's inputs as a program, and its strategies.
pub struct Look<'a> {
    pub context: &'a Context,
    pub program: Program,
    pub strategies: Vec<NamedStrategy>,
}

impl Look<'_> {
    /// Goes through the strategies, and names each if there are several.
    fn each(
        &self,
        mut show: impl FnMut(&NamedStrategy) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        for (index, strategy) in self.strategies.iter().enumerate() {
            if self.context.interrupt.is_raised() {
                break;
            } else if self.strategies.len() > 1 {
                let heading = self
                    .context
                    .screen()
                    .paragraph(strategy.name(), Tone::Strong);
                let gap = if index == 0 { "" } else { "\n" };
                self.context.print_or_stop(&format!("{gap}{heading}"))?;
            }
            show(strategy)?;
        }
        Ok(())
    }

    pub fn trace(&self, by_substitution: bool) -> Result<(), Failure> {
        let (program, screen) = (&self.program, self.context.screen());
        let filter = Filter {
            forms: vec![FormChoice::Last],
            max_events: Some(MOST_EVENTS),
            ..Filter::default()
        };
        self.each(|strategy| {
            let mut out = BufWriter::new(io::stdout().lock());
            let (summary, unit) = if by_substitution {
                let (forms, most) = (&filter.forms, filter.max_events);
                (
                    substitute(program, strategy, forms, most, false, screen, &mut out)?,
                    "step",
                )
            } else {
                (
                    trace::trace(program, strategy, &filter, Style::Text(screen), &mut out)?,
                    "event",
                )
            };
            drop(out);
            if summary.cut {
                let shown = counted(summary.shown, unit);
                (self.context).note(&format!(
                    "stopped after {shown}; `thunklab trace` can show more"
                ));
            }
            Ok(())
        })
    }

    /// As text, or as SVG in a file.
    pub fn draw(&mut self, file: Option<&Path>) -> Result<(), Failure> {
        if file.is_some() && self.strategies.len() > 1 {
            return Err(Failure::usage(
                "a file holds one diagram, so choose one :strategy first",
            ));
        }
        let steps = &mut self.program.options.limits.steps;
        *steps = Some(steps.map_or(MAX_STEPS, |steps| steps.min(MAX_STEPS)));
        let (context, style) = (self.context, diagram::Style::DEFAULT);
        self.each(|strategy| {
            let diagram = context.busy("running", || {
                Diagram::new(&self.program, strategy, Stop::End)
            });
            if context.interrupt.is_raised() {
                return Ok(());
            } else if diagram.is_cut_short() || diagram.forms().iter().any(|it| it.limit.is_some())
            {
                context.note("a limit stopped part of the run, so this shows only what it reached");
            }
            let Some(path) = file else {
                return context.print_or_stop(&diagram.text(&style));
            };
            files::replace(path, diagram.svg(&style).as_bytes())
                .map_err(|error| Failure::unwritable(path, error))?;
            context.say_written(path, "");
            Ok(())
        })
    }

    /// The last form's answers, and why they differ.
    pub fn explain(&self) -> Result<(), Failure> {
        let (context, screen) = (self.context, self.context.screen());
        let mut comparison = context.busy("looking for the causes", || {
            compare(&self.program, &self.strategies)
        });
        if context.interrupt.is_raised() {
            return Ok(());
        }
        let count = comparison.runs.iter().map(|run| run.forms.len()).max();
        let last = count.unwrap_or(0).saturating_sub(1);
        let answers = comparison.runs.iter().map(|run| Answer {
            strategy: run.strategy.clone(),
            form: run.forms.get(last).cloned(),
        });
        let step = Step {
            answers: answers.collect(),
            warnings: Vec::new(),
            interrupted: false,
        };
        let position = step
            .forms()
            .find_map(|form| form.place())
            .map(Position::from);
        (comparison.differences)
            .retain(|it| position.as_ref().is_some_and(|at| it.forms.contains(at)));
        let causes = match reply::verdict(&step) {
            _ if !comparison.differences.is_empty() => {
                differences::section(&comparison, Format::Text, screen)
            }
            Verdict::Agree => screen.paragraph("There is no difference to explain.", Tone::Plain),
            _ => screen.paragraph("No cause was found.", Tone::Plain),
        };
        context.print_or_stop(&format!("{}\n{causes}", reply::replayed(&step, screen)))
    }
}
