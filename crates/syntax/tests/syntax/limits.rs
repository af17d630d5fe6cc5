//! Text at and past the limits. Tests have a small stack, so these also show that none is used up.

use thunklab_syntax::{Dialect, Expander, FileId, MAX_NESTING, MAX_SOURCE_BYTES, Reader, Source};

use crate::{core, data, expand_in, fault, read_in};

fn nest(open: &str, inside: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

#[test]
fn the_deepest_forms_expand_and_drop() {
    for (open, close, levels) in [
        ("(f ", ")", 1),
        ("(begin ", ")", 1),
        ("'", "", 1),
        ("#(", ")", 1),
        ("(f . (", "))", 2),
        ("(define (f) ", ")", 1),
        ("(let ((a 1)) ", ")", 1),
        ("`,", "", 2),
    ] {
        let depth = MAX_NESTING / levels - 2;
        let results = expand_in(Dialect::Mixed, &nest(open, "a", close, depth));
        assert!(matches!(results[..], [Ok(_)]), "{open}");
    }
}

#[test]
fn deeper_text_is_refused_and_reading_goes_on_after_it() {
    for (open, close) in [("(", ")"), ("'", ""), ("#0=", "")] {
        let text = nest(open, "a", close, 10 * MAX_NESTING) + " next";
        assert_eq!(data(&text), "! next");
        assert!(fault(&text).message.contains("10000 deep"));
    }
}

#[test]
fn a_form_that_is_a_long_chain_counts_as_deep() {
    for (head, link, end) in [
        ("(and", " a", ")"),
        ("(cond", " (a 1)", ")"),
        ("(let* (", "(a 1)", ") a)"),
        ("`(", "a ", ",b)"),
    ] {
        let chain = |links| [head, &link.repeat(links), end].concat();
        assert!(
            expand_in(Dialect::Mixed, &chain(MAX_NESTING - 10))[0].is_ok(),
            "{head}"
        );
        assert!(
            fault(&chain(MAX_NESTING + 10))
                .message
                .contains("10000 deep"),
            "{head}"
        );
    }
}

#[test]
fn an_endless_macro_is_named() {
    for template in [
        "(m a)",
        "(f (m a))",
        "(m (a a))",
        "(m (a))",
        "(begin 1 (m a))",
    ] {
        let error = fault(&format!(
            "(define-syntax m (syntax-rules () ((_ a) {template}))) (m 1)"
        ));
        assert!(
            error
                .hint
                .is_some_and(|hint| hint.contains("`m` may expand for ever")),
            "{template}"
        );
    }
}

#[test]
fn an_endless_macro_that_is_a_procedure_is_named() {
    let mut expander = Expander::new(Dialect::Mixed);
    let answers =
        (0..MAX_NESTING).map(|ticket| format!("(#%resume {ticket} (m {}))", "a ".repeat(100)));
    let mut forms = ["(define-macro (m . a) b)".into(), "(m)".into()]
        .into_iter()
        .chain(answers);
    let error = forms.find_map(|text| {
        expander
            .expand(&read_in(Dialect::Mixed, &text).remove(0).unwrap())
            .err()
    });
    assert!(error.unwrap().message.contains("did not end"));
}

#[test]
fn a_long_recursive_macro_has_fuel_enough() {
    let last = "(define-syntax last (syntax-rules () ((_ a) a) ((_ a b ...) (last b ...))))";
    assert_eq!(core(&format!("{last} (last {} 2)", "1 ".repeat(1000))), "2");
}

#[test]
fn a_file_has_a_size_limit() {
    let refusal = Source::decode("big.scm", &vec![b' '; MAX_SOURCE_BYTES + 1]).unwrap_err();
    assert!(
        refusal.contains("big.scm is larger than 16 MiB"),
        "{refusal}"
    );
}

#[test]
fn a_number_has_a_size_limit() {
    let digits = "7".repeat(1_000_000);
    assert!(read_in(Dialect::Mixed, &digits)[0].is_ok());
    assert_eq!(data(&format!("{digits}7 next")), "! next");
    let message = fault(&format!("{digits}7")).message;
    assert!(message.contains("longer than 1000000"), "{message}");
    assert!(fault("#e1e10001").hint.unwrap().contains("at most 10000"));
}

#[test]
fn the_memory_limit_bounds_a_form_and_what_its_macros_build() {
    let text = format!("({}) next", "a ".repeat(40_000));
    let read = |memory| {
        let mut reader = Reader::new(FileId(0), Dialect::Mixed).within(memory);
        [reader.read(&text).unwrap(), reader.read(&text).unwrap()]
    };
    assert!(matches!(read(16 << 20), [Ok(_), Ok(_)]));
    assert!(matches!(read(8 << 20), [Err(error), Ok(_)] if error.message.contains("--max-memory")));

    let text = "(letrec-syntax ((m (syntax-rules () ((_ a ...) (m a ... a ...))))) (m 1))";
    let form = read_in(Dialect::Mixed, text).remove(0).unwrap();
    let refusal = |memory| {
        Expander::new(Dialect::Mixed)
            .within(memory)
            .expand(&form)
            .unwrap_err()
    };
    assert!(
        refusal(32 << 20)
            .message
            .contains("524288 pieces of syntax; --max-memory")
    );
    assert!(
        refusal(2 << 30)
            .message
            .ends_with("2000000 pieces of syntax")
    );
}

#[test]
fn columns_count_characters_on_a_line_of_any_length() {
    let source = Source::new("wide.scm", format!("é\n{}", "aλ€".repeat(1000)));
    for triples in 0..=1000 {
        assert_eq!(source.column(3 + 6 * triples), 1 + 3 * triples);
    }
}

#[test]
fn a_macro_pays_for_each_copy_of_a_long_constant() {
    let rules = "((_ () a) 'a) ((_ (n) a) (m n (a a a a a a a a)))";
    let copies = |constant: &str| {
        format!("(define-syntax m (syntax-rules () {rules})) (m (((((()))))) {constant})")
    };
    assert!(expand_in(Dialect::Mixed, &copies("\"short\""))[1].is_ok());
    let digits = "7".repeat(10_000);
    for constant in [format!("\"{digits}\""), digits] {
        assert!(fault(&copies(&constant)).message.contains("did not end"));
    }
}
