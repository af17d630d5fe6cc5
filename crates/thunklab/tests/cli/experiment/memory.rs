//! The results of all cells together have a limit.

use super::*;

/// Each of its 10 cells has a value of a little over 100K.
const LARGE: &str = "\
strategies = ['value']
metrics = []
[[case]]
name = 'a'
source = '(define (f) (make-string 102400 #\\x))'
run = '(f)'
sweep = { n = { from = 1, to = 10 } }
[[case.expect]]
output = ''
";

#[test]
fn a_run_stops_at_the_limit_and_can_go_on_with_a_higher_one() {
    let lab = lab(LARGE);
    lab.experiment("--max-results 500K", 2)
        .says("with the cell a/n=5/applicative, the results need more than 500K");
    lab.experiment("--resume --max-results 2M", 0)
        .says("cells run: 6; kept: 4");
    for flags in ["--check", "--resume"] {
        lab.experiment(&format!("{flags} --max-results 500K"), 2)
            .says("--max-results");
    }
    // Large results are no obstacle to the small ones that replace them.
    lab.edit("e.toml", "102400", "1");
    lab.experiment("--max-results 500K", 0);
}

#[test]
fn the_memory_limit_is_also_that_of_the_results() {
    let lab = lab(&LARGE.replace("102400", "4000000"));
    lab.experiment("--max-memory 33M", 2)
        .says("need more than 33M");
}

#[test]
fn shards_that_each_fit_may_not_fit_together() {
    let lab = lab(LARGE);
    for index in 1..=2 {
        lab.experiment(
            &format!("--shard {index}/2 --out s{index} --max-results 700K"),
            0,
        );
    }
    lab.ends("merge s1 s2 --max-results 700K", 2)
        .says("need more than 700K");
    lab.ends("merge s1 s2", 0);
}

#[test]
fn a_submission_with_too_large_results_fails_alone() {
    let lab = lab(LARGE);
    lab.put("large.scm", "(define (f) (make-string 102400 #\\x))");
    lab.put("small.scm", "(define (f) 1)");
    lab.experiment("--max-results 500K --program large.scm small.scm", 1)
        .shows("large.scm fail")
        .shows("small.scm pass");
}
