//! The public API is enough for a strategy that no settings can express.

use thunklab::experiment::Experiment;
use thunklab::{
    Catalog, ErrorKind, Event, EventKind, Limit, NamedStrategy, Observer, Parameter, Passing,
    Program, Strategy,
};

use crate::support::Folder;

struct FirstIsStrict;

impl Strategy for FirstIsStrict {
    fn passing(&self, parameter: &Parameter) -> Passing {
        if parameter.position == 0 {
            Passing::Value
        } else {
            Passing::Need
        }
    }
}

struct LazyProcedure(&'static str);

impl Strategy for LazyProcedure {
    fn passing(&self, parameter: &Parameter) -> Passing {
        if parameter.procedure == Some(self.0) {
            Passing::Name
        } else {
            Passing::Value
        }
    }
}

fn preset(name: &str) -> NamedStrategy {
    Catalog::default().resolve(name).unwrap()
}

#[test]
fn a_strategy_can_go_by_position() {
    let strategy = NamedStrategy::new("first-is-strict", FirstIsStrict);
    let program = Program::new("(define (f a b c) (+ b b))").then("(f (* 1 1) (* 2 3) (/ 1 0))");
    let run = program.run(&strategy);
    assert_eq!(run.values(), ["12"]);
    // `a` is computed at the call, `b` is forced and then remembered, and `c` is never forced.
    assert_eq!(run.counts.values(), [1, 3, 2, 1, 1, 1, 0]);
    assert_eq!(run.primitives["*"], 2);

    let mut strategies = vec![strategy];
    strategies.extend(["value", "need"].map(preset));
    let comparison = program.then("(f (/ 1 0) 1 1)").compare(&strategies);
    assert_eq!(comparison.groups(), [[0], [1], [2]]);
    let failure = comparison.runs[0].failure().unwrap();
    assert_eq!(
        failure.error.as_ref().unwrap().kind,
        ErrorKind::DivisionByZero
    );
}

#[test]
fn a_strategy_can_go_by_procedure() {
    let program = Program::new("(define (f x) (+ x x)) (define (g x) (+ x x)) (f (g 1))");
    let run = program.run(&NamedStrategy::new("lazy-f", LazyProcedure("f")));
    assert_eq!(run.values(), ["4"]);
    assert_eq!(run.counts.values(), [3, 3, 1, 2, 0, 0, 1]);
}

#[test]
fn limits_and_input_reach_the_run() {
    let program = Program::new("(read) (let loop () (loop)) (display \"too long\")");
    let run = program
        .input("x")
        .max_steps(50)
        .max_output(4)
        .run(&preset("value"));
    assert_eq!(run.values(), ["x"]);
    assert_eq!(
        (run.forms[1].limit, run.counts.calls),
        (Some(Limit::Steps), 50)
    );
    assert_eq!(run.forms[2].limit, Some(Limit::Output));
}

#[test]
fn only_a_program_from_a_file_loads_without_leave() {
    let folder = Folder::with(&[("main.scm", "(load \"b\")"), ("b.scm", "(display 1)")]);
    let from_file = Program::from_file(folder.path().join("main.scm")).unwrap();
    assert_eq!(from_file.run(&preset("value")).output(), "1");

    let from_text = Program::new(format!("(load {:?})", folder.path().join("b.scm")));
    let refused = from_text.run(&preset("value"));
    assert_eq!(
        refused.forms[0].error.as_ref().unwrap().kind,
        ErrorKind::File
    );
    let allowed = from_text.allow_load(folder.path()).unwrap();
    assert_eq!(allowed.run(&preset("value")).output(), "1");
}

#[test]
fn a_manifest_can_name_a_strategy_of_ones_own() {
    let manifest = r#"
        strategies = ["applicative", "first-is-strict"]
        [[case]]
        name = "second-unused"
        source = "((lambda (a b) a) 1 (/ 1 0))"
        [[case.expect]]
        strategy = "first-is-strict"
        counts = { thunks_created = 1, forces = 0 }"#;
    let folder = Folder::with(&[("mine.toml", manifest)]);
    let path = folder.path().join("mine.toml");
    assert!(Experiment::load(&path, &Catalog::default()).is_err());

    let catalog = Catalog::default().with(NamedStrategy::new("first-is-strict", FirstIsStrict));
    let results = Experiment::load(&path, &catalog).unwrap().run().unwrap();
    let values: Vec<Vec<&str>> = results.rows().map(|row| row.values()).collect();
    assert_eq!(values, [vec![], vec!["1"]]);
    assert_eq!((results.verdicts().held, results.verdicts().failed), (1, 0));
}

struct Log(Vec<String>);

impl Observer for Log {
    fn event(&mut self, event: &Event) {
        let subject = match event.kind() {
            EventKind::Call => event.name().unwrap().to_owned(),
            EventKind::Primitive => format!("{} {:?}", event.name().unwrap(), event.arguments()),
            _ => format!(
                "{} {}",
                event.thunk().unwrap(),
                event.place().unwrap().text()
            ),
        };
        let value = event
            .value()
            .map_or(String::new(), |value| format!(" = {value}"));
        self.0.push(format!("{:?} {subject}{value}", event.kind()));
    }
}

#[test]
fn an_observer_sees_a_thunks_life_and_changes_nothing() {
    let program = Program::new("(define (twice x) (+ x x)) (twice (* 2 3))");
    let mut log = Log(Vec::new());
    assert_eq!(
        program.run_observed(&preset("need"), &mut log),
        program.run(&preset("need"))
    );
    assert_eq!(
        log.0,
        [
            "Delay 1 (* 2 3)",
            "Call twice",
            "Force 1 (* 2 3)",
            r#"Primitive * ["2", "3"]"#,
            "Evaluated 1 (* 2 3) = 6",
            "MemoHit 1 (* 2 3) = 6",
            r#"Primitive + ["6", "6"]"#,
        ]
    );
}

#[test]
fn one_error_serves_every_call_and_keeps_the_systems_own() {
    fn is_portable(_: &(impl std::error::Error + Send + Sync + 'static)) {}
    let absent = Folder::with(&[]).path().join("absent");
    let errors: [thunklab::Error; 3] = [
        Program::new("1").allow_load(&absent).unwrap_err(),
        Experiment::load(&absent, &Catalog::default()).unwrap_err(),
        Catalog::default().resolve("absent").unwrap_err().into(),
    ];
    errors.iter().for_each(is_portable);
    assert!(errors.iter().all(|it| it.to_string().contains("absent")));
    let source = std::error::Error::source(&errors[0]).unwrap();
    let kind = source.downcast_ref().map(std::io::Error::kind);
    assert_eq!(kind, Some(std::io::ErrorKind::NotFound));
}
