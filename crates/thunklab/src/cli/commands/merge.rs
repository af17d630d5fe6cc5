//! `thunklab merge`

use std::path::PathBuf;

use thunklab_runner::merge;

use super::experiment::MaxResultsArg;
use super::experiment::showing::{check_format, show, user};
use crate::cli::arguments::FormatArg;
use crate::cli::{Context, Exit, Outcome};

/// Put the shards of an experiment together, as if it had been one run
///
/// Every shard must be there, finished, and from the same manifest, programs and thunklab.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The --out folder of each shard
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,

    /// The folder that holds NAME/
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,

    #[command(flatten)]
    format: FormatArg,

    #[command(flatten)]
    max_results: MaxResultsArg,
}

const EXAMPLES: &str = "\
Examples:
  thunklab experiment sweep.toml --shard 1/2 --out shards/1
  thunklab experiment sweep.toml --shard 2/2 --out shards/2
  thunklab merge shards/* --out results";

pub fn execute(args: Args, context: &Context) -> Outcome {
    let merged = merge(&args.shards, args.max_results.bytes)?;
    check_format(&args.format, merged.len())?;
    for results in &merged {
        results.folder_in(&args.out).check_replaceable(None)?;
    }
    let mut folders = Vec::new();
    for results in &merged {
        folders.push(results.save_in(&args.out, &folders, &user(context))?);
    }
    let mut worst = Exit::SUCCESS;
    for (results, folder) in merged.iter().zip(folders) {
        let exit = show(results, results.manifest(), &args.format, context)?;
        context.say_written(folder.path(), "");
        worst = worst.max(exit);
    }
    Ok(worst)
}
