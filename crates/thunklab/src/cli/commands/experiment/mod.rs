//! `thunklab experiment`

mod bar;
mod plan;
pub mod showing;
mod task;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use thunklab_runner::{Shard, manifest_schema};
use thunklab_text::parse_size;

use crate::cli::arguments::{EncodingArg, FormatArg, LimitArgs};
use crate::cli::{Context, Exit, Outcome};

/// Run manifests, print their tables and write results/NAME/
///
/// A manifest names programs, strategies, sweeps and what should happen; `thunklab init DIR` writes
/// one to start from. Limits and an encoding that are given here replace the manifest's.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// TOML files; the stem of each names its results
    #[arg(value_name = "MANIFEST", required_unless_present = "schema")]
    manifests: Vec<PathBuf>,

    /// The folder that holds NAME/
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,

    #[command(flatten)]
    format: FormatArg,

    /// Check the manifests and list their cells, but run nothing
    #[arg(long, conflicts_with_all = ["check", "program", "resume"])]
    dry_run: bool,

    /// Run again and compare with the stored results.json, writing nothing
    #[arg(long, conflicts_with_all = ["program", "resume"])]
    check: bool,

    /// Hold each of these files to the manifest's expectations, writing nothing
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["resume", "shard"])]
    program: Vec<PathBuf>,

    /// Run every case under this strategy too, and print the tables, writing nothing
    #[arg(long, value_name = "STRATEGY", conflicts_with_all = ["check", "resume", "shard", "out"])]
    with: Vec<String>,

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
    encoding: EncodingArg,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    max_results: MaxResultsArg,
}

/// `--max-results`, wherever results are put together.
#[derive(clap::Args)]
pub struct MaxResultsArg {
    /// Memory for the results of all cells [default: the memory limit of a cell, and at least 32M]
    #[arg(long = "max-results", value_name = "SIZE", value_parser = parse_size, help_heading = "Limits")]
    pub bytes: Option<u64>,
}

const EXAMPLES: &str = "\
Examples:
  thunklab experiment experiments/lectures.toml
  thunklab experiment experiments/*.toml --check
  thunklab experiment experiments/thunks.toml --with my-strategy.toml
  thunklab experiment sweep.toml --only fib/call-by-need --jobs 4
  thunklab experiment homework.toml --program submissions/*.scm --format csv";

impl Args {
    fn writes_results(&self) -> bool {
        !(self.dry_run || self.check) && self.program.is_empty() && self.with.is_empty()
    }
}

pub fn execute(args: Args, context: &Context) -> Outcome {
    if args.schema {
        context.print_json(&manifest_schema())?;
        return Ok(Exit::SUCCESS);
    }
    showing::check_format(&args.format, args.manifests.len())?;
    let Some(tasks) = plan::tasks(&args, context)? else {
        return Ok(Exit::USAGE);
    };
    let mut worst = Exit::SUCCESS;
    for (position, task) in tasks.iter().enumerate() {
        if position > 0 && !args.check {
            context.print("\n")?;
        }
        match task.execute() {
            Err(_) if context.interrupt.is_raised() => {
                context.say(if args.writes_results() {
                    "interrupted; the finished cells are saved, and --resume runs the rest\n"
                } else {
                    "interrupted\n"
                });
                return Ok(Exit::INTERRUPTED);
            }
            outcome => worst = worst.max(outcome?),
        }
    }
    Ok(worst)
}
