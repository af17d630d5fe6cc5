//! `thunklab completions`

use std::env;
use std::path::PathBuf;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::cli::{Cli, Context, Exit, Outcome};

/// Print a script that teaches a shell to complete thunklab's commands
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

const EXAMPLES: &str = "\
Examples:
  source <(thunklab completions bash)
  thunklab completions fish > ~/.config/fish/completions/thunklab.fish";

pub fn execute(args: Args, context: &Context) -> Outcome {
    // A binary with strategies of its own has a name of its own.
    let binary = PathBuf::from(env::args_os().next().unwrap_or_default());
    let name = binary.file_stem().and_then(|stem| stem.to_str());
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut Cli::command(),
        name.unwrap_or("thunklab"),
        &mut script,
    );
    context.print(&String::from_utf8_lossy(&script))?;
    Ok(Exit::SUCCESS)
}
