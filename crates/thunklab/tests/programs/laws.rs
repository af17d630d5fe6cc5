//! What must hold of every program.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::generate::{data, declared, effectful, pure, settings};
use crate::harness::{Outcome, run, variations, with_steps};

const DECLARATIONS: [&str; 8] = [
    "",
    "",
    "lazy",
    "lazy-memo",
    "by-reference",
    "by-value-result",
    "by-algol-name",
    "by-text",
];

fn under(strategy: &str, program: &str) -> Outcome {
    run(&declared(program, ""), strategy, &with_steps(200_000), "")
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn name_need_and_value_give_one_value(program in pure()) {
        let (name, need, value) = (under("name", &program), under("need", &program), under("value", &program));
        prop_assume!(!name.text.starts_with("limit"));
        prop_assert_eq!(&name.text, &need.text);
        prop_assert!(need.counts.forces <= name.counts.forces);
        if !value.text.starts_with("error") {
            prop_assert_eq!(&value.text, &need.text);
            prop_assert_eq!(&value.text, &under("lazy-lists", &program).text);
        }
    }

    #[test]
    fn declaring_every_parameter_is_passing_every_operand_so(program in pure()) {
        for (declaration, preset) in [("lazy-memo", "need"), ("lazy", "name"), ("strict", "value")] {
            let declared = run(&declared(&program, declaration), "per-parameter", &with_steps(200_000), "");
            prop_assert_eq!(declared, under(preset, &program));
        }
    }

    #[test]
    fn collecting_and_watching_change_nothing(program in effectful(), strategy in settings(), steps in 5..400u64) {
        let (program, options) = (declared(&program, DECLARATIONS[steps as usize % DECLARATIONS.len()]), with_steps(steps));
        let plain = run(&program, &strategy, &options, "");
        for (way, options) in variations(&options) {
            prop_assert_eq!(&run(&program, &strategy, &options, ""), &plain, "{}", way);
        }
    }

    /// Unwatched, such a program mostly has its locations' values passed in their place.
    #[test]
    fn without_assignment_a_location_is_as_good_as_its_value(program in pure()) {
        let (program, options) = (declared(&program, ""), with_steps(200_000));
        let by_value = run(&program, "value", &options, "");
        for strategy in ["reference", "value-result"] {
            prop_assert_eq!(&run(&program, strategy, &options, ""), &by_value);
            prop_assert_eq!(&run(&program, strategy, &variations(&options)[1].1, ""), &by_value);
        }
    }

    #[test]
    fn what_write_prints_reads_back(datum in data()) {
        let options = with_steps(1000);
        let written = run(&format!("(write {datum})"), "value", &options, "").text;
        let same = run(&format!("(equal? (read) {datum})"), "value", &options, &written);
        prop_assert_eq!(same.text, "#t", "{}", written);
    }
}
