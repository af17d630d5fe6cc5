//! The groups of arguments that several commands share.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use thunklab_evaluator::{Dialect, Limits, NamedStrategy, Options, Source};
use thunklab_run::{Files, Input, Program, Sandbox, read_source_as, read_source_from};
use thunklab_strategies::Preset;
use thunklab_syntax::Encoding;
use thunklab_tables::expressions;
use thunklab_text::parse_size;
use thunklab_text::table::Format;

use super::{Context, Failure, keyboard, stdin};

/// Plain Scheme, for a program without declarations.
pub const DEFAULT_STRATEGY: &str = "per-parameter";

/// A program, and all that it needs to run but a strategy.
#[derive(Args)]
pub struct ProgramArgs {
    /// Scheme files, which run in order in one environment; - is standard input
    #[arg(value_name = "FILE", required_unless_present = "expressions")]
    pub files: Vec<PathBuf>,

    /// Add a form at the end; may be repeated
    #[arg(
        short = 'e',
        long = "eval",
        value_name = "EXPR",
        allow_negative_numbers = true
    )]
    pub expressions: Vec<String>,

    #[command(flatten)]
    pub setup: SetupArgs,
}

/// How a program is run.
#[derive(Args)]
pub struct SetupArgs {
    /// The Scheme that the program was written for [default: by its #lang line]
    #[arg(long, value_parser = dialect_parser(), help_heading = "Language")]
    pub dialect: Option<Dialect>,

    #[command(flatten)]
    pub encoding: EncodingArg,

    /// Start of the sequence that `random` draws from
    #[arg(long, value_name = "N", default_value_t = Options::default().seed, help_heading = "Language")]
    pub seed: u64,

    /// Let `load` read below DIR, besides the program's folder and the working folder
    #[arg(long, value_name = "DIR", help_heading = "Language")]
    pub allow_load: Vec<PathBuf>,

    /// With lazy pairs, how many pairs of a value are printed
    #[arg(long, value_name = "N", default_value_t = Options::default().print_limit, help_heading = "Limits")]
    pub print_limit: usize,

    #[command(flatten)]
    pub limits: LimitArgs,
}

/// `--encoding`, wherever a program is read.
#[derive(Args)]
pub struct EncodingArg {
    /// The encoding of Scheme files and piped input, as in windows-1251 or gbk; a byte order mark
    /// overrides it [default: utf-8]
    #[arg(long = "encoding", value_name = "LABEL", help_heading = "Language")]
    pub given: Option<Encoding>,
}

#[derive(Args)]
pub struct LimitArgs {
    /// Calls and forces for each form, or `none` [default: 100 million; none for run and repl]
    #[arg(long, value_name = "N", value_parser = parse_steps, help_heading = "Limits")]
    max_steps: Option<Steps>,

    /// Heap and control stack, as in 512M [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits")]
    max_memory: Option<u64>,

    /// Time for each form [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Limits")]
    timeout: Option<Duration>,

    /// Output for each form, where it is captured [default: 1M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits")]
    max_output: Option<u64>,
}

#[derive(Clone, Copy)]
struct Steps(Option<u64>);

/// A program under one strategy.
#[derive(Args)]
pub struct UnderOne {
    #[command(flatten)]
    pub program: ProgramArgs,

    /// A preset, an alias or a strategy file, then any settings: need+scope=dynamic
    /// [default: per-parameter; lazy-racket for #lang lazy]
    #[arg(short, long)]
    strategy: Option<String>,
}

/// A program under several strategies.
#[derive(Args)]
pub struct UnderSeveral {
    #[command(flatten)]
    pub program: ProgramArgs,

    #[command(flatten)]
    pub strategies: StrategiesArg,
}

/// Several strategies.
#[derive(Args)]
pub struct StrategiesArg {
    /// Presets, aliases or strategy files, with any settings; repeated or with commas
    #[arg(short, long = "strategy", value_name = "STRATEGY")]
    strategies: Vec<String>,
}

/// `--format`, wherever there is a table.
#[derive(Args)]
pub struct FormatArg {
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum TableFormat {
    #[default]
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    Csv,
    #[value(alias = "tex")]
    Latex,
}

/// `--format`, where there is no table.
#[derive(Clone, Copy, Default, ValueEnum)]
pub enum RecordFormat {
    #[default]
    Text,
    Json,
}

impl ProgramArgs {
    /// Reads the files. Output is captured, and every run gets the same standard input.
    pub fn load(&self, context: &Context) -> Result<Program, Failure> {
        let mut sources: Vec<Source> = Vec::new();
        for path in &self.files {
            sources.push(read_program(path, self.setup.encoding())?);
        }
        for (index, expression) in self.expressions.iter().enumerate() {
            let name = expressions::source_name(index, self.expressions.len());
            sources.push(Source::new(name, expression));
        }
        Ok(Program {
            sources: sources.into_iter().map(Arc::new).collect(),
            options: self.setup.options(),
            sandbox: self.setup.sandbox(&self.files, context)?,
        })
    }
}

/// Reads a file that the user named. `-` is standard input.
pub fn read_program(path: &Path, encoding: Encoding) -> Result<Source, Failure> {
    let source = keyboard::waiting(|| match path.to_str() {
        Some("-") => read_source_from(io::stdin(), "<stdin>", encoding),
        _ => read_source_as(path, &path.to_string_lossy(), encoding),
    });
    source.map_err(|message| match path.to_str() {
        Some(text) if text.starts_with('(') && !path.exists() => {
            Failure::usage(format!("{message}\nto run an expression, put -e before it"))
        }
        _ => Failure::usage(message),
    })
}

impl SetupArgs {
    pub fn encoding(&self) -> Encoding {
        self.encoding.given.unwrap_or_default()
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.limits = self.limits.over(options.limits);
        options.dialect = self.dialect;
        options.seed = self.seed;
        options.print_limit = self.print_limit;
        options
    }

    pub fn sandbox(&self, programs: &[PathBuf], context: &Context) -> Result<Sandbox, Failure> {
        // The working folder may have been removed, and a program that loads nothing still runs.
        let mut files = Files::default().allow(".").unwrap_or_default();
        for program in programs {
            files.allow_beside(program);
        }
        for folder in &self.allow_load {
            files = files.allow(folder).map_err(|error| {
                Failure::usage(format!("--allow-load {}: {error}", folder.display()))
            })?;
        }
        stdin::set_encoding(self.encoding());
        Ok(Sandbox {
            files: files.in_encoding(self.encoding()),
            input: Input::fetched(stdin::read_line),
            interrupt: context.interrupt.clone(),
        })
    }
}

impl LimitArgs {
    /// `limits`, but for those that were given here.
    pub fn over(&self, mut limits: Limits) -> Limits {
        limits.steps = self.max_steps.map_or(limits.steps, |steps| steps.0);
        limits.memory = self.max_memory.unwrap_or(limits.memory);
        limits.time = self.timeout.or(limits.time);
        limits.output = self.max_output.unwrap_or(limits.output);
        limits
    }

    /// For commands that have no step limit unless one is given.
    pub fn steps_given(&self) -> Option<u64> {
        self.max_steps?.0
    }
}

impl UnderOne {
    pub fn load(&self, context: &Context) -> Result<(Program, NamedStrategy), Failure> {
        let refusal =
            "this command takes one strategy\n`thunklab compare` runs a program under several";
        let given = self.strategy.as_ref();
        let given = given
            .map(|it| context.one_strategy(it, refusal))
            .transpose()?;
        let program = self.program.load(context)?;
        let default = || default_strategy(program.is_lazy_racket(), context);
        let strategy = given.map_or_else(default, Ok)?;
        context.note_studies(&program, std::slice::from_ref(&strategy));
        let is_lazy_session = |it: &Arc<Source>| it.text().contains(";;; L-Eval input:");
        if self.strategy.is_none() && program.sources.iter().any(is_lazy_session) {
            context
                .note("this is a session with SICP's lazy evaluator; -s need runs it as that does");
        }
        Ok((program, strategy))
    }
}

pub fn default_strategy(is_lazy: bool, context: &Context) -> Result<NamedStrategy, Failure> {
    Ok(context.catalog.resolve(match is_lazy {
        true => Preset::LAZY_RACKET,
        false => DEFAULT_STRATEGY,
    })?)
}

impl UnderSeveral {
    /// Unless strategies are named, the program's own default.
    pub fn load(&self, context: &Context) -> Result<(Program, Vec<NamedStrategy>), Failure> {
        let mut strategies = self.strategies.given(context)?;
        let program = self.program.load(context)?;
        if strategies.is_empty() {
            strategies.push(default_strategy(program.is_lazy_racket(), context)?);
        }
        Ok((program, strategies))
    }

    /// Unless strategies are named, those that are usually compared, and the one that `#lang` chooses.
    pub fn load_to_compare(
        &self,
        context: &Context,
    ) -> Result<(Program, Vec<NamedStrategy>), Failure> {
        let given = self.strategies.given(context)?;
        let program = self.program.load(context)?;
        if !given.is_empty() {
            return Ok((program, given));
        }
        let mut all = context.catalog.all();
        if program.is_lazy_racket() && all.iter().all(|it| it.name() != Preset::LAZY_RACKET) {
            all.push(default_strategy(true, context)?);
        }
        Ok((program, all))
    }
}

impl StrategiesArg {
    /// Empty if none was named.
    pub fn given(&self, context: &Context) -> Result<Vec<NamedStrategy>, Failure> {
        if self.strategies.is_empty() {
            return Ok(Vec::new());
        }
        Ok(context.catalog.resolve_all(&self.strategies)?)
    }

    pub fn or_listed(&self, context: &Context) -> Result<Vec<NamedStrategy>, Failure> {
        if self.strategies.is_empty() {
            return Ok(context.catalog.listed());
        }
        self.given(context)
    }
}

impl FormatArg {
    /// `None` for JSON, which is made from records and not from a table.
    pub fn table(&self) -> Option<Format> {
        match self.format {
            TableFormat::Text => Some(Format::Text),
            TableFormat::Json => None,
            TableFormat::Markdown => Some(Format::Markdown),
            TableFormat::Csv => Some(Format::Csv),
            TableFormat::Latex => Some(Format::Latex),
        }
    }
}

fn dialect_parser() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::NAMED.map(Dialect::name))
        .map(|name| Dialect::named(&name).unwrap_or_default())
}

fn parse_steps(text: &str) -> Result<Steps, String> {
    if text == "none" {
        return Ok(Steps(None));
    }
    let digits = text.replace(['_', ','], "");
    let (number, power) = digits.split_once(['e', 'E']).unwrap_or((&digits, "0"));
    let steps = || {
        let scale = 10u64.checked_pow(power.parse().ok()?)?;
        scale.checked_mul(number.parse().ok()?)
    };
    match steps() {
        Some(steps) => Ok(Steps(Some(steps))),
        None => Err("write a whole number, such as 20000 or 1e9, or `none`".to_owned()),
    }
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .filter(|time| !time.is_zero())
        .ok_or_else(|| "write a number of seconds above zero, such as 10 or 0.5".to_owned())
}
