//! The `thunklab` command line, for a binary of your own to start.

mod arguments;
mod commands;
mod context;
mod diagnostics;
mod exit;
mod files;
mod first_tries;
mod keyboard;
mod memory;
mod output;
mod stdin;
mod views;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::Catalog;
use context::Context;
use exit::{Exit, Failure, Outcome};

/// A workbench for studying evaluation strategies: by value, by name, by need and more
#[derive(Parser)]
#[command(name = "thunklab", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const EXAMPLES: &str = "\
Examples:
  thunklab program.scm
  thunklab compare -e '((lambda (a b) a) 1 (/ 1 0))'
  thunklab run program.scm -s call-by-need --counts
  thunklab repl -s value,name,need";

/// Runs the command that the process's arguments give. Every command knows the strategies of
/// `catalog` by name.
///
/// ```no_run
/// use thunklab::Catalog;
///
/// fn main() -> std::process::ExitCode {
///     thunklab::cli::main(Catalog::default())
/// }
/// ```
pub fn main(catalog: Catalog) -> ExitCode {
    // On Windows the program must expand `*.scm` itself.
    let words = first_tries::with_command(wild::args_os().collect(), &Cli::command());
    let context = Context::new(catalog);
    let command = match Cli::try_parse_from(&words) {
        Ok(cli) => cli.command,
        Err(refusal) => match first_tries::advice(&words) {
            Some(advice) => return advice.report(&context).into(),
            None => refusal.exit(),
        },
    };
    keyboard::catch_ctrl_c(context.interrupt.clone());
    let exit = match command.execute(&context) {
        Ok(_) if context.interrupt.is_raised() => Exit::INTERRUPTED,
        Ok(exit) => exit,
        Err(failure) => failure.report(&context),
    };
    exit.into()
}
