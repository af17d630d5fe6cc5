//! `thunklab advise`

mod saving;

use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;
use thunklab_evaluator::{Constructors, Definitions, NamedStrategy, Passing};
use thunklab_profile::advice::{Advice, Budget, NoAdvice, Request, StopReason};
use thunklab_run::{Run, SCHEMA};
use thunklab_strategies::Settings;
use thunklab_text::table::Format;
use thunklab_text::{Screen, Tone};

use crate::cli::arguments::{DEFAULT_STRATEGY, FormatArg, ProgramArgs, parse_seconds};
use crate::cli::context::json;
use crate::cli::views::{advice, failures};
use crate::cli::{Context, Exit, Failure, Outcome};
use saving::Destination;

/// Choose strict, lazy or lazy-memo for each parameter, so that a program does the least work
///
/// Every form keeps the value, output and error that it has as written, unless it fails only for
/// want of laziness. Work is calls + primitive calls + thunks created + forces. A change that might
/// break the program on other inputs is listed and not made. The forms of -e are inputs: with a
/// FILE, their own parameters stay as they are.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Give the program the behaviour that it has under this strategy [default: as written]
    #[arg(long, value_name = "STRATEGY")]
    like: Option<String>,

    /// Make any change that keeps the results of this run, even if other inputs might break
    #[arg(long)]
    trust_inputs: bool,

    /// What the advised program will run under: a strategy that honours declarations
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
  thunklab advise program.scm --under call-by-need+declarations=honor
  thunklab advise streams.scm --like lazy-lists --under per-parameter+pairs=lazy";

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
    let like = args.like.as_ref();
    let like = like.map(|it| context.one_strategy(it, "--like takes one strategy"));
    let like = like.transpose()?;
    let under = context.one_strategy(&args.under, "--under takes one strategy")?;
    let default = check_settings(like.as_ref().unwrap_or(&under), &under, context)?;
    let files = &args.program.files;
    let program = args.program.load(context)?;
    if program.is_lazy_racket() {
        return Err(Failure::usage(
            "`#lang lazy` has no declarations to advise on: every parameter there is lazy\n\
             `thunklab profile` shows what its thunks cost",
        ));
    }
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
        like: like.as_ref(),
        trust_inputs: args.trust_inputs,
        under: &under,
        default,
        sources,
        budget,
    };
    let status = format!("searching, for at most {:?}", budget.time);
    let (reference, found) = context.busy(&status, || {
        thunklab_profile::advice::advise(&program, &request)
    });

    let ending = found.as_ref().ok().map(|found| found.search.ending);
    let is_interrupted =
        ending == Some(StopReason::Interrupt) || matches!(found, Err(NoAdvice::Interrupted));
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
/// Gives the way that `under` passes a plain parameter.
fn check_settings(
    like: &NamedStrategy,
    under: &NamedStrategy,
    context: &Context,
) -> Result<Passing, Failure> {
    let own = Settings::of(under).and_then(|it| Some((it.per_parameter(), it.plain_passing()?)));
    let Some((own, default @ (Passing::Value | Passing::Need | Passing::Name))) = own else {
        return Err(Failure::usage(format!(
            "--under needs a strategy that honours declarations, passes by value, need or name, \
             and infers no strictness, such as {DEFAULT_STRATEGY}+pairs=lazy or \
             call-by-need+declarations=honor; {} is none",
            under.name()
        )));
    };
    // The reasons for advice know which operands and which pairs may hold a thunk, and no more.
    let is_modelled = |it: &NamedStrategy| {
        let it = it.strategy();
        it.definitions() == Definitions::Strict && it.constructors() == Constructors::Strict
    };
    if !is_modelled(under) {
        return Err(Failure::usage(
            "advise cannot tell what a change does under definitions=lazy or constructors=lazy",
        ));
    }
    let kept = Settings::of(like).map_or(own, Settings::per_parameter);
    if !is_modelled(like) {
        context.note(&format!(
            "{} delays definitions or data, which no declaration does",
            like.name()
        ));
    } else if kept != own {
        let preset: Vec<_> = Settings::default().per_parameter().changed().collect();
        let changed = kept.changed().filter(|it| !preset.contains(it));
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
    Ok(default)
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
    let asked = request.like.unwrap_or(request.under).name();
    let like = found.as_ref().map_or(asked, |found| &found.like);
    let message = match found {
        Ok(found) => advice::verdict(found, request),
        Err(none) => advice::refusal(none, request),
    };
    match (format, found.as_ref().ok()) {
        (Some(format), Some(found)) => Ok(advice::page(found, request, &message, format, screen)),
        (Some(_), None) => Ok(screen.paragraph(&message, Tone::Plain)),
        (None, advice) => {
            let record = Record {
                schema: SCHEMA,
                like,
                under: request.under.name(),
                found: advice.is_some(),
                optimal: advice.is_some_and(|it| it.optimal),
                message,
                advice,
                diff: advice.map(Advice::diff),
            };
            json(&record)
        }
    }
}
