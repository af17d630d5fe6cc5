//! `thunklab repl`: the driver loop, with one environment for each strategy.

mod command;
mod editor;
mod forms;
mod looking;
mod reply;
mod session;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use thunklab_evaluator::Source;
use thunklab_run::Files;
use thunklab_syntax::Encoding;
use thunklab_text::Tone;

use crate::cli::arguments::{SetupArgs, StrategiesArg, default_strategy, read_program};
use crate::cli::output::Output;
use crate::cli::views::counts;
use crate::cli::{Context, Exit, Failure, Outcome};
use command::Command;
use editor::Prompt;
use looking::Look;
use session::{Session, Step};

/// Evaluate forms as they are typed, under one strategy or several side by side
///
/// Ctrl-C stops an evaluation and keeps the definitions. Type :help for the commands.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Scheme files to load first
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    strategies: StrategiesArg,

    /// Show the counters after each input
    #[arg(short, long)]
    counts: bool,

    #[command(flatten)]
    setup: SetupArgs,
}

const EXAMPLES: &str = "\
Examples:
  thunklab repl
  thunklab repl -s value,name,need definitions.scm
  echo '((lambda (a b) a) 1 (/ 1 0))' | thunklab repl -s value,need";

struct Repl<'a> {
    context: &'a Context,
    session: Session<'a>,
    output: Output,
    encoding: Encoding,
    always_count: bool,
    /// Somebody is typing, so Ctrl-C means the evaluation and not the process.
    interactive: bool,
    /// The user has named the strategies, so `#lang lazy` does not choose one.
    is_chosen: bool,
    inputs: usize,
    /// Set once the loop is to end.
    exit: Option<Exit>,
}

pub fn execute(args: Args, context: &Context) -> Outcome {
    let mut strategies = args.strategies.given(context)?;
    let is_chosen = !strategies.is_empty();
    if !is_chosen {
        strategies.push(default_strategy(false, context)?);
    }
    let encoding = args.setup.encoding();
    let files = args.files.iter().map(|path| read_program(path, encoding));
    let files: Vec<Source> = files.collect::<Result<_, _>>()?;
    let mut options = args.setup.options();
    options.limits.steps = args.setup.limits.steps_given();
    let interactive = io::stdin().is_terminal();
    let sandbox = args.setup.sandbox(&args.files, context)?;
    let output = Output::new();
    let mut session = Session::new(options, sandbox, output.clone(), context);
    if interactive {
        session.read_from_terminal();
    }
    session.start(strategies);
    let mut repl = Repl {
        context,
        session,
        output,
        encoding,
        always_count: args.counts,
        interactive,
        is_chosen,
        inputs: 0,
        exit: None,
    };
    let mut prompt = Prompt::new(interactive, context)?;
    if interactive {
        repl.greet();
    }
    for file in files {
        repl.evaluate(file)?;
    }
    loop {
        if let Some(exit) = repl.exit {
            return Ok(exit);
        }
        let session = &repl.session;
        match prompt.read(session.dialect(), || session.names())? {
            None => return Ok(Exit::SUCCESS),
            Some(text) => repl.answer(&text)?,
        }
    }
}

impl Repl<'_> {
    fn greet(&self) {
        let (version, names) = (env!("CARGO_PKG_VERSION"), self.session.strategy_names());
        let greeting = format!("thunklab {version}, under {names}. :help lists the commands.");
        self.remark(&greeting);
    }

    fn answer(&mut self, text: &str) -> Result<(), Failure> {
        let done = match Command::parse(text) {
            None if text.trim().is_empty() => Ok(()),
            None => {
                self.inputs += 1;
                let name = format!("<input {}>", self.inputs);
                return self.evaluate(Source::new(name, text));
            }
            Some(command) => command.and_then(|command| self.obey(command)),
        };
        if self.context.interrupt.is_raised() && self.interactive {
            self.context.interrupt.clear();
            self.remark("interrupted");
        } else if self.context.interrupt.is_raised() {
            self.exit = Some(Exit::INTERRUPTED);
        }
        match done {
            Err(Failure::ClosedPipe) => Err(Failure::ClosedPipe),
            Err(mistake) => {
                mistake.report(self.context);
                Ok(())
            }
            Ok(()) => Ok(()),
        }
    }

    fn obey(&mut self, command: Command) -> Result<(), Failure> {
        match command {
            Command::Help => self.context.print_or_stop(command::HELP)?,
            Command::Counts => self.show_counts()?,
            Command::AlwaysCount(always) => self.always_count = always,
            Command::Trace { by_substitution } => self.look()?.trace(by_substitution)?,
            // What is piped in may be somebody else's file.
            Command::Draw(Some(_)) if !self.interactive => {
                return Err(Failure::usage(
                    "piped input cannot write a file; use `thunklab diagram`",
                ));
            }
            Command::Draw(path) => self.look()?.draw(path.map(Path::new))?,
            Command::Explain(others) => self.explain(others)?,
            Command::ShowStrategies => {
                let names = self.session.strategy_names();
                let screen = self.context.screen();
                self.context
                    .print_or_stop(&screen.paragraph(&names, Tone::Plain))?;
            }
            Command::Switch(text) => self.switch(text)?,
            Command::Load(path) => self.load(Path::new(path))?,
            Command::Reset => {
                self.session.reset();
                self.remark("Every definition is forgotten.");
            }
            Command::Quit => self.exit = Some(Exit::SUCCESS),
        }
        Ok(())
    }

    fn evaluate(&mut self, source: Source) -> Result<(), Failure> {
        self.follow_language(&source)?;
        let dialect = self.session.dialect();
        let several = forms::are_several(source.text(), dialect);
        if let Some(ignored) = self.session.feed(source)? {
            let name = ignored.name();
            self.remark(&format!(
                "It is too late for #lang to choose {name}: :reset first."
            ));
        }
        let mut answered = false;
        while self.exit.is_none()
            && let Some(step) = self.session.step()
        {
            answered |= !step.is_silent() || step.did_work();
            self.show(&step, several)?;
            self.exit = self.exit_after(&step);
        }
        if self.always_count && answered {
            self.show_counts()?;
        }
        Ok(())
    }

    /// The first input chooses the strategy, unless the user has.
    fn follow_language(&mut self, source: &Source) -> Result<(), Failure> {
        let is_lazy = self.session.is_lazy_racket(source);
        if self.is_chosen || !self.session.is_fresh() {
            return Ok(());
        }
        let strategy = default_strategy(is_lazy, self.context)?;
        if self.session.strategy_names() != strategy.name() {
            let remark = format!("Now under {}.", strategy.name());
            self.session.start(vec![strategy]);
            if self.interactive {
                self.remark(&remark);
            }
        }
        Ok(())
    }

    fn look(&mut self) -> Result<Look<'_>, Failure> {
        self.output.fresh_line();
        self.output.check()?;
        let program = self.session.program();
        Ok(Look {
            context: self.context,
            program: program.ok_or_else(|| Failure::usage("there is no form to look at yet"))?,
            strategies: self.session.strategies(),
        })
    }

    /// A lone strategy is compared with the usual ones, unless `others` are named.
    fn explain(&mut self, others: &str) -> Result<(), Failure> {
        let mut look = self.look()?;
        let catalog = &look.context.catalog;
        let others = match (others, look.strategies.len()) {
            ("", 1) => catalog.all(),
            ("", _) => Vec::new(),
            _ => catalog.resolve_all(&[others])?,
        };
        for other in others {
            if look.strategies.iter().all(|it| it.name() != other.name()) {
                look.strategies.push(other);
            }
        }
        look.explain()
    }

    fn load(&mut self, path: &Path) -> Result<(), Failure> {
        let with_extension = path.with_extension("scm");
        let meant = path.extension().is_none() && !path.is_file() && with_extension.is_file();
        let path = if meant { &with_extension } else { path };
        // What is piped in may be somebody else's file.
        if !self.interactive {
            Files::check_source(path).map_err(Failure::usage)?;
        }
        let source = read_program(path, self.encoding)?;
        self.session.allow_beside(path);
        self.evaluate(source)
    }

    /// Shows the forms whose result is not what it was.
    fn switch(&mut self, text: &str) -> Result<(), Failure> {
        let strategies = self.context.catalog.resolve_all(&[text])?;
        self.is_chosen = true;
        let (context, mut printed) = (self.context, Ok(()));
        let show = |step: &Step| {
            if printed.is_ok() {
                context.clear_status();
                printed = context.print_or_stop(&reply::replayed(step, context.screen()));
            }
        };
        let switch = || self.session.switch(strategies, self.interactive, show);
        let replay = context.busy("replaying; Ctrl-C skips a form", switch);
        printed?;
        if replay.abandoned {
            self.exit = Some(Exit::INTERRUPTED);
        }
        let names = self.session.strategy_names();
        self.remark(&match replay.forms {
            0 => format!("Now under {names}."),
            1 => format!("Now under {names}, with 1 form replayed."),
            forms => format!("Now under {names}, with {forms} forms replayed."),
        });
        Ok(())
    }

    fn show(&mut self, step: &Step, several: bool) -> Result<(), Failure> {
        // The terminal has echoed `^C`, and left the cursor after it. Side by side, it is wiped.
        if self.interactive
            && step.interrupted
            && step.answers.len() == 1
            && !self.output.is_mid_line()
        {
            self.context.say("\n");
        }
        let results = reply::results(step, several, self.context.screen());
        let messages = reply::messages(step, self.context.message_screen());
        if self.interactive || !results.is_empty() || !messages.is_empty() {
            self.output.fresh_line();
        }
        self.output.check()?;
        self.context.print_or_stop(&results)?;
        self.context.say(&messages);
        Ok(())
    }

    fn exit_after(&self, step: &Step) -> Option<Exit> {
        if step.interrupted && !self.interactive {
            return Some(Exit::INTERRUPTED);
        }
        step.exit_code().map(Exit::requested)
    }

    fn show_counts(&mut self) -> Result<(), Failure> {
        self.output.fresh_line();
        self.output.check()?;
        let table = counts::side_by_side(self.session.counts());
        self.context
            .print_or_stop(&table.text(self.context.screen()))
    }

    fn remark(&self, text: &str) {
        let screen = self.context.message_screen();
        self.context.say(&screen.paragraph(text, Tone::Faint));
    }
}
