//! One file for each subcommand, with its `Args` and its `execute`.

mod advise;
mod compare;
mod completions;
mod diagram;
mod distinguish;
mod experiment;
mod init;
mod man;
mod merge;
mod profile;
mod repl;
mod report;
mod run;
mod strategies;
mod strictness;
mod trace;

use super::{Context, Outcome};

#[derive(clap::Subcommand)]
pub enum Command {
    Run(run::Args),
    Compare(compare::Args),
    Trace(trace::Args),
    Repl(repl::Args),
    Profile(profile::Args),
    Advise(advise::Args),
    Strictness(strictness::Args),
    Diagram(diagram::Args),
    Distinguish(distinguish::Args),
    Experiment(experiment::Args),
    Init(init::Args),
    Report(report::Args),
    Merge(merge::Args),
    Strategies(strategies::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    pub fn execute(self, context: &Context) -> Outcome {
        match self {
            Self::Run(args) => run::execute(args, context),
            Self::Compare(args) => compare::execute(args, context),
            Self::Trace(args) => trace::execute(args, context),
            Self::Repl(args) => repl::execute(args, context),
            Self::Profile(args) => profile::execute(args, context),
            Self::Advise(args) => advise::execute(args, context),
            Self::Strictness(args) => strictness::execute(args, context),
            Self::Diagram(args) => diagram::execute(args, context),
            Self::Distinguish(args) => distinguish::execute(args, context),
            Self::Experiment(args) => experiment::execute(args, context),
            Self::Init(args) => init::execute(args, context),
            Self::Report(args) => report::execute(args, context),
            Self::Merge(args) => merge::execute(args, context),
            Self::Strategies(args) => strategies::execute(args, context),
            Self::Completions(args) => completions::execute(args, context),
            Self::Man(args) => man::execute(args, context),
        }
    }
}
