//! `thunklab merge`

use std::path::PathBuf;

use thunklab_runner::{Folder, Results, merge};

use super::experiment::showing::{check_format, show};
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
}

const EXAMPLES: &str = "\
Examples:
  thunklab experiment sweep.toml --shard 1/2 --out shards/1
  thunklab experiment sweep.toml --shard 2/2 --out shards/2
  thunklab merge shards/* --out results";

pub fn execute(args: Args, context: &Context) -> Outcome {
    let merged = merge(&args.shards)?;
    check_format(&args.format, merged.len())?;
    let folder = |results: &Results| Folder::at(args.out.join(results.name()));
    merged
        .iter()
        .try_for_each(|results| folder(results).check_replaceable(None))?;
    for results in &merged {
        if let Some(moved) = folder(results).save(results)? {
            context.note(&moved.to_string());
        }
    }
    let mut worst = Exit::SUCCESS;
    for results in &merged {
        let exit = show(results, results.manifest(), &args.format, context)?;
        context.say_written(folder(results).path(), "");
        worst = worst.max(exit);
    }
    Ok(worst)
}
