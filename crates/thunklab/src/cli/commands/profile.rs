//! `thunklab profile`

use thunklab_profile::Profile;
use thunklab_text::Screen;
use thunklab_text::table::Format;

use crate::cli::arguments::{FormatArg, UnderOne};
use crate::cli::notes::IgnoredDeclarations;
use crate::cli::views::{failures, profile, words};
use crate::cli::{Context, Exit, Failure, Outcome};

/// Show where a run makes and forces thunks, and which parameters it needs
///
/// Lists each place that delays, the costliest first, then the longest chain of thunks, each
/// parameter, and the source with its counts. The run goes on after an error or a limit, and
/// Ctrl-C shows the profile so far.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    subject: UnderOne,

    /// Show only this part [default: all; for csv, the sites]
    #[arg(long, value_enum, value_name = "PART")]
    only: Option<Part>,

    /// Show every site, parameter and line, however many there are
    #[arg(long)]
    full: bool,

    #[command(flatten)]
    format: FormatArg,
}

const EXAMPLES: &str = "\
Examples:
  thunklab profile program.scm -s call-by-need
  thunklab profile sort.scm -e '(main 1000)' -s lazy-lists --only source
  thunklab profile program.scm --only parameters --format csv";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Sites,
    Parameters,
    Source,
}

pub fn execute(args: Args, context: &Context) -> Outcome {
    let format = args.format.table();
    match (args.only, format) {
        (Some(_), None) => return Err(Failure::usage("JSON has every part, so leave out --only")),
        (Some(Part::Source), Some(format)) if format != Format::Text => {
            return Err(Failure::usage("the source is only shown as text"));
        }
        _ => {}
    }
    let (mut program, strategy) = args.subject.load(context)?;
    // Only JSON shows what the program writes.
    program.options.capture_output = format.is_none();
    let declarations = IgnoredDeclarations::of(&strategy);
    let strategy = declarations.strategy();
    let profile = context.busy("profiling", || {
        thunklab_profile::profile(&program, &strategy)
    });
    match format {
        None => context.print_json(&profile)?,
        Some(format) => {
            context.say(&failures::first_few(&profile.run, context.message_screen()));
            let screen = Screen {
                full: args.full || format != Format::Text,
                ..context.screen()
            };
            context.print(&page(&profile, args.only, format, screen))?;
            if let Some(note) = declarations.note() {
                context.note(&note);
            }
        }
    }
    if context.interrupt.is_raised() {
        context.say("interrupted: the profile covers the run so far\n");
        return Ok(Exit::INTERRUPTED);
    }
    Ok(Exit::SUCCESS)
}

fn page(profile: &Profile, only: Option<Part>, format: Format, screen: Screen) -> String {
    match (format, only) {
        (Format::Csv, Some(Part::Parameters)) => return profile::parameter_sheet(profile).csv(),
        (Format::Csv, _) => return profile::site_sheet(profile).csv(),
        _ => {}
    }
    let wanted = |part: Part| only.is_none_or(|only| only == part);
    let mut sections = Vec::new();
    if wanted(Part::Sites) {
        sections.push(profile::sites(profile, format, screen));
    }
    if wanted(Part::Parameters) {
        sections.push(profile::parameters(profile, format, screen));
    }
    if wanted(Part::Source) && format == Format::Text {
        sections.push(profile::source(profile, screen));
    }
    words::joined(sections, "\n")
}
