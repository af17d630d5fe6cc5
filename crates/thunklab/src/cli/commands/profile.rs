//! `thunklab profile`

use thunklab_evaluator::NamedStrategy;
use thunklab_profile::Profile;
use thunklab_run::Program;
use thunklab_tables::notes::IgnoredDeclarations;
use thunklab_text::Screen;
use thunklab_text::table::Format;

use crate::cli::arguments::UnderOne;
use crate::cli::views::{census, failures, heap, profile, words};
use crate::cli::{Context, Exit, Failure, Outcome};

/// Show where a run makes and forces thunks, and which parameters it needs
///
/// Lists each place that delays, the costliest first, then the longest chain of thunks, how many
/// thunks were used never, once or more, each parameter, and the source with its counts. The run
/// goes on after an error or a limit, and Ctrl-C shows the profile so far.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    subject: UnderOne,

    /// Show live memory over time instead, with what keeps it alive and a cure for a leak
    #[arg(long, conflicts_with = "only")]
    heap: bool,

    /// Show only this part [default: all; for csv, the sites]
    #[arg(long, value_enum, value_name = "PART")]
    only: Option<Part>,

    /// Show every site, parameter and line, however many there are
    #[arg(long)]
    full: bool,

    /// How to print the results; svg needs --heap
    #[arg(long, value_enum, default_value_t)]
    format: Shape,
}

const EXAMPLES: &str = "\
Examples:
  thunklab profile program.scm -s call-by-need
  thunklab profile sort.scm -e '(main 1000)' -s lazy-lists --only source
  thunklab profile program.scm -s need --heap --format svg > heap.svg
  thunklab profile program.scm --only parameters --format csv";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Sites,
    Census,
    Parameters,
    Source,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Shape {
    #[default]
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    Csv,
    #[value(alias = "tex")]
    Latex,
    Svg,
}

impl Args {
    fn table(&self) -> Option<Format> {
        match self.format {
            Shape::Text => Some(Format::Text),
            Shape::Markdown => Some(Format::Markdown),
            Shape::Csv => Some(Format::Csv),
            Shape::Latex => Some(Format::Latex),
            Shape::Json | Shape::Svg => None,
        }
    }

    fn screen(&self, context: &Context) -> Screen {
        Screen {
            full: self.full || self.format != Shape::Text,
            ..context.screen()
        }
    }
}

pub fn execute(args: Args, context: &Context) -> Outcome {
    match (args.only, args.table()) {
        _ if args.format == Shape::Svg && !args.heap => {
            return Err(Failure::usage("only the heap has a picture, so add --heap"));
        }
        (Some(_), None) => return Err(Failure::usage("JSON has every part, so leave out --only")),
        (Some(Part::Source), Some(format)) if format != Format::Text => {
            return Err(Failure::usage("the source is only shown as text"));
        }
        _ => {}
    }
    let (mut program, strategy) = args.subject.load(context)?;
    // Only JSON shows what the program writes.
    program.options.capture_output = args.format == Shape::Json;
    let show = if args.heap { show_heap } else { show_thunks };
    show(&args, &program, &strategy, context)?;
    if context.interrupt.is_raised() {
        context.say("interrupted: the profile covers the run so far\n");
        return Ok(Exit::INTERRUPTED);
    }
    Ok(Exit::SUCCESS)
}

fn show_thunks(
    args: &Args,
    program: &Program,
    strategy: &NamedStrategy,
    context: &Context,
) -> Result<(), Failure> {
    let declarations = IgnoredDeclarations::of(strategy);
    let profile = context.busy("profiling", || {
        let mut profile = thunklab_profile::profile(program, &declarations.strategy());
        if args.only != Some(Part::Parameters) && args.format != Shape::Csv {
            profile.sample(program, strategy);
        }
        profile
    });
    let Some(format) = args.table() else {
        return context.print_json(&profile);
    };
    context.say(&failures::first_few(&profile.run, context.message_screen()));
    context.print(&page(
        &profile,
        strategy,
        args.only,
        format,
        args.screen(context),
    ))?;
    if let Some(note) = declarations.note() {
        context.note(&note);
    }
    Ok(())
}

fn show_heap(
    args: &Args,
    program: &Program,
    strategy: &NamedStrategy,
    context: &Context,
) -> Result<(), Failure> {
    let profile = context.busy("profiling", || {
        thunklab_profile::heap::profile(program, strategy)
    });
    if args.format == Shape::Json {
        return context.print_json(&profile);
    }
    context.say(&failures::first_few(&profile.run, context.message_screen()));
    let Some(found) = &profile.heap else {
        context.note("no samples were taken, since the run's length was not yet known");
        return Ok(());
    };
    context.print(&match args.table() {
        None => (found.chart()).svg(&format!("The heap under {}", strategy.name()), ""),
        Some(Format::Csv) => heap::sheet(found).csv(),
        Some(format) => heap::page(&profile.run, found, strategy, format, args.screen(context)),
    })
}

fn page(
    profile: &Profile,
    strategy: &NamedStrategy,
    only: Option<Part>,
    format: Format,
    screen: Screen,
) -> String {
    match (format, only) {
        (Format::Csv, Some(Part::Parameters)) => return profile::parameter_sheet(profile).csv(),
        (Format::Csv, Some(Part::Census)) => return census::sheet(profile).csv(),
        (Format::Csv, _) => return profile::site_sheet(profile).csv(),
        _ => {}
    }
    let wanted = |part: Part| only.is_none_or(|only| only == part);
    let mut sections = Vec::new();
    if wanted(Part::Sites) {
        sections.push(profile::sites(profile, format, screen));
        let largest = |it| heap::largest(it, strategy, format, screen);
        sections.extend(profile.heap.as_ref().map(largest));
    }
    if wanted(Part::Census) {
        sections.push(census::section(profile, format, screen));
    }
    if wanted(Part::Parameters) {
        sections.push(profile::parameters(profile, format, screen));
    }
    if wanted(Part::Source) && format == Format::Text {
        sections.push(profile::source(profile, screen));
    }
    words::joined(sections, "\n")
}
