//! `thunklab distinguish`

use serde::Serialize;
use thunklab_evaluator::NamedStrategy;
use thunklab_explain::distinguish::{Found, Search, is_usable_name};
use thunklab_run::{Difference, Run, SCHEMA};
use thunklab_text::{Tone, counted};

use crate::cli::arguments::RecordFormat;
use crate::cli::{Context, Exit, Outcome};

/// Find a small program on which two strategies give different results
///
/// Random programs are run under both, and one that differs is shrunk. It is printed as a file
/// that can be run, with both results and the cause in comments. A difference in value is
/// preferred to one in output, an error or a limit. If none is found, the exit status is 1.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A strategy, as -s takes it
    #[arg(value_name = "A")]
    first: String,

    /// The other
    #[arg(value_name = "B")]
    second: String,

    /// Which programs to try; the same seed gives the same answer
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// The most programs to try
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u64).range(1..))]
    tries: u64,

    /// Also call parameters and procedures this, for a strategy that goes by names; may be repeated
    #[arg(long = "name", value_name = "NAME", value_parser = parse_name)]
    names: Vec<String>,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: RecordFormat,
}

const EXAMPLES: &str = "\
Examples:
  thunklab distinguish call-by-name call-by-need
  thunklab distinguish applicative dynamic-scope --seed 7 > question.scm
  thunklab distinguish need need+sequence=forced";

#[derive(Serialize)]
struct Record<'a> {
    schema: u32,
    strategies: [&'a str; 2],
    seed: u64,
    tried: u64,
    program: Option<&'a str>,
    runs: &'a [Run],
    difference: Option<&'a Difference>,
}

pub fn execute(args: Args, context: &Context) -> Outcome {
    let resolve = |text| context.one_strategy(text, "each of A and B is one strategy");
    let strategies = [&resolve(&args.first)?, &resolve(&args.second)?];
    let search = Search {
        seed: args.seed,
        tries: args.tries,
        names: args.names,
        interrupt: context.interrupt.clone(),
    };
    let Found { tried, example } = context.busy("trying programs", || search.run(strategies));
    if context.interrupt.is_raised() {
        context.say(&format!("interrupted at program {tried}\n"));
        return Ok(Exit::INTERRUPTED);
    }
    let ([a, b], example) = (strategies.map(NamedStrategy::name), example.as_ref());
    match (args.format, example) {
        (RecordFormat::Json, _) => context.print_json(&Record {
            schema: SCHEMA,
            strategies: [a, b],
            seed: args.seed,
            tried,
            program: example.map(|example| example.code.as_str()),
            runs: example.map_or(&[], |example| &example.runs),
            difference: example.map(|example| &example.difference),
        })?,
        (RecordFormat::Text, Some(example)) => context.print(&example.file())?,
        (RecordFormat::Text, None) => {}
    }
    if example.is_some() {
        return Ok(Exit::SUCCESS);
    }
    let programs = counted(tried, "program");
    let message = format!(
        "Tried {programs}, and found none that tells {a} from {b}. This proves nothing: \
         they may differ on another, or in their counts. --tries and --seed try others."
    );
    context.say(&context.message_screen().paragraph(&message, Tone::Plain));
    Ok(Exit::FAILED)
}

fn parse_name(text: &str) -> Result<String, String> {
    let advice = "write a plain identifier that is no keyword or primitive, such as `tail`";
    let name = is_usable_name(text).then(|| text.to_owned());
    name.ok_or_else(|| advice.to_owned())
}
