//! `thunklab report`

use std::path::PathBuf;

use thunklab_runner::Folder;

use super::experiment::showing::{check_format, show, user};
use crate::cli::arguments::FormatArg;
use crate::cli::{Context, Exit, Outcome};

/// Make the tables, the charts and report.html again, from stored results alone
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Folders that each hold a results.json
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,

    #[command(flatten)]
    format: FormatArg,
}

const EXAMPLES: &str = "\
Examples:
  thunklab report results/lectures
  thunklab report results/sharing --format latex";

/// An expectation that failed is shown, but that was the experiment's failure and not the report's.
pub fn execute(args: Args, context: &Context) -> Outcome {
    check_format(&args.format, args.folders.len())?;
    for path in &args.folders {
        let holder = path.parent().filter(|_| path.ends_with("results.json"));
        let folder = Folder::at(holder.unwrap_or(path));
        let results = folder.renew_report(&user(context))?;
        show(&results, results.manifest(), &args.format, context)?;
        context.say_written(folder.path(), "");
    }
    Ok(Exit::SUCCESS)
}
