//! Random programs, as text. `?` stands before each bound name, where a declaration can go.

use proptest::prelude::*;
use proptest::sample::select;

const NAMES: [&str; 3] = ["a", "b", "c"];

/// In a shape, `N` is a number, `L` a list, and `V` one name throughout.
const PURE: &[&str] = &[
    "(+ N N)",
    "(- N N)",
    "(remainder (* N N) 7)",
    "(quotient 12 N)",
    "(if (< N N) N N)",
    "(if (not (= N 1)) N N)",
    "(cond ((zero? N) N) ((and (> N 2) (< N 9)) N) (else N))",
    "(case N ((0 1) N) ((2) N) (else N))",
    "(or (and (eq? N 2) N) N)",
    "(let ((?V N)) N)",
    "(let* ((?a N) (?b N)) N)",
    "((lambda (?V ?unused) N) N N)",
    "(first-of N N)",
    "(twice (lambda (?V) N) N)",
    "((if (< N 3) + first-of) N N)",
    "(car L)",
    "(length L)",
    "(apply + L)",
    "(apply first-of (list N N))",
    "(force (delay N))",
    "(fold-left + N L)",
    "(let loop ((?i 2) (?V N)) (if (= i 0) V (loop (- i 1) N)))",
    "(five N N N N N)",
    "((lambda () (define (h ?V) (+ t N)) (define t N) (h N)))",
    "(vector-ref (vector N N) 1)",
    "(stream-car (stream-cdr (cons-stream N (cons-stream N '()))))",
    "((lambda (?V . more) N) N N)",
];

const EFFECTS: &[&str] = &[
    "(begin (display N) N)",
    "(begin (set! V N) N)",
    "(call/cc (lambda (?k) (+ N (k N))))",
    "(guard (e ((number? e) (+ e N))) (+ N (raise N)))",
    "(guard (e (#t N)) N)",
    "(dynamic-wind (lambda () (display 1)) (lambda () N) (lambda () (display 2)))",
    "(begin (eval '(define (first-of (x lazy) y) (+ y 1)) system-global-environment) N)",
    "(begin (set! remainder -) N)",
    "(call-with-values (lambda () (values N N)) first-of)",
    "(do ((i 0 (+ i 1)) (V N N)) ((= i 2) V))",
    "((lambda (?V) (set! V N) N) (car L))",
    "(twice (mu (?V) N) N)",
    "(* N 1.5)",
    "(* N 4611686018427387904)",
];

const LISTS: &[&str] = &[
    "(list N N)",
    "(cons N (list N))",
    "(map (lambda (?V) N) (list N N))",
    "(filter (lambda (?V) (< N 4)) (list N N 1))",
    "(append (list N) (list N))",
    "(reverse (list N N))",
];

const PRELUDE: &str = "(define a 1) (define b 2) (define c 3)
(define (first-of ?x ?y) x) (define (twice ?f ?x) (f (f x)))
(define (five ?p ?q ?r ?s ?t) (if (> p 0) (five 0 t s r q) (- q t)))\n";

/// Spends the choices one by one, so that shrinking them shrinks the program.
fn fill(
    shape: &str,
    shapes: &[&str],
    depth: usize,
    choices: &mut dyn Iterator<Item = usize>,
) -> String {
    let name = NAMES[choices.next().unwrap_or(0) % NAMES.len()];
    let mut part = |character: char| {
        let mut choose = || choices.next().unwrap_or(0);
        match character {
            'V' => name.to_owned(),
            'L' => fill(LISTS[choose() % LISTS.len()], shapes, depth, choices),
            'N' if depth == 0 || choose() % 3 == 0 => {
                ["0", "1", "2", "5", "a", "b", "c", "a"][choose() % 8].to_owned()
            }
            'N' => fill(shapes[choose() % shapes.len()], shapes, depth - 1, choices),
            other => other.to_string(),
        }
    };
    shape.chars().map(&mut part).collect()
}

fn programs(shapes: Vec<&'static str>, form: &'static str) -> impl Strategy<Value = String> {
    prop::collection::vec(0..10_000usize, 0..300).prop_map(move |choices| {
        PRELUDE.to_owned() + &fill(form, &shapes, 3, &mut choices.into_iter())
    })
}

/// One expression with no effect, redefinition or arity error.
pub fn pure() -> impl Strategy<Value = String> {
    programs(PURE.to_vec(), "(+ N N)")
}

/// The same, through procedures that call each other, with results that are left unforced.
pub fn recursive() -> impl Strategy<Value = String> {
    let more = [
        "(down (- n 1) N N)",
        "(down (- n 1) b a)",
        "(across (- n 1) N N)",
        "(begin N N)",
        "(let () (define d N) (if (< N 2) d N))",
        "(if (< N 1) (error \"stop\") N)",
        "(quotient 1 0)",
    ];
    programs(
        [&PURE[..13], &more, &more].concat(),
        "(define (down ?n ?a ?b) (if (< n 1) a N)) (define (across ?n ?a ?c) (if (< n 1) (+ a c) N))
         (define n 3) (+ (down 2 N N) (across 2 N N))",
    )
}

pub fn effectful() -> impl Strategy<Value = String> {
    programs(
        [PURE, EFFECTS].concat(),
        "(define (main ?a) N) (main N) L (main N)",
    )
}

pub fn declared(program: &str, declaration: &str) -> String {
    let mut parts = program.split('?');
    let mut text = parts.next().unwrap().to_owned();
    for part in parts {
        let end = part.find([' ', ')']).unwrap();
        text += &match part.split_at(end) {
            ("", _) => format!("?{part}"),
            _ if declaration.is_empty() => part.to_owned(),
            (name, rest) => format!("({name} {declaration}){rest}"),
        };
    }
    text
}

/// Any choice for each setting.
pub fn settings() -> impl Strategy<Value = String> {
    let choices = [
        (
            "passing",
            vec![
                "value",
                "name",
                "need",
                "eval-only",
                "reference",
                "value-result",
                "result",
                "algol-name",
                "text",
            ],
        ),
        ("declarations", vec!["ignore", "honor"]),
        ("scope", vec!["lexical", "dynamic", "deep"]),
        ("pairs", vec!["strict", "lazy"]),
        ("order", vec!["left-to-right", "right-to-left"]),
        ("sequence", vec!["unforced", "forced"]),
        ("promises", vec!["need", "name"]),
        ("definitions", vec!["strict", "strict", "lazy"]),
        ("constructors", vec!["strict", "strict", "lazy"]),
        ("eagerness", vec!["none", "none", "atoms", "cheap"]),
    ];
    let settings = choices
        .map(|(name, values)| select(values).prop_map(move |value| format!("+{name}={value}")));
    settings.prop_map(|settings| format!("applicative{}", settings.concat()))
}

/// An expression that builds a datum without the reader's help.
pub fn data() -> impl Strategy<Value = String> {
    let codes = |text: String| {
        text.chars()
            .map(|c| format!(" (integer->char {})", u32::from(c)))
            .collect::<String>()
    };
    let text = || prop::collection::vec(any::<char>(), 0..4).prop_map(String::from_iter);
    let odd_names = select(vec![
        "", ".", "1", "+i", "-", "#t", "a b", "A", "1/2", "+inf.0", "'a",
    ])
    .prop_map(String::from);
    let atom = prop_oneof![
        any::<i128>().prop_map(|n| n.to_string()),
        (any::<i64>(), 1..99u8).prop_map(|(n, d)| format!("(/ {n} {d})")),
        (any::<i64>(), -900..900).prop_map(|(n, e)| format!("(* {n} (expt 2. {e}))")),
        any::<char>().prop_map(|c| format!("(integer->char {})", u32::from(c))),
        text().prop_map(move |text| format!("(string{})", codes(text))),
        prop_oneof![text(), odd_names]
            .prop_map(move |text| format!("(string->symbol (string{}))", codes(text))),
        select(vec!["#t", "#f", "'()", "'quote"]).prop_map(String::from),
    ];
    atom.prop_recursive(3, 12, 3, |inner| {
        (
            select(vec!["list", "vector", "cons* 1"]),
            prop::collection::vec(inner, 0..3),
        )
            .prop_map(|(maker, parts)| format!("({maker} {})", parts.join(" ")))
    })
}
