//! `thunklab experiment`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use thunklab_analysis::table::{Table, Tone};
use thunklab_runner::{
    Error, Experiment, Folder, Overrides, Selection, Session, Shard, manifest_schema,
};

use crate::cli::arguments::{LimitArgs, TableFormat};
use crate::cli::diagnostics::{render_error, render_warning};
use crate::cli::views::experiments::{self, Bar};
use crate::cli::{Context, Exit, Failure, Outcome};

/// Run manifests, print their tables and write results/NAME/
///
/// A manifest names programs, strategies, sweeps and what should happen; `thunklab init DIR` writes
/// one to start from. Limits that are given here replace the manifest's.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// TOML files; the stem of each names its results
    #[arg(value_name = "MANIFEST", required_unless_present = "schema")]
    manifests: Vec<PathBuf>,

    /// The folder that holds NAME/
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,

    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,

    /// Check the manifests and list their cells, but run nothing
    #[arg(long, conflicts_with_all = ["check", "program", "resume"])]
    dry_run: bool,

    /// Run again and compare with the stored results.json, writing nothing
    #[arg(long, conflicts_with_all = ["program", "resume"])]
    check: bool,

    /// Hold each of these files to the manifest's expectations, writing nothing
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["resume", "shard"])]
    program: Vec<PathBuf>,

    /// Let `load` read below DIR; under --program it reads nothing else
    #[arg(long, value_name = "DIR")]
    allow_load: Vec<PathBuf>,

    /// Print the JSON Schema of manifests, for editors
    #[arg(long, exclusive = true)]
    schema: bool,

    /// Run only a case, a strategy, a value (n=10) or all of several (fib/n=10), and keep the rest
    #[arg(long, value_name = "CELLS", help_heading = "Long runs")]
    only: Vec<String>,

    /// Count N cells at once; timed samples always run alone
    #[arg(
        short,
        long,
        value_name = "N",
        default_value = "1",
        help_heading = "Long runs"
    )]
    jobs: NonZeroUsize,

    /// Run only the cells that are missing or whose inputs have changed
    #[arg(long, help_heading = "Long runs")]
    resume: bool,

    /// Run share K of N, for `thunklab merge` to put together
    #[arg(long, value_name = "K/N", help_heading = "Long runs")]
    shard: Option<Shard>,

    /// Only count: take no times and no peaks
    #[arg(long, help_heading = "Long runs")]
    no_timing: bool,

    #[command(flatten)]
    limits: LimitArgs,
}

const EXAMPLES: &str = "\
Examples:
  thunklab experiment experiments/lectures.toml
  thunklab experiment experiments/*.toml --check
  thunklab experiment sweep.toml --only fib/call-by-need --jobs 4
  thunklab experiment homework.toml --program submissions/*.scm --format csv";

/// One manifest, and where its results belong.
struct Task<'a> {
    args: &'a Args,
    context: &'a Context,
    path: &'a PathBuf,
    experiment: Experiment,
    folder: Folder,
}

pub fn execute(args: Args, context: &Context) -> Outcome {
    if args.schema {
        context.print_json(&manifest_schema())?;
        return Ok(Exit::SUCCESS);
    }
    let Some(tasks) = plan(&args, context)? else {
        return Ok(Exit::USAGE);
    };
    let mut worst = Exit::SUCCESS;
    for (position, task) in tasks.iter().enumerate() {
        if position > 0 && !args.check && args.format != TableFormat::Json {
            context.print("\n")?;
        }
        match task.execute() {
            Err(_) if context.interrupt.is_raised() => {
                let is_saved = !args.check && args.program.is_empty();
                context.say(if is_saved {
                    "interrupted; the finished cells are saved, and --resume runs the rest\n"
                } else {
                    "interrupted\n"
                });
                return Ok(Exit::INTERRUPTED);
            }
            outcome => worst = Exit(worst.0.max(outcome?.0)),
        }
    }
    Ok(worst)
}

/// Checks all that can be checked before anything runs. `None` once faults have been shown.
fn plan<'a>(args: &'a Args, context: &'a Context) -> Result<Option<Vec<Task<'a>>>, Failure> {
    let limits = |limits| args.limits.over(limits);
    let other_programs = !args.program.is_empty();
    let overrides = Overrides {
        limits: Some(&limits),
        allow_load: args.allow_load.clone(),
        other_programs,
    };
    let (mut tasks, screen): (Vec<Task>, _) = (Vec::new(), context.message_screen());
    for path in &args.manifests {
        match Experiment::load_with(path, &context.catalog, &overrides) {
            Ok(experiment) => {
                experiment
                    .warnings()
                    .iter()
                    .for_each(|warning| context.say(&render_warning(warning, screen)));
                let folder = Folder::at(args.out.join(experiment.name()));
                if let Some(other) = tasks
                    .iter()
                    .find(|task| task.folder.path() == folder.path())
                {
                    let (other, path, folder) = (
                        other.path.display(),
                        path.display(),
                        folder.path().display(),
                    );
                    return Err(Failure::usage(format!(
                        "{other} and {path} would share {folder}; rename one"
                    )));
                }
                tasks.push(Task {
                    args,
                    context,
                    path,
                    experiment,
                    folder,
                });
            }
            Err(Error::Manifest(faults)) => faults
                .iter()
                .for_each(|fault| context.say(&render_error(fault, screen))),
            Err(error) => return Err(error.into()),
        }
    }
    if tasks.len() < args.manifests.len() {
        return Ok(None);
    }
    let picks = |task: &Task, only: &[String]| {
        task.experiment.count(&Selection {
            only: only.to_vec(),
            shard: None,
        }) > 0
    };
    if let Some(idle) = args
        .only
        .chunks(1)
        .find(|only| !tasks.iter().any(|task| picks(task, only)))
    {
        return Err(Failure::usage(format!(
            "--only {} matches no cell\n--dry-run lists the cells",
            idle[0]
        )));
    }
    tasks.retain(|task| picks(task, &args.only));
    if !(args.dry_run || args.check || other_programs) {
        tasks
            .iter()
            .try_for_each(|task| task.folder.check_replaceable(args.shard))?;
        if cfg!(debug_assertions)
            && !args.no_timing
            && tasks.iter().any(|task| task.experiment.is_timed())
        {
            let label = screen.paint("warning", Tone::Notice);
            context.say(&format!(
                "{label}: this is a debug build, whose times mean little; build with --release\n"
            ));
        }
    }
    Ok(Some(tasks))
}

impl Task<'_> {
    fn execute(&self) -> Outcome {
        let (args, bar) = (self.args, Bar::new(self.experiment.name()));
        let session = Session {
            selection: Selection {
                only: args.only.clone(),
                shard: args.shard,
            },
            jobs: args.jobs.get(),
            measure: !args.no_timing,
            resume: args.resume,
            interrupt: self.context.interrupt.clone(),
            progress: &|progress| bar.show(progress),
        };
        if args.dry_run {
            let listing = self.experiment.listing(&session.selection);
            self.print(&listing.table(), &listing)?;
            Ok(Exit::SUCCESS)
        } else if args.check {
            self.check(&session, &bar)
        } else if args.program.is_empty() {
            self.run(&session, &bar)
        } else {
            self.grade(&session, &bar)
        }
    }

    fn run(&self, session: &Session, bar: &Bar) -> Outcome {
        let (results, counted) = bar.until(|| self.experiment.run_into(&self.folder, session))?;
        let exit = experiments::show(&results, self.path, self.args.format, self.context)?;
        let kept = results.rows().count() - counted;
        let kept = if kept > 0 || session.resume {
            format!(" (cells run: {counted}; kept: {kept})")
        } else {
            String::new()
        };
        experiments::say_written(&self.folder, &kept, self.context);
        Ok(exit)
    }

    fn check(&self, session: &Session, bar: &Bar) -> Outcome {
        let stored = self.folder.load()?;
        let check = bar.until(|| self.experiment.check(&stored, session))?;
        let (table, is_text) = (check.table(), self.args.format == TableFormat::Text);
        if !(is_text && table.is_empty()) {
            self.print(&table, &check)?;
        }
        experiments::say_misses(&check.expectations, self.path, self.context);
        let tone = if check.passes() {
            Tone::Good
        } else {
            Tone::Bad
        };
        if is_text {
            self.context.print(
                &self
                    .context
                    .screen()
                    .paragraph(&check.summary(&self.folder), tone),
            )?;
        }
        Ok(if check.passes() {
            Exit::SUCCESS
        } else {
            Exit::FAILED
        })
    }

    fn grade(&self, session: &Session, bar: &Bar) -> Outcome {
        let grades = bar.until(|| self.experiment.grade(&self.args.program, session))?;
        self.print(&grades.table(), &grades)?;
        let unreadable: Vec<&str> = grades.unreadable().collect();
        match &unreadable[..] {
            [] => Ok(if grades.all_pass() {
                Exit::SUCCESS
            } else {
                Exit::FAILED
            }),
            causes => Err(Failure::usage(causes.join("\n"))),
        }
    }

    fn print(&self, table: &Table, record: &impl serde::Serialize) -> Result<(), Failure> {
        match self.args.format.table() {
            Some(format) => self
                .context
                .print(&table.render(format, self.context.screen())),
            None => self.context.print_json(record),
        }
    }
}
