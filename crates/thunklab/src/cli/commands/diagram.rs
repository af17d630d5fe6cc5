//! `thunklab diagram`

use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser;
use thunklab_evaluator::NamedStrategy;
use thunklab_run::Program;
use thunklab_text::counted;
use thunklab_views::diagram::{Diagram, Returned, Stop, Style};
use thunklab_views::trace::FormChoice;

use crate::cli::arguments::UnderOne;
use crate::cli::{Context, Exit, Failure, Outcome, diagnostics, files};

/// Every frame is kept, so an endless form must be stopped sooner than elsewhere.
pub(super) const MAX_STEPS: u64 = 200_000;

/// Draw the environment diagram of a run, as SVG or as text
///
/// Frames point to their parents, procedures are double bubbles, pairs are boxes and thunks are
/// pills. The run goes on after an error or a limit, and a form may take 200,000 steps unless
/// --max-steps is given.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("max_steps", |arg| arg.help(STEPS_HELP)))]
pub struct Args {
    #[command(flatten)]
    subject: UnderOne,

    /// Stop at the Nth call or force [default: at the end]
    #[arg(long, value_name = "N", group = "stop", help_heading = "Diagram")]
    step: Option<u64>,

    /// Stop after the Nth top-level form, or the `last`
    #[arg(long, value_name = "N", group = "stop", help_heading = "Diagram")]
    form: Option<FormChoice>,

    /// Stop after the top-level form on line N
    #[arg(long, value_name = "N", group = "stop", help_heading = "Diagram")]
    line: Option<usize>,

    /// Stop at the event that the stepper gives this number
    #[arg(long, value_name = "N", group = "stop", help_heading = "Diagram")]
    event: Option<u64>,

    /// How to show the frames that have returned and that nothing can reach
    #[arg(
        long,
        value_enum,
        value_name = "HOW",
        default_value_t,
        help_heading = "Diagram"
    )]
    returned: Showing,

    /// How many frames are shown, besides the global one
    #[arg(long, value_name = "N", default_value_t = Style::DEFAULT.max_frames, value_parser = up_to(0, 500), help_heading = "Diagram")]
    max_frames: usize,

    /// How many bindings of a frame are shown
    #[arg(long, value_name = "N", default_value_t = Style::DEFAULT.max_bindings, value_parser = up_to(1, 200), help_heading = "Diagram")]
    max_bindings: usize,

    /// How many items of a list, a vector or a record are shown
    #[arg(long, value_name = "N", default_value_t = Style::DEFAULT.max_items, value_parser = up_to(1, 50), help_heading = "Diagram")]
    max_items: usize,

    /// What to write [default: svg, or text if the output ends in .txt]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

const STEPS_HELP: &str = "Calls and forces for each form, or `none` [default: 200,000]";

const EXAMPLES: &str = "\
Examples:
  thunklab diagram program.scm -s call-by-need > program.svg
  thunklab diagram program.scm -s dynamic-scope --step 3 --format text
  thunklab diagram program.scm --form 4 | rsvg-convert -f pdf -o program.pdf";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Svg,
    Text,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Showing {
    #[default]
    Faded,
    Hidden,
    Plain,
}

fn up_to(least: u64, most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=most)
}

pub fn execute(args: Args, context: &Context) -> Outcome {
    let format = args.format()?;
    let (mut program, strategy) = args.subject.load(context)?;
    let mut limits = program.options.limits;
    limits.steps = Some(MAX_STEPS.max(args.step.unwrap_or(0)));
    program.options.limits = args.subject.program.setup.limits.over(limits);
    let stop = args.stop(&program, &strategy)?;
    let diagram = context.busy("running", || Diagram::new(&program, &strategy, stop));
    if context.interrupt.is_raised() {
        return Ok(Exit::INTERRUPTED);
    }
    for form in diagram.forms() {
        let failure = diagnostics::render_failure(form, context.message_screen());
        context.say(&failure.unwrap_or_default());
    }
    check_reached(stop, &diagram)?;
    if diagram.is_cut_short() {
        let forms = counted(diagram.forms().len() as u64, "form");
        let steps = counted(diagram.steps(), "step");
        context.note(&format!(
            "the run is larger than a diagram can keep, so it is drawn after {forms} and {steps}\n\
             up to 2G, --max-memory raises the limit"
        ));
    }
    let drawing = match format {
        Format::Svg => diagram.svg(&args.style()),
        Format::Text => diagram.text(&args.style()),
    };
    match &args.output {
        Some(path) => files::replace(path, drawing.as_bytes())
            .map_err(|error| Failure::unwritable(path, error))?,
        None => context.print(&drawing)?,
    }
    Ok(Exit::SUCCESS)
}

fn check_reached(stop: Stop, diagram: &Diagram) -> Result<(), Failure> {
    let (noun, asked, there_are) = match stop {
        _ if !diagram.ran_to_the_end() => return Ok(()),
        Stop::End => return Ok(()),
        Stop::Step(step) => ("step", step, diagram.steps()),
        Stop::Form(form) => ("form", form as u64, diagram.forms().len() as u64),
        Stop::Event(event) => ("event", event, diagram.events()),
    };
    Err(Failure::usage(format!(
        "there is no {noun} {asked}: the run has {there_are}\nwithout --{noun}, the end is drawn"
    )))
}

impl Args {
    fn stop(&self, program: &Program, strategy: &NamedStrategy) -> Result<Stop, Failure> {
        if let Some(form) = self.form.or(self.line.map(FormChoice::Line)) {
            return Ok(Stop::Form(form.number(program, strategy)?));
        }
        let stop = self.step.map(Stop::Step).or(self.event.map(Stop::Event));
        Ok(stop.unwrap_or(Stop::End))
    }

    fn style(&self) -> Style {
        Style {
            returned: match self.returned {
                Showing::Faded => Returned::Faded,
                Showing::Hidden => Returned::Hidden,
                Showing::Plain => Returned::Plain,
            },
            max_frames: self.max_frames,
            max_bindings: self.max_bindings,
            max_items: self.max_items,
        }
    }

    fn format(&self) -> Result<Format, Failure> {
        let Some(path) = &self.output else {
            return Ok(self.format.unwrap_or(Format::Svg));
        };
        let programs = &self.subject.program.files;
        if programs.iter().any(|file| files::is_same(file, path)) {
            let path = path.display();
            return Err(Failure::usage(format!(
                "{path} is the program, so it is not overwritten"
            )));
        }
        match extension(path).as_str() {
            kind @ ("pdf" | "png") => Err(Failure::usage(format!(
                "a diagram is written as SVG or as text\nto convert it: thunklab diagram ... | rsvg-convert -f {kind} -o {}",
                path.display()
            ))),
            "txt" => Ok(self.format.unwrap_or(Format::Text)),
            _ => Ok(self.format.unwrap_or(Format::Svg)),
        }
    }
}

fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}
