//! Runs a program in several ways that must not change what it does.

use std::collections::{BTreeMap, VecDeque};
use std::ops::ControlFlow;
use std::sync::Arc;

use thunklab_evaluator::{
    Collection, Counts, Detail, Event, Form, Host, Interpreter, Observer, Options, Source, Status,
    View,
};
use thunklab_strategies::Catalog;

pub const PRESETS: [&str; 6] = [
    "applicative",
    "call-by-name",
    "call-by-need",
    "dynamic-scope",
    "per-parameter",
    "lazy-lists",
];

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub text: String,
    pub counts: Counts,
    pub primitives: BTreeMap<String, u64>,
}

struct Lines(VecDeque<String>);

impl Host for Lines {
    fn read_line(&mut self) -> Option<String> {
        self.0.pop_front()
    }
}

/// Calls, primitives, delays, forces and memo hits.
#[derive(Default)]
struct Tally([u64; 5]);

impl Observer for Tally {
    fn event(&mut self, event: &Event, view: &View) -> ControlFlow<()> {
        match event {
            Event::Call { arguments, .. } => {
                // Looking at values must not force them.
                arguments
                    .iter()
                    .for_each(|&argument| drop((view.text(argument), view.shape(argument))));
                self.0[0] += 1;
            }
            Event::Primitive { .. } => self.0[1] += 1,
            Event::Delay { .. } => self.0[2] += 1,
            Event::Force { .. } => self.0[3] += 1,
            Event::MemoHit { .. } => self.0[4] += 1,
            _ => {}
        }
        ControlFlow::Continue(())
    }
}

pub fn with_steps(steps: u64) -> Options {
    let mut options = Options::default();
    options.limits.steps = Some(steps);
    options
}

pub fn interpreter(source: &str, strategy: &str, options: Options, input: &str) -> Interpreter {
    let strategy = Catalog::default().resolve(strategy).unwrap().strategy();
    let host = Lines(input.split_inclusive('\n').map(String::from).collect());
    Interpreter::new(
        strategy,
        Box::new(host),
        options,
        &[Arc::new(Source::new("case.scm", source))],
    )
}

pub fn describe(forms: impl Iterator<Item = Form>) -> String {
    let parts = forms.flat_map(|form| {
        let result = match form.status {
            Status::Error(kind, _) => Some(format!("error: {}", kind.name())),
            Status::Limit(limit, _) => Some(format!("limit: {}", limit.name())),
            Status::Exit(code) => Some(format!("exit: {code}")),
            _ => form.value,
        };
        [
            Some(form.output).filter(|output| !output.is_empty()),
            result,
        ]
    });
    parts.flatten().collect::<Vec<_>>().join(" | ")
}

pub fn run(source: &str, strategy: &str, options: &Options, input: &str) -> Outcome {
    let mut interpreter = interpreter(source, strategy, options.clone(), input);
    let mut tally = Tally::default();
    let text = describe(std::iter::from_fn(|| {
        interpreter.next_form_watched(&mut tally)
    }));
    let counts = interpreter.counts();
    if options.detail == Detail::Tallies {
        let sites = interpreter.view().tallies().sites;
        let sums = sites.iter().fold([0; 4], |sums, it| {
            let more = [it.thunks_created, it.forces, it.memo_hits, it.reevaluations];
            std::array::from_fn(|at| sums[at] + more[at])
        });
        let expected = [
            counts.thunks_created,
            counts.forces,
            counts.memo_hits,
            counts.reevaluations,
        ];
        assert_eq!(sums, expected, "tallies under {strategy} of\n{source}");
    }
    if options.detail >= Detail::Thunks {
        let primitives = if options.detail == Detail::Everything {
            counts.primitive_calls
        } else {
            0
        };
        let expected = [
            counts.calls,
            primitives,
            counts.thunks_created,
            counts.forces,
            counts.memo_hits,
        ];
        assert_eq!(tally.0, expected, "events under {strategy} of\n{source}");
    }
    Outcome {
        text,
        counts,
        primitives: interpreter.primitives(),
    }
}

/// The other ways to run, each with its name.
pub fn variations(options: &Options) -> Vec<(&'static str, Options)> {
    let ways = [
        (
            "collecting at every chance",
            Collection::Always,
            Detail::Nothing,
        ),
        ("with tallies", Collection::Always, Detail::Tallies),
        ("with thunks watched", Collection::Normal, Detail::Thunks),
        (
            "with everything watched",
            Collection::Always,
            Detail::Everything,
        ),
    ];
    let vary = |(name, collection, detail)| {
        let mut options = options.clone();
        (options.collection, options.detail) = (collection, detail);
        (name, options)
    };
    ways.into_iter().map(vary).collect()
}
