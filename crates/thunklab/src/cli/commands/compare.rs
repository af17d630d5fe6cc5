//! `thunklab compare`

use thunklab_explain::{explain_all, run_all};
use thunklab_run::Comparison;
use thunklab_tables::notes::assigned_by_name;
use thunklab_text::Screen;
use thunklab_text::table::Format;

use crate::cli::arguments::{FormatArg, UnderSeveral};
use crate::cli::memory::MemoryUse;
use crate::cli::views::{counts, differences, failures, results, words};
use crate::cli::{Context, Exit, Failure, Outcome};

/// Run a program under several strategies, and show results and counts side by side
///
/// Each strategy starts afresh, with the same input, and goes on after an error or a limit.
/// Without -s, the six strategies from SICP are compared, and lazy-racket too for `#lang lazy`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    subject: UnderSeveral,

    /// Show only this part, as for a slide [default: all]
    #[arg(long, value_enum, value_name = "PART")]
    only: Option<Part>,

    /// Add how often each primitive was called
    #[arg(long)]
    primitives: bool,

    /// Show long values whole, every error with its source line, and every cause
    #[arg(long)]
    full: bool,

    #[command(flatten)]
    format: FormatArg,
}

const EXAMPLES: &str = "\
Examples:
  thunklab compare -e '((lambda (a b) a) 1 (/ 1 0))'
  thunklab compare gcd.scm -s value,name,need --primitives
  thunklab compare program.scm -s need -s need+scope=dynamic --only counts --format latex";

/// What happened, then why, then what it cost.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Results,
    Causes,
    Counts,
}

impl Args {
    fn shows(&self, part: Part) -> bool {
        self.only.is_none_or(|only| only == part)
    }
}

pub fn execute(args: Args, context: &Context) -> Outcome {
    let format = args.format.table();
    if args.only.is_some() && matches!(format, None | Some(Format::Csv)) {
        return Err(Failure::usage(
            "JSON and CSV have no parts, so leave out --only",
        ));
    }
    let (program, strategies) = args.subject.load_to_compare(context)?;
    context.note_studies(&program, &strategies);
    if let Some(note) = assigned_by_name(&program, &strategies) {
        context.note(&note);
    }
    let (mut runs, mut memory) = (Vec::new(), MemoryUse::of(&program));
    let mut pending = run_all(&program, &strategies);
    for strategy in &strategies {
        let name = strategy.name();
        let Some(run) = context.busy(&format!("running {name}"), || pending.next()) else {
            break;
        };
        if context.interrupt.is_raised() {
            context.say(&format!("interrupted while running {name}\n"));
            return Ok(Exit::INTERRUPTED);
        }
        memory.keep(&run)?;
        runs.push(run);
    }
    let mut comparison = Comparison::new(runs);
    if args.shows(Part::Causes) && format != Some(Format::Csv) {
        let explain = || explain_all(&program, &strategies, &comparison);
        comparison.differences = context.busy("looking for the causes", explain);
    }
    if context.interrupt.is_raised() {
        context.say("interrupted while looking for the causes\n");
        return Ok(Exit::INTERRUPTED);
    }
    let Some(format) = format else {
        context.print_json(&comparison)?;
        return Ok(Exit::SUCCESS);
    };
    context.say(&failures::warnings(&comparison, context.message_screen()));
    if format == Format::Csv {
        let table = counts::spreadsheet(comparison, args.primitives);
        context.print_with(|out| table.write_csv(out))?;
        return Ok(Exit::SUCCESS);
    }
    if args.shows(Part::Results) {
        memory.check_table(&comparison, format, args.full)?;
    }
    let screen = Screen {
        full: args.full,
        ..context.screen()
    };
    context.print(&page(&args, &comparison, format, screen))?;
    Ok(Exit::SUCCESS)
}

fn page(args: &Args, comparison: &Comparison, format: Format, screen: Screen) -> String {
    let mut sections = Vec::new();
    if args.shows(Part::Results) {
        sections.push(results::section(comparison, format, screen));
        if format == Format::Text {
            sections.push(failures::section(comparison, screen));
        }
    }
    match (args.only, format) {
        (Some(Part::Causes), _) if comparison.differences.is_empty() => {
            sections.push(words::sentence(
                "There is no difference to explain.",
                format,
                screen,
            ));
        }
        (None, Format::Latex) => sections.push(differences::comments(comparison)),
        _ => sections.push(differences::section(comparison, format, screen)),
    }
    if args.shows(Part::Counts) {
        let totals = comparison.runs.iter();
        let totals = totals.map(|run| (run.strategy.as_str(), run.counts));
        sections.push(counts::side_by_side(totals).render(format, screen));
        if args.primitives {
            sections.push(counts::primitives(&comparison.runs).render(format, screen));
        }
    }
    if format != Format::Latex {
        return words::joined(sections, "\n");
    }
    // With LaTeX's usual gaps, the seven counters are wider than an article's page.
    let tables = words::joined(sections, "\n\\medskip\\noindent\n");
    format!("{{\\setlength{{\\tabcolsep}}{{3.5pt}}\\frenchspacing\\noindent\n{tables}}}\n")
}
