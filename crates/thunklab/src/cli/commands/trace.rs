//! `thunklab trace`

use std::io::{self, BufWriter};

use thunklab_evaluator::NamedStrategy;
use thunklab_run::Program;
use thunklab_strategies::Settings;
use thunklab_text::counted;
use thunklab_views::substitution::substitute;
use thunklab_views::trace::{self, Filter, FormChoice, Style, Summary};

use super::diagram::MAX_STEPS;
use crate::cli::arguments::UnderSeveral;
use crate::cli::{Context, Exit, Failure, Outcome};
use crate::stepper;

/// Where an account that is meant for a reader ends, unless `--max-events` says otherwise.
const READABLE_EVENTS: u64 = 100_000;
const READABLE_STEPS: u64 = 2_000;

const STEPS_HELP: &str = "Calls and forces for each form, or `none` \
                          [default: 100 million; 200,000 with --format html]";

/// Show a run event by event, or as the steps of substitution
///
/// Prints each call, each thunk that is made, what forces it and what it gives, each assignment
/// and each return. The run goes on after an error. The strategy is per-parameter unless -s
/// gives another.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("max_steps", |arg| arg.help(STEPS_HELP)))]
pub struct Args {
    #[command(flatten)]
    subject: UnderSeveral,

    /// How to print the trace
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Rewrite each expression step by step, as the substitution model does
    #[arg(long, conflicts_with_all = ["procedure", "depth"])]
    substitution: bool,

    /// By name, substitute in SICP's order: fully expand, and then reduce
    #[arg(long, requires = "substitution")]
    expand_first: bool,

    /// Show only the Nth top-level form, or the `last`; repeated or with commas
    #[arg(long, value_name = "N", value_delimiter = ',', help_heading = "Filter")]
    form: Vec<FormChoice>,

    /// Show only the top-level form on line N; repeated or with commas
    #[arg(long, value_name = "N", value_delimiter = ',', help_heading = "Filter")]
    line: Vec<usize>,

    /// Show only what happens in calls of this procedure or primitive; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Filter")]
    procedure: Vec<String>,

    /// Leave out what is indented more than N levels
    #[arg(long, value_name = "N", help_heading = "Filter")]
    depth: Option<usize>,

    /// Show at most N events or steps [default: 100000 for text, 2000 for substitution and HTML, none for JSON]
    #[arg(long, value_name = "N", help_heading = "Filter")]
    max_events: Option<u64>,
}

const EXAMPLES: &str = "\
Examples:
  thunklab trace program.scm -s call-by-need
  thunklab trace program.scm -s call-by-name --form last --depth 2
  thunklab trace program.scm -s normal-order --substitution
  thunklab trace program.scm -s call-by-name --substitution --expand-first
  thunklab trace program.scm -s need --procedure fib --format json
  thunklab trace program.scm -s value,need --format html > stepper.html";

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    /// One object a line
    Json,
    /// A stepper in one file, with strategies side by side. A form may take 200,000 steps unless --max-steps is given
    Html,
}

impl Args {
    fn forms(&self) -> Vec<FormChoice> {
        let lines = self.line.iter().copied().map(FormChoice::Line);
        self.form.iter().copied().chain(lines).collect()
    }
}

pub fn execute(args: Args, context: &Context) -> Outcome {
    match args.format {
        Format::Text if args.substitution => derivations(&args, context),
        _ if args.substitution => Err(Failure::usage("--substitution is written only as text")),
        Format::Text => account(&args, Style::Text(context.screen()), context),
        Format::Json => account(&args, Style::Json, context),
        Format::Html => stepper(&args, context),
    }
}

fn under_one(args: &Args, context: &Context) -> Result<(Program, NamedStrategy), Failure> {
    let (program, strategies) = args.subject.load(context)?;
    match strategies.as_slice() {
        [only] => Ok((program, only.clone())),
        _ => Err(Failure::usage(
            "a trace as text or JSON takes one strategy\n--format html shows several side by side",
        )),
    }
}

fn derivations(args: &Args, context: &Context) -> Outcome {
    let (program, strategy) = under_one(args, context)?;
    let is_by_name = |it: Settings| it.all().any(|setting| setting == ("passing", "name"));
    if args.expand_first && !Settings::of(&strategy).is_some_and(is_by_name) {
        return Err(Failure::usage(format!(
            "--expand-first copies operands unevaluated, and {} does not pass them by name\n\
             give -s call-by-name",
            strategy.name()
        )));
    }
    let (most, screen) = (args.max_events.or(Some(READABLE_STEPS)), context.screen());
    let mut out = BufWriter::new(io::stdout().lock());
    let (forms, expands) = (args.forms(), args.expand_first);
    let ending = substitute(&program, &strategy, &forms, most, expands, screen, &mut out);
    report(&ending?, "step", context);
    Ok(Exit::SUCCESS)
}

fn account(args: &Args, style: Style, context: &Context) -> Outcome {
    let (program, strategy) = under_one(args, context)?;
    let default = matches!(style, Style::Text(_)).then_some(READABLE_EVENTS);
    let filter = Filter {
        forms: args.forms(),
        procedures: args.procedure.clone(),
        depth: args.depth,
        max_events: args.max_events.or(default),
    };
    let mut out = BufWriter::new(io::stdout().lock());
    let ending = trace::trace(&program, &strategy, &filter, style, &mut out);
    report(&ending?, "event", context);
    Ok(Exit::SUCCESS)
}

fn stepper(args: &Args, context: &Context) -> Outcome {
    if !args.procedure.is_empty() || args.depth.is_some() {
        return Err(Failure::usage(
            "a stepper shows whole forms, so it takes no --procedure or --depth",
        ));
    }
    let (mut program, strategies) = args.subject.load(context)?;
    let mut limits = program.options.limits;
    limits.steps = Some(MAX_STEPS);
    program.options.limits = args.subject.program.setup.limits.over(limits);
    let mut options = stepper::Options::default();
    options.max_events = args.max_events.unwrap_or(options.max_events);
    for (form, strategy) in args.forms().into_iter().zip(strategies.iter().cycle()) {
        options.forms.push(form.number(&program, strategy)?);
    }
    let build = || stepper::build(&program, &strategies, &options);
    let stepper = context.busy("running", build);
    if context.interrupt.is_raised() {
        return Ok(Exit::INTERRUPTED);
    }
    context.print(&stepper.html())?;
    for omission in stepper.omissions() {
        let (strategy, events) = (&omission.strategy, counted(omission.events, "event"));
        context.note(&if omission.is_too_large {
            format!("{strategy} was stopped at as much as a stepper can keep; --max-memory raises the limit")
        } else {
            format!("the stepper leaves out {events} of {strategy}; --form or --line chooses forms, and --max-events raises the limit")
        });
    }
    Ok(Exit::SUCCESS)
}

fn report(ending: &Summary, unit: &str, context: &Context) {
    if ending.cut {
        let shown = counted(ending.shown, unit);
        return context.note(&format!(
            "stopped after {shown}; --max-events raises the limit"
        ));
    }
    for name in &ending.never_called {
        context.note(&format!("no procedure named `{name}` was called"));
    }
}
