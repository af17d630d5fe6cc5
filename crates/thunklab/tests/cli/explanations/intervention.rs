//! Causes are checked by changing what they blame, and their figures against the profile.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use thunklab::{Cause, Difference, NamedStrategy, Parameter, Passing, Program, Run, Strategy};

use crate::support::thunklab;

/// `CAUSES=5000` tries more, and `--nocapture` shows the shares.
const PROGRAMS: u64 = 150;

/// Passes every operand in one way, except for those of one parameter.
struct Passes(Passing, Option<(String, Passing)>);

impl Strategy for Passes {
    fn passing(&self, parameter: &Parameter) -> Passing {
        let exception = self.1.as_ref().filter(|(name, _)| name == parameter.name);
        exception.map_or(self.0, |&(_, passing)| passing)
    }
}

/// Writes a program on one line. Each read of `g` is printed, so a difference shows where it arises.
struct Writer {
    random: Rng,
    text: String,
    /// The parameter of each operand, by its column.
    parameters: HashMap<usize, String>,
}

impl Writer {
    fn program(seed: u64) -> Self {
        let mut writer = Self {
            random: Rng::with_seed(seed),
            text: "(define g 0)".to_owned(),
            parameters: HashMap::new(),
        };
        for it in 0..3 {
            let (n, a, b) = (format!("n{it}"), format!("a{it}"), format!("b{it}"));
            let scope = [a.as_str(), &b];
            writer.text += &format!(" (define (f{it} {n} {a} {b}) (if (< {n} 1) ");
            writer.number(&scope, it, 2);
            writer.text += " (+ ";
            writer.number(&scope, it, 1);
            writer.text += " ";
            writer.call(it, &format!("(- {n} 1)"), &scope, it, 1);
            writer.text += ")))";
        }
        writer.text += " ";
        writer.call(2, "2", &[], 2, 2);
        writer
    }

    fn call(&mut self, callee: usize, depth: &str, scope: &[&str], known: usize, size: usize) {
        self.text += &format!("(f{callee} {depth}");
        for name in ["a", "b"] {
            self.text += " ";
            self.parameters
                .insert(self.text.len() + 1, format!("{name}{callee}"));
            self.number(scope, known, size);
        }
        self.text += ")";
    }

    /// It may call the first `known` procedures.
    fn number(&mut self, scope: &[&str], known: usize, size: usize) {
        let (digit, choice) = (
            self.random.usize(1..10),
            self.random.usize(if size == 0 { 0..12 } else { 4..24 }),
        );
        let shape = match choice {
            0..7 if !scope.is_empty() => scope[digit % scope.len()].to_owned(),
            7 | 8 => format!("(begin (display {digit}) {digit})"),
            9 => format!("(begin (set! g (+ g {digit})) 1)"),
            10 => "(begin (display (list g)) g)".to_owned(),
            11 if digit == 1 => "(car 0)".to_owned(),
            12..17 => "(+ N N)".to_owned(),
            17..19 => "(if (odd? N) N N)".to_owned(),
            19.. if known > 0 => {
                return self.call(
                    digit % known,
                    &(digit % 2).to_string(),
                    scope,
                    known,
                    size - 1,
                );
            }
            _ => digit.to_string(),
        };
        for letter in shape.chars() {
            match letter {
                'N' => self.number(scope, known, size - 1),
                _ => self.text.push(letter),
            }
        }
    }
}

/// How much two runs print alike, if they differ at all.
fn parting(a: &Run, b: &Run) -> Option<usize> {
    let said = |run: &Run| format!("{}|{}", run.output(), run.forms.last().unwrap().summary());
    let (a, b) = (said(a), said(b));
    (a != b).then(|| a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count())
}

/// Holds "never does" and "in 5 of the 6 calls" against the profile of the run that they speak of.
fn check_figures(text: &str, found: &Difference, strategies: &[NamedStrategy; 2]) -> bool {
    let said = &found.explanation;
    let Some(lazy) = strategies.iter().find(|it| {
        ["never does", "does not,"]
            .iter()
            .any(|verb| said.contains(&format!("{} {verb}", it.name())))
    }) else {
        return false;
    };
    let profile = thunklab(&["profile", "-s", lazy.name(), "-e", text, "--format", "json"]).json();
    let site = profile["sites"]
        .as_array()
        .unwrap()
        .iter()
        .find(|site| site["column"] == found.column);
    let count = |name: &str| site.map_or(0, |site| site[name].as_u64().unwrap());
    let claim = match count("thunks_created") - count("never_forced") {
        0 => "never does".to_owned(),
        forced => format!("in {forced} of the {} calls", count("thunks_created")),
    };
    assert!(
        said.contains(&claim),
        "{text}\n{said}\nThe profile says: {claim}"
    );
    true
}

#[test]
fn passing_the_blamed_operand_the_other_way_puts_the_difference_off() {
    use Passing::{Name, Need, Value};
    let programs = std::env::var("CAUSES").map_or(PROGRAMS, |it| it.parse().unwrap());
    let (mut differing, mut unknown, mut confirmed, mut doubtful, mut figures) = (0, 0, 0, 0, 0);
    for seed in 0..programs {
        let Writer {
            text, parameters, ..
        } = Writer::program(seed);
        let program = Program::new(&text);
        let ways = [[Value, Need], [Value, Name], [Name, Need]][seed as usize % 3];
        let named = |way: Passing, but| {
            NamedStrategy::new(format!("{way:?}").to_lowercase(), Passes(way, but))
        };
        let strategies = ways.map(|way| named(way, None));
        let comparison = program.compare(&strategies);
        let Some(before) = parting(&comparison.runs[0], &comparison.runs[1]) else {
            continue;
        };
        let found = &comparison.differences[0];
        differing += 1;
        unknown += usize::from(found.cause == Cause::Unknown);
        figures += usize::from(check_figures(&text, found, &strategies));
        let puts_it_off = |parameter: &String| {
            (0..2).any(|side| {
                let changed = program.run(&named(
                    ways[side],
                    Some((parameter.clone(), ways[1 - side])),
                ));
                parting(&changed, &comparison.runs[1 - side]).is_none_or(|after| after > before)
            })
        };
        // An operand may go through several parameters, and then no one of them decides.
        if parameters.get(&found.column).is_some_and(puts_it_off) {
            confirmed += 1;
        } else if parameters
            .values()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .any(puts_it_off)
        {
            doubtful += 1;
        }
    }
    println!(
        "{differing} differ: {unknown} unknown, {confirmed} confirmed, {doubtful} by another parameter; {figures} figures"
    );
    assert!(differing as u64 > programs / 2 && figures > differing / 10);
    assert!(unknown == 0 && confirmed * 4 > differing * 3 && doubtful * 6 < differing);
}
