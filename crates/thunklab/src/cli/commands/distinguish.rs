//! `thunklab distinguish`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;
use thunklab_evaluator::{ErrorKind, NamedStrategy};
use thunklab_explain::run_all;
use thunklab_run::{Difference, Program, Run, SCHEMA};
use thunklab_sheets::{Found, Problem, Search, Sheet, is_usable_name};
use thunklab_text::{Tone, counted};

use crate::cli::arguments::{SetupArgs, read_program};
use crate::cli::memory::MemoryUse;
use crate::cli::{Context, Exit, Failure, Outcome};

/// Find small programs on which strategies give different results, and make problem sheets
///
/// Random programs are run until every two of the strategies differ on one, which is then cut
/// down until nothing more can go. It is printed as a file that can be run, with the results and
/// the reasons in comments. Markdown and LaTeX give a sheet with blank answer tables, or its key.
/// If too few programs are found, the exit status is 1.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("seed", |seed| seed.help(SEED).help_heading(None)))]
pub struct Args {
    /// Two or more strategies, as -s takes them
    #[arg(value_name = "STRATEGY", required = true)]
    strategies: Vec<String>,

    /// How many problems to find [default: 1, or none with --file]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    count: Option<u8>,

    /// Your own programs, each as a problem, before any that are found
    #[arg(long = "file", value_name = "FILE", num_args = 1..)]
    files: Vec<PathBuf>,

    /// How to print the problems
    #[arg(long, value_enum, default_value_t)]
    format: SheetFormat,

    /// Fill in the sheet's answers and give the reasons; text and JSON always have them
    #[arg(long)]
    key: bool,

    /// The heading of the sheet
    #[arg(long, value_name = "TEXT", default_value = "Evaluation strategies")]
    title: String,

    /// The most programs to try for each problem
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u64).range(1..))]
    tries: u64,

    /// Also call parameters and procedures this, for a strategy that goes by names; may be repeated
    #[arg(long = "name", value_name = "NAME", value_parser = parse_name)]
    names: Vec<String>,

    #[command(flatten)]
    setup: SetupArgs,
}

const SEED: &str = "Which programs to try; the same seed gives the same problems. \
                    In your own files it starts `random`";

const EXAMPLES: &str = "\
The flags for the language and the limits are for your own files.

Examples:
  thunklab distinguish call-by-name call-by-need
  thunklab distinguish applicative dynamic-scope --seed 7 > question.scm
  thunklab distinguish value reference value-result algol-name
  thunklab distinguish value reference --count 5 --format latex > sheet.tex
  thunklab distinguish value reference --count 5 --format latex --key > key.tex
  thunklab distinguish value name need --file one.scm two.scm --format markdown";

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum SheetFormat {
    #[default]
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
}

#[derive(Serialize)]
struct Record<'a> {
    schema: u32,
    strategies: Vec<&'a str>,
    seed: u64,
    tried: u64,
    #[serde(flatten)]
    first: ProblemRecord<'a>,
    problems: Vec<ProblemRecord<'a>>,
}

#[derive(Clone, Copy, Default, Serialize)]
struct ProblemRecord<'a> {
    program: Option<&'a str>,
    runs: &'a [Run],
    difference: Option<&'a Difference>,
    differences: &'a [Difference],
}

pub fn execute(args: Args, context: &Context) -> Outcome {
    let strategies = strategies(&args.strategies, context)?;
    let mut problems = Vec::new();
    for path in &args.files {
        problems.push(own_problem(path, &args.setup, &strategies, context)?);
    }
    let search = Search {
        seed: args.setup.seed,
        tries: args.tries,
        names: args.names,
        interrupt: context.interrupt.clone(),
    };
    let count = args
        .count
        .map_or(usize::from(problems.is_empty()), usize::from);
    let found = context.busy("trying programs", || search.run(&strategies, count));
    if context.interrupt.is_raised() {
        context.say(&format!("interrupted at program {}\n", found.tried));
        return Ok(Exit::INTERRUPTED);
    }
    problems.extend(found.problems.iter().cloned());
    let sheet = Sheet {
        title: &args.title,
        strategies: &strategies,
        problems: &problems,
        is_key: args.key,
    };
    match args.format {
        SheetFormat::Json => context.print_json(&record(sheet, search.seed, found.tried))?,
        _ if problems.is_empty() => {}
        SheetFormat::Text => context.print(&sheet.scheme())?,
        SheetFormat::Markdown => context.print(&sheet.markdown())?,
        SheetFormat::Latex => context.print(&sheet.latex())?,
    }
    if found.problems.len() == count {
        return Ok(Exit::SUCCESS);
    }
    let message = shortfall(&found, &strategies);
    context.say(&context.message_screen().paragraph(&message, Tone::Plain));
    Ok(Exit::FAILED)
}

fn strategies(texts: &[String], context: &Context) -> Result<Vec<NamedStrategy>, Failure> {
    let is_program = |text: &&String| {
        [".scm", ".rkt", ".ss"]
            .iter()
            .any(|end| text.ends_with(end))
    };
    let strategies = context.catalog.resolve_all(texts).map_err(|error| {
        match texts.iter().find(is_program) {
            Some(file) => Failure::usage(format!(
                "{file} is no strategy\nto set a program of your own, put --file before it"
            )),
            None => error.into(),
        }
    })?;
    if strategies.len() < 2 {
        return Err(Failure::usage(
            "name at least two strategies to tell apart\nas in: thunklab distinguish name need",
        ));
    }
    Ok(strategies)
}

fn own_problem(
    path: &Path,
    setup: &SetupArgs,
    strategies: &[NamedStrategy],
    context: &Context,
) -> Result<Problem, Failure> {
    let program = Program {
        sources: vec![Arc::new(read_program(path, setup.encoding())?)],
        options: setup.options(),
        sandbox: setup.sandbox(&[path.to_owned()], context)?,
    };
    let (name, mut memory) = (program.sources[0].name(), MemoryUse::of(&program));
    let problem = context.busy(&format!("running {name}"), || {
        let kept = |run: Run| memory.keep(&run).map(|()| run);
        let runs: Result<_, _> = run_all(&program, strategies).map(kept).collect();
        runs.map(|runs| Problem::new(&program, strategies, runs))
    })?;
    if context.interrupt.is_raised() {
        return Ok(problem);
    }
    let forms = || problem.comparison.runs.iter().flat_map(|run| &run.forms);
    if forms().next().is_none() {
        return Err(Failure::usage(format!("{name} holds no program")));
    }
    let mut errors = forms().filter_map(|form| form.error.as_ref());
    if let Some(it) = errors.find(|error| error.kind == ErrorKind::Syntax) {
        let (file, line, column, message) = (&it.file, it.line, it.column, &it.message);
        return Err(Failure::usage(format!("{file}:{line}:{column}: {message}")));
    }
    for names in problem.alike() {
        context.note(&format!("{name}: {} give the same answer", listed(&names)));
    }
    Ok(problem)
}

fn record(sheet: Sheet, seed: u64, tried: u64) -> Record {
    let problems = sheet.problems.iter().map(|problem| ProblemRecord {
        program: Some(&problem.code),
        runs: &problem.comparison.runs,
        difference: problem.comparison.differences.first(),
        differences: &problem.comparison.differences,
    });
    let problems: Vec<ProblemRecord> = problems.collect();
    Record {
        schema: SCHEMA,
        strategies: sheet.strategies.iter().map(NamedStrategy::name).collect(),
        seed,
        tried,
        first: problems.first().copied().unwrap_or_default(),
        problems,
    }
}

fn shortfall(found: &Found, strategies: &[NamedStrategy]) -> String {
    let programs = counted(found.tried, "program");
    if found.alike.is_empty() {
        let problems = counted(found.problems.len() as u64, "different problem");
        return format!(
            "Tried {programs}, and found only {problems}. --tries and --seed try others."
        );
    }
    let pair = |pair: &[usize; 2]| pair.map(|at| strategies[at].name()).join(" from ");
    let pairs: Vec<String> = found.alike.iter().map(pair).collect();
    format!(
        "Tried {programs}, and found none that tells {}. This proves nothing: \
         they may differ on another, or in their counts. --tries and --seed try others.",
        pairs.join(", or ")
    )
}

fn listed(names: &[&str]) -> String {
    match names {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    }
}

fn parse_name(text: &str) -> Result<String, String> {
    let advice = "write a plain identifier that is no keyword or primitive, such as `tail`";
    let name = is_usable_name(text).then(|| text.to_owned());
    name.ok_or_else(|| advice.to_owned())
}
