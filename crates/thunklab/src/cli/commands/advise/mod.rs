//! `thunklab advise`

mod saving;

use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;
use thunklab_analysis::advice::{Advice, Budget, Ending, NoAdvice, Request};
use thunklab_analysis::table::Format;
use thunklab_analysis::text::{Screen, Tone};
use thunklab_analysis::{Run, SCHEMA};
use thunklab_evaluator::NamedStrategy;
use thunklab_strategies::Settings;

use crate::cli::arguments::{DEFAULT_STRATEGY, FormatArg, ProgramArgs, parse_seconds};
use crate::cli::context::json;
use crate::cli::views::{advice, failures};
use crate::cli::{Context, Exit, Failure, Outcome};
use saving::Destination;

/// Choose plain, lazy or lazy-memo for each parameter, so that a program does the least work
///
/// Under per-parameter, every form must keep the value, output and error that it has under
/// --like. Work is calls + primitive calls + thunks created + forces. The forms of -e are inputs:
/// with a FILE, their own parameters stay as they are. The advice is checked by running it, and
/// holds for the inputs that were run.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// The strategy whose behaviour is to be kept
    #[arg(long, value_name = "STRATEGY", default_value = "call-by-need")]
    like: String,

    /// What the advised program will run under: per-parameter, with any further settings
    #[arg(long, value_name = "STRATEGY", default_value = DEFAULT_STRATEGY)]
    under: String,

    /// Write the program here, with only its declarations changed; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Change the declarations in the files themselves
    #[arg(long, conflicts_with = "output")]
    in_place: bool,

    /// How many sets of declarations the search may run
    #[arg(long, value_name = "N", default_value_t = Budget::default().runs,
          value_parser = clap::value_parser!(u64).range(1..), help_heading = "Budget")]
    max_runs: u64,

    /// How long the search may take [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Budget")]
    max_seconds: Option<Duration>,

    #[command(flatten)]
    format: FormatArg,
}

const EXAMPLES: &str = "\
Examples:
  thunklab advise program.scm
  thunklab advise sort.scm -e '(main 100)' --output lazy-sort.scm
  thunklab advise program.scm --like call-by-name --in-place
  thunklab advise streams.scm --like lazy-lists --under per-parameter+pairs=lazy";

/// The settings under which a plain parameter is strict, and a declared one is not.
const DECLARING: [(&str, &str); 2] = [("passing", "value"), ("declarations", "honor")];

#[derive(Serialize)]
struct Record<'a> {
    schema: u32,
    like: &'a str,
    under: &'a str,
    found: bool,
    /// Every set of declarations was tried, and none does less work.
    optimal: bool,
    message: String,
    #[serde(flatten)]
    advice: Option<&'a Advice>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diff: Option<String>,
}

pub fn execute(args: Args, context: &Context) -> Outcome {
    let like = context.one_strategy(&args.like, "--like takes one strategy")?;
    let under = context.one_strategy(&args.under, "--under takes one strategy")?;
    check_settings(&like, &under, context)?;
    let files = &args.program.files;
    let program = args.program.load(context)?;
    let sources = match files.len() {
        0 => program.sources.len(),
        count => count,
    };
    let destination = Destination::new(args.output.as_deref(), args.in_place, files, sources)?;
    let budget = Budget {
        runs: args.max_runs,
        time: args.max_seconds.unwrap_or(Budget::default().time),
    };
    let request = Request {
        like: &like,
        under: &under,
        sources,
        budget,
    };
    let status = format!("searching, for at most {:?}", budget.time);
    let (reference, found) = context.busy(&status, || program.advise(&request));

    let ending = found.as_ref().ok().map(|found| found.search.ending);
    let is_interrupted =
        ending == Some(Ending::Interrupt) || matches!(found, Err(NoAdvice::Interrupted));
    let saved = match &found {
        Ok(found) if !is_interrupted => destination.save(found, files, &program, context),
        _ => Ok(String::new()),
    };
    if args.format.table().is_some() {
        say_failures(&reference, context);
    }
    // The report gives way to a program on standard output.
    let report = |screen| report(&found, &request, args.format.table(), screen);
    match destination {
        Destination::StandardOutput => context.say(&report(context.message_screen())?),
        _ => context.print(&report(context.screen())?)?,
    }
    context.say(&saved?);
    Ok(match found {
        _ if is_interrupted => Exit::INTERRUPTED,
        Ok(_) => Exit::SUCCESS,
        Err(_) => Exit::FAILED,
    })
}

/// Says before a long search which settings of `like` are beyond what a declaration can change.
fn check_settings(
    like: &NamedStrategy,
    under: &NamedStrategy,
    context: &Context,
) -> Result<(), Failure> {
    let declares = |it: &Settings| {
        DECLARING
            .iter()
            .all(|needed| it.all().any(|has| has == *needed))
    };
    let Some(own) = Settings::of(under).filter(declares) else {
        return Err(Failure::usage(format!(
            "--under needs a strategy that passes by value and honours declarations, \
             such as {DEFAULT_STRATEGY}+pairs=lazy; {} is none",
            under.name()
        )));
    };
    let kept = Settings::of(like).unwrap_or(own);
    let is_other = |(name, _): &(&str, &str)| DECLARING.iter().all(|(known, _)| known != name);
    if !kept.all().filter(is_other).eq(own.all().filter(is_other)) {
        let changed = kept.changed().filter(is_other);
        let more: String = changed
            .map(|(name, value)| format!("+{name}={value}"))
            .collect();
        context.note(&format!(
            "{} and {} differ in a setting that no declaration changes\n\
             to keep it, give --under {DEFAULT_STRATEGY}{more}",
            like.name(),
            under.name()
        ));
    }
    Ok(())
}

fn say_failures(reference: &Run, context: &Context) {
    let screen = context.message_screen();
    let failures = failures::first_few(reference, screen);
    if !failures.is_empty() {
        let under = format!("Under {}:", reference.strategy);
        context.say(&(screen.paragraph(&under, Tone::Strong) + &failures));
    }
}

/// Without a `format`, it is JSON.
fn report(
    found: &Result<Advice, NoAdvice>,
    request: &Request,
    format: Option<Format>,
    screen: Screen,
) -> Result<String, Failure> {
    let like = request.like.name();
    let message = match found {
        Ok(found) => advice::verdict(found, request),
        Err(none) => advice::refusal(none, like, request.budget),
    };
    match (format, found.as_ref().ok()) {
        (Some(format), Some(found)) => Ok(advice::page(found, like, &message, format, screen)),
        (Some(_), None) => Ok(screen.paragraph(&message, Tone::Plain)),
        (None, advice) => {
            let record = Record {
                schema: SCHEMA,
                like,
                under: request.under.name(),
                found: advice.is_some(),
                optimal: advice.is_some_and(|it| it.search.ending == Ending::Complete),
                message,
                advice,
                diff: advice.map(Advice::diff),
            };
            json(&record)
        }
    }
}
