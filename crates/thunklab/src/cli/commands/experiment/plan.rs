//! Checks all that can be checked before anything runs.

use thunklab_runner::{Experiment, Overrides, Selection};
use thunklab_text::Tone;

use super::Args;
use super::task::Task;
use crate::cli::diagnostics::{render_error, render_warning};
use crate::cli::{Context, Failure};

/// `None` once the faults of some manifest have been shown.
pub fn tasks<'a>(args: &'a Args, context: &'a Context) -> Result<Option<Vec<Task<'a>>>, Failure> {
    let mut tasks = load(args, context)?;
    if tasks.len() < args.manifests.len() {
        return Ok(None);
    }
    for only in &args.only {
        let unmatched: Vec<_> = tasks
            .iter()
            .map(|task| task.experiment.unmatched(only))
            .collect();
        let is_idle = |piece: &&str| unmatched.iter().all(|pieces| pieces.contains(piece));
        if let Some(piece) = only.split(',').find(is_idle) {
            let piece = if piece.trim().is_empty() { only } else { piece };
            return Err(Failure::usage(format!(
                "--only {piece} matches no cell\n--dry-run lists the cells"
            )));
        }
    }
    tasks.retain(|task| has_cells(task, &args.only));
    if args.writes_results() {
        for task in &tasks {
            task.experiment
                .folder_in(&args.out)
                .check_replaceable(args.shard)?;
        }
    }
    if args.program.is_empty() && !(args.dry_run || args.check) {
        let is_timed = !args.no_timing && tasks.iter().any(|task| task.experiment.is_timed());
        if cfg!(debug_assertions) && is_timed {
            let warning = "this is a debug build, whose times mean little; build with --release";
            context.say_as("warning", Tone::Notice, warning);
        }
    }
    Ok(Some(tasks))
}

/// Shows the faults of every manifest, and gives a task for each that has none.
fn load<'a>(args: &'a Args, context: &'a Context) -> Result<Vec<Task<'a>>, Failure> {
    let limits = |limits| args.limits.over(limits);
    let overrides = Overrides {
        limits: Some(&limits),
        encoding: args.encoding.given,
        allow_load: args.allow_load.clone(),
        other_programs: !args.program.is_empty(),
        with: context.catalog.resolve_all(&args.with)?,
    };
    let screen = context.message_screen();
    let mut tasks: Vec<Task> = Vec::new();
    for path in &args.manifests {
        let experiment = match Experiment::load_with(path, &context.catalog, &overrides) {
            Ok(experiment) => experiment,
            Err(error) => {
                let Some(faults) = error.faults() else {
                    return Err(error.into());
                };
                for fault in faults {
                    context.say(&render_error(fault, screen));
                }
                continue;
            }
        };
        for warning in experiment.warnings() {
            context.say(&render_warning(warning, screen));
        }
        tasks.push(Task {
            args,
            context,
            path,
            experiment,
        });
    }
    Ok(tasks)
}

fn has_cells(task: &Task, only: &[String]) -> bool {
    let only = only.to_vec();
    task.experiment.count(&Selection { only, shard: None }) > 0
}
