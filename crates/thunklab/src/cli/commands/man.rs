//! `thunklab man`

use std::fs;
use std::path::PathBuf;

use clap::CommandFactory;

use crate::cli::{Cli, Context, Exit, Failure, Outcome};

/// Print the man page, or write one for each command
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Write thunklab.1, thunklab-run.1 and the rest into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

const EXAMPLES: &str = "\
Examples:
  thunklab man | man -l -
  thunklab man --out ~/.local/share/man/man1";

pub fn execute(args: Args, context: &Context) -> Outcome {
    let command = Cli::command().disable_help_subcommand(true);
    if let Some(folder) = args.out {
        fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(command, &folder))
            .map_err(|error| Failure::unwritable(&folder, error))?;
    } else {
        let mut page = Vec::new();
        let man = clap_mangen::Man::new(command);
        man.render(&mut page).map_err(Failure::writing)?;
        context.print(&String::from_utf8_lossy(&page))?;
    }
    Ok(Exit::SUCCESS)
}
