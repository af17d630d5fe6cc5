//! `thunklab strictness`

use serde_json::json;
use thunklab_profile::inferred::{declared, inferred};
use thunklab_run::SCHEMA;
use thunklab_text::{counted, escape};

use crate::cli::arguments::{ProgramArgs, RecordFormat};
use crate::cli::{Context, Exit, Outcome};

/// Show a program with the parameters declared that are inferred to be strict
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// A strategy that infers strictness, as in lazy-lists+strictness=inferred
    #[arg(short, long, default_value = "inferred-strictness")]
    strategy: String,

    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: RecordFormat,
}

const EXAMPLES: &str = "\
Examples:
  thunklab strictness program.scm
  thunklab strictness program.scm -s lazy-lists+strictness=inferred --format json";

pub fn execute(args: Args, context: &Context) -> Outcome {
    let strategy = context.one_strategy(&args.strategy, "this command takes one strategy")?;
    let program = args.program.load(context)?;
    context.note_studies(&program, std::slice::from_ref(&strategy));
    let all = inferred(&program, &strategy);
    if let RecordFormat::Json = args.format {
        context.print_json(
            &json!({"schema": SCHEMA, "strategy": strategy.name(), "parameters": all}),
        )?;
        return Ok(Exit::SUCCESS);
    }
    for source in &program.sources {
        let (text, unwritten) = declared(source, &all);
        context.print(&(escape::visible_lines(text.trim_end()).to_string() + "\n"))?;
        for it in unwritten {
            context.note(&format!(
                "the strict parameter `{}` comes from a macro at {}:{}, where it cannot be declared",
                it.parameter, it.file, it.line
            ));
        }
    }
    let strict = all.iter().filter(|it| it.strict).count();
    let advice = match strategy.is_uniform() {
        true => "; add +strictness=inferred to the strategy",
        false => "",
    };
    context.note(&format!(
        "{} infers that {strict} of {} {} strict{advice}",
        strategy.name(),
        counted(all.len() as u64, "delayed parameter"),
        if strict == 1 { "is" } else { "are" },
    ));
    Ok(Exit::SUCCESS)
}
