//! `thunklab compare`

use thunklab_analysis::table::{Format, Screen};
use thunklab_analysis::{Comparison, Run, explain_all};

use crate::cli::arguments::{ProgramArgs, StrategiesArg, TableFormat};
use crate::cli::views::{counts, differences, failures, results};
use crate::cli::{Context, Exit, Outcome};

/// Run a program under several strategies, and show results and counts side by side
///
/// Each strategy starts afresh, with the same input, and goes on after an error or a limit.
/// Without -s, all the strategies that `thunklab strategies` lists are compared.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    #[command(flatten)]
    strategies: StrategiesArg,

    /// Add how often each primitive was called
    #[arg(long)]
    primitives: bool,

    /// Show long values whole, every error with its source line, and every cause
    #[arg(long)]
    full: bool,

    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,
}

const EXAMPLES: &str = "\
Examples:
  thunklab compare -e '((lambda (a b) a) 1 (/ 1 0))'
  thunklab compare gcd.scm -s value,name,need --primitives
  thunklab compare program.scm -s need -s need+scope=dynamic --format latex";

pub fn execute(args: Args, context: &Context) -> Outcome {
    let chosen = args.strategies.resolve(context)?;
    let strategies = chosen.unwrap_or_else(|| context.catalog.all());
    let program = args.program.load(context)?;
    let mut runs: Vec<Run> = Vec::new();
    for strategy in &strategies {
        let name = strategy.name();
        runs.push(context.busy(&format!("running {name}"), || program.run(strategy)));
        if context.interrupt.is_raised() {
            context.say(&format!("interrupted while running {name}\n"));
            return Ok(Exit::INTERRUPTED);
        }
    }
    let mut comparison = Comparison::new(runs);
    if args.format.table() != Some(Format::Csv) {
        let explain = || explain_all(&program, &strategies, &comparison);
        comparison.differences = context.busy("looking for the causes", explain);
    }
    if context.interrupt.is_raised() {
        context.say("interrupted while looking for the causes\n");
        return Ok(Exit::INTERRUPTED);
    }
    let Some(format) = args.format.table() else {
        context.print_json(&comparison)?;
        return Ok(Exit::SUCCESS);
    };
    context.say(&failures::warnings(&comparison, context.message_screen()));
    let screen = Screen {
        full: args.full,
        ..context.screen()
    };
    context.print(&page(&args, &comparison, format, screen))?;
    Ok(Exit::SUCCESS)
}

/// The page is a list of sections: what happened, then why, then what it cost.
fn page(args: &Args, comparison: &Comparison, format: Format, screen: Screen) -> String {
    if format == Format::Csv {
        return counts::spreadsheet(comparison, args.primitives).csv();
    }
    let mut sections = vec![results::section(comparison, format, screen)];
    if format == Format::Text {
        sections.push(failures::section(comparison, screen));
    }
    sections.push(differences::section(comparison, format, screen));
    let totals = comparison.runs.iter();
    let totals = totals.map(|run| (run.strategy.as_str(), run.counts));
    sections.push(counts::side_by_side(totals).render(format, screen));
    if args.primitives {
        sections.push(counts::primitives(&comparison.runs).render(format, screen));
    }
    sections.retain(|section| !section.is_empty());
    if format != Format::Latex {
        return sections.join("\n");
    }
    // With LaTeX's usual gaps, the seven counters are wider than an article's page.
    let tables = sections.join("\n\\medskip\\noindent\n");
    format!("{{\\setlength{{\\tabcolsep}}{{3.5pt}}\\frenchspacing\\noindent\n{tables}}}\n")
}
