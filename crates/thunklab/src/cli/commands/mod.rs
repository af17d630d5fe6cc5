//! One file for each subcommand, with its `Args` and its `execute`.

mod compare;
mod completions;
mod man;
mod repl;
mod run;
mod strategies;

use super::{Context, Outcome};

#[derive(clap::Subcommand)]
pub enum Command {
    Run(run::Args),
    Compare(compare::Args),
    Repl(repl::Args),
    Strategies(strategies::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    pub fn execute(self, context: &Context) -> Outcome {
        match self {
            Self::Run(args) => run::execute(args, context),
            Self::Compare(args) => compare::execute(args, context),
            Self::Repl(args) => repl::execute(args, context),
            Self::Strategies(args) => strategies::execute(args, context),
            Self::Completions(args) => completions::execute(args, context),
            Self::Man(args) => man::execute(args, context),
        }
    }
}
