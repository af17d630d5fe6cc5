//! `thunklab run`

use std::io::{self, IsTerminal};

use thunklab_evaluator::Interpreter;
use thunklab_run::{FormRecord, FormStatus, Input, Program};
use thunklab_tables::notes::{IgnoredDeclarations, assigned_by_name};

use crate::cli::arguments::{RecordFormat, UnderOne};
use crate::cli::output::Output;
use crate::cli::views::counts;
use crate::cli::{Context, Exit, Failure, Outcome, diagnostics, stdin};

/// Run a program under one strategy
///
/// Prints what the program writes, and the value of each top-level form that has one.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    subject: UnderOne,

    /// Leave the values out; they are still forced
    #[arg(short, long)]
    quiet: bool,

    /// Go on with the next form after an error or a limit
    #[arg(short, long)]
    keep_going: bool,

    /// Add the counters, on standard error
    #[arg(short, long)]
    counts: bool,

    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: RecordFormat,
}

const EXAMPLES: &str = "\
Examples:
  thunklab run program.scm
  thunklab run fib.scm -e '(fib 20)' -s call-by-name --counts
  thunklab run -e '((lambda (a b) a) 1 (/ 1 0))' -s need --format json";

pub fn execute(args: Args, context: &Context) -> Outcome {
    let (mut program, strategy) = args.subject.load(context)?;
    program.options.limits.steps = args.subject.program.setup.limits.steps_given();
    program.sandbox.input = Input::single_use(stdin::read_line);
    if let Some(note) = assigned_by_name(&program, std::slice::from_ref(&strategy)) {
        context.note(&note);
    }
    let declarations = IgnoredDeclarations::of(&strategy);
    match args.format {
        RecordFormat::Text => as_text(&args, program, &declarations, context),
        RecordFormat::Json => as_json(&args, &program, &declarations, context),
    }
}

/// Output appears as the program writes it, so none is kept and none counts towards a limit.
fn as_text(
    args: &Args,
    mut program: Program,
    declarations: &IgnoredDeclarations,
    context: &Context,
) -> Outcome {
    let mut output = Output::new();
    let host = program.sandbox.host_writing(output.clone());
    program.options.capture_output = false;
    let strategy = declarations.strategy().strategy();
    let mut interpreter = Interpreter::new(strategy, host, program.options, &program.sources);
    // Said at once if it is known, since the run may never end for want of that declaration.
    let say_ignored = || {
        declarations
            .note()
            .map(|note| context.note(&note))
            .is_some()
    };
    let is_said = say_ignored();
    let on_terminal = io::stdout().is_terminal();
    let screen = context.message_screen();
    let mut exit = Exit::SUCCESS;
    while !context.interrupt.is_raised()
        && let Some(form) = interpreter.next_form()
    {
        let warnings = form.warnings.iter();
        let mut messages: String = warnings
            .map(|warning| diagnostics::render_warning(warning, screen))
            .collect();
        let form = FormRecord::from(form);
        messages.extend(diagnostics::render_failure(&form, screen));
        if let Some(value) = form.value.as_ref().filter(|_| !args.quiet) {
            output.line(value);
        }
        if on_terminal && !messages.is_empty() {
            output.fresh_line();
        }
        match output.check() {
            // An earlier form's failure still counts.
            Err(Failure::ClosedPipe) => return Ok(exit),
            checked => checked?,
        }
        context.say(&messages);
        exit = after(exit, &form);
        if is_last(args, &form) {
            break;
        }
    }
    // The shell's prompt belongs on a line of its own, but a pipe gets the program's exact bytes.
    if on_terminal {
        output.fresh_line();
    }
    output.check()?;
    if !is_said {
        say_ignored();
    }
    if args.counts {
        let table = counts::listed(interpreter.counts(), &interpreter.primitives(), screen);
        context.say(&table);
    }
    Ok(exit)
}

fn as_json(
    args: &Args,
    program: &Program,
    declarations: &IgnoredDeclarations,
    context: &Context,
) -> Outcome {
    let run = program.run_until(&declarations.strategy(), |form| is_last(args, form));
    context.print_json(&run)?;
    if let Some(note) = declarations.note() {
        context.note(&note);
    }
    if args.counts {
        let screen = context.message_screen();
        context.say(&counts::listed(run.counts, &run.primitives, screen));
    }
    Ok(run.forms.iter().fold(Exit::SUCCESS, after))
}

fn is_last(args: &Args, form: &FormRecord) -> bool {
    match form.status {
        FormStatus::Ok => false,
        FormStatus::Error | FormStatus::Limit => !args.keep_going,
        _ => true,
    }
}

/// The status of the process, had `form` been its last.
fn after(so_far: Exit, form: &FormRecord) -> Exit {
    match (form.status, form.exit_code) {
        (_, Some(code)) => Exit::requested(code),
        (FormStatus::Ok, _) => so_far,
        (FormStatus::Interrupted, _) => Exit::INTERRUPTED,
        _ => Exit::FAILED,
    }
}
