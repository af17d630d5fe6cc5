//! The evaluator: neither collecting nor watching changes what a program gives, or its counts.
//!
//! Watched code is compiled with few optimisations, so this also checks the others against it.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Arc, LazyLock};

use thunklab_evaluator::{
    Collection, Counts, Detail, Event, Form, Host, Interpreter, Limit, NamedStrategy, Observer,
    Options, Source, Status, View,
};
use thunklab_strategies::Catalog;

use crate::syntax::decode;
use crate::{chooser, pick};

/// The presets, and each value of a setting that none of them has.
static STRATEGIES: LazyLock<Vec<NamedStrategy>> = LazyLock::new(|| {
    let others = [
        "value+order=right-to-left+promises=name",
        "value+passing=eval-only",
        "name+pairs=lazy+sequence=forced",
        "need+scope=dynamic+declarations=honor",
    ];
    let catalog = Catalog::default();
    let others = catalog.resolve_all(&others).expect("they are valid");
    [catalog.listed(), others].concat()
});

const WAYS: [(Collection, Detail); 5] = [
    (Collection::Always, Detail::Nothing),
    (Collection::Always, Detail::Tallies),
    (Collection::Normal, Detail::Thunks),
    (Collection::Normal, Detail::Everything),
    (Collection::Always, Detail::Everything),
];

pub fn evaluator(bytes: &[u8]) {
    let Some((source, dialect)) = decode(bytes) else {
        return;
    };
    let (source, mut random) = (Arc::new(source), chooser(bytes).fork());
    let strategy = pick(&mut random, &STRATEGIES);
    let mut options = small_options();
    options.dialect = Some(dialect);
    let Some(plain) = run(&source, &strategy, options.clone()) else {
        return;
    };
    let way = pick(&mut random, &WAYS);
    (options.collection, options.detail) = way;
    if let Some(other) = run(&source, &strategy, options) {
        let name = strategy.name();
        assert_eq!(plain, other, "under {name} in {dialect:?}, with {way:?}");
    }
}

fn small_options() -> Options {
    let mut options = Options::default();
    options.print_limit = 10;
    options.limits.steps = Some(300);
    options.limits.memory = 2 << 20;
    options.limits.output = 2000;
    options
}

#[derive(Debug, PartialEq)]
struct Outcome {
    /// Each form's value or failure, and its output.
    forms: Vec<(String, String)>,
    counts: Counts,
    primitives: BTreeMap<String, u64>,
}

/// `None` if the run met a limit that depends on how it was run.
fn run(source: &Arc<Source>, strategy: &NamedStrategy, options: Options) -> Option<Outcome> {
    let watched = options.detail >= Detail::Thunks;
    // Collecting at every chance asks the host at every step.
    let patience = if options.collection == Collection::Always {
        5000
    } else {
        50
    };
    let host = Box::new(Impatient { lines: 0, patience });
    let program = [source.clone()];
    let mut interpreter = Interpreter::new(strategy.strategy(), host, options, &program);
    let (mut forms, mut events) = (Vec::new(), Events::default());
    while let Some(form) = interpreter.next_form_watched(&mut events) {
        forms.push((result(&form)?, form.output));
    }
    let counts = interpreter.counts();
    if watched {
        let counted = [
            counts.calls,
            counts.thunks_created,
            counts.forces,
            counts.memo_hits,
        ];
        assert_eq!(events.0, counted, "events under {}", strategy.name());
    }
    Some(Outcome {
        forms,
        counts,
        primitives: interpreter.primitives(),
    })
}

fn result(form: &Form) -> Option<String> {
    if let Status::Error(_, diagnostic) | Status::Limit(_, diagnostic) = &form.status {
        let labelled = diagnostic.labels.iter().map(|label| &label.place);
        for place in labelled.chain([&diagnostic.place]) {
            let text = place.source().text().get(place.range());
            assert!(text.is_some(), "{place} is no part of the text");
        }
    }
    Some(match &form.status {
        Status::Limit(Limit::Memory, _) | Status::Interrupted => return None,
        Status::Limit(limit, _) => format!("limit: {}", limit.name()),
        Status::Error(kind, _) => format!("error: {}", kind.name()),
        Status::Exit(code) => format!("exit: {code}"),
        _ => format!("{:?}", form.value),
    })
}

/// Gives a little input, and stops long work inside the library, which no step limit does.
struct Impatient {
    lines: usize,
    /// How many more times it may be asked to go on.
    patience: usize,
}

impl Host for Impatient {
    fn read_line(&mut self) -> Option<String> {
        self.lines += 1;
        let line = ["(a 1\n", " \"b\") 2.5\n"].get(self.lines - 1)?;
        Some((*line).to_owned())
    }

    fn interrupted(&mut self) -> bool {
        self.patience = self.patience.saturating_sub(1);
        self.patience == 0
    }
}

/// Calls, delays, forces and memo hits.
#[derive(Default)]
struct Events([u64; 4]);

impl Observer for Events {
    fn event(&mut self, event: &Event, view: &View) -> ControlFlow<()> {
        match event {
            Event::Call { arguments, .. } => {
                for &argument in *arguments {
                    drop((view.text(argument), view.shape(argument)));
                }
                self.0[0] += 1;
            }
            Event::Delay { .. } => self.0[1] += 1,
            Event::Force { .. } => self.0[2] += 1,
            Event::MemoHit { .. } => self.0[3] += 1,
            _ => {}
        }
        ControlFlow::Continue(())
    }
}

#[test]
fn no_way_of_running_gives_up_on_an_ordinary_program() {
    let text = "(define (f n) (if (= n 0) 0 (+ n (f (- n 1))))) (f 50) (apply + (iota 200))";
    let source = Arc::new(Source::new("sum.scm", text));
    for way in WAYS {
        let mut options = small_options();
        (options.collection, options.detail) = way;
        let forms = run(&source, &STRATEGIES[0], options).unwrap().forms;
        assert!(forms[1].0.contains("1275") && forms[2].0.contains("19900"));
    }
}
