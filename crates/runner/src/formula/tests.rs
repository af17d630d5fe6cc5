use super::*;

fn read(text: &str) -> Result<Formula, String> {
    Formula::try_from(text.to_owned())
}

fn value(text: &str) -> Result<f64, NoValue> {
    read(text).unwrap().value(|name| match name {
        Name::Metric(Metric::Primitive(name)) => Some(name.len() as f64),
        Name::Metric(Metric::Time) => None,
        Name::Metric(_) => Some(12.0),
        Name::Variable(_) => Some(4.0),
    })
}

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, expected) in [
        ("1 + 2 * 3", 7.0),
        ("(1 + 2) * 3", 9.0),
        ("10 - 3 - 2", 5.0),
        ("24 / 4 / 2", 3.0),
        ("24 / 4 * 2", 12.0),
        ("2 ^ 3 ^ 2", 512.0),
        ("-2 ^ 2", -4.0),
        ("2 ^ -1 * 8", 4.0),
        ("3 - -2 - 1", 4.0),
        ("1e3+1_000-2.5e-1", 1999.75),
        ("forces/(n*log2(n))", 1.5),
        ("sqrt (n) ^ 3 + ln(1)", 8.0),
        (
            "(primitives.+ + primitives.string->list) / primitives./",
            13.0,
        ),
        ("list-size * |*depth*| - |steps| - steps", 0.0),
    ] {
        assert_eq!(value(text), Ok(expected), "{text}");
    }
}

#[test]
fn a_name_may_hold_dots_and_hyphens() {
    let formula = read("a.b/list-size - |calls|").unwrap();
    let variables: Vec<_> = formula.variables().collect();
    assert_eq!(variables, ["a.b", "list-size", "calls"]);
}

#[test]
fn what_is_undefined_has_no_value() {
    for text in ["1/0", "0/0", "1/(1/0)", "ln(0)", "sqrt(-1)", "10^400"] {
        assert_eq!(value(text), Err(NoValue::Undefined), "{text}");
    }
    assert_eq!(value("1 / 0 + time"), Err(NoValue::Unknown));
    assert_eq!(value("-0").unwrap().to_string(), "0");
}

#[test]
fn a_fault_is_named() {
    for (text, words) in [
        (" ", "empty"),
        ("calls /", "at its end"),
        ("calls forces", "found `forces`"),
        ("calls ** 2", "found `*`"),
        ("calls % 2", "found `%`"),
        ("(/ calls n)", "found `/`"),
        ("()", "found `)`"),
        ("(calls", "never closed"),
        ("calls)", "has no `(`"),
        ("|n", "never closed"),
        ("2n", "`2n` is not a number"),
        ("1e999", "too large"),
        ("log(n)", "ln, log2, sqrt"),
    ] {
        let why = read(text).unwrap_err();
        assert!(why.contains(words), "{text}: {why}");
    }
}

#[test]
fn depth_needs_no_stack() {
    let text = format!("{}1{}", "-(".repeat(100_000), ")".repeat(100_000));
    assert_eq!(value(&text), Ok(1.0));
}

/// Every text of up to five pieces is refused, or else leaves exactly one value.
#[test]
fn whatever_is_read_is_well_formed() {
    const PIECES: [&str; 10] = ["1", "λ", " ", "-", "^", "(", ")", "ln(", "|", "e"];
    let mut read_well = 0;
    for number in 0..100_000_usize {
        let digits = number.to_string();
        let pieces = digits.bytes().map(|it| PIECES[usize::from(it - b'0')]);
        let text: String = pieces.collect();
        let Ok(formula) = read(&text) else { continue };
        let depth = formula.terms.iter().try_fold(0, |depth, term| match term {
            Term::Number(_) | Term::Name(_) => Some(depth + 1),
            Term::Unary(_) => (depth >= 1).then_some(depth),
            Term::Binary(_) => (depth >= 2).then(|| depth - 1),
        });
        assert_eq!(depth, Some(1), "{text}");
        assert_eq!(read(&formula.to_string()), Ok(formula));
        read_well += 1;
    }
    assert!(read_well > 1000);
}
