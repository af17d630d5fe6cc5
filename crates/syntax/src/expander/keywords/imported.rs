//! The keywords that belong to one library or dialect. They replace any others of their names.

use super::Keyword;
use super::Origin::{self, Library};
use super::Role::{Definition, Expression};
use super::table::{ANY, FOR, LAMBDA, row};
use crate::expander::{binding, comprehensions, control, lazy, matching, streams, testing};

const RACKET: Origin = Library("racket");
const GENERATORS: Origin = Library("generator");
const RACKUNIT: Origin = Library("rackunit");
const SRFI_41: Origin = Library("srfi-41");
const CLAUSES: &str = "[pattern body ...] ...";
const MATCH_LET: &str = "([pattern value] ...) body ...";
const DEFINITION: &str = "(name parameter ...) body ...";

#[rustfmt::skip]
pub(super) static KEYWORDS: &[Keyword] = &[
    row("delay", "body ...", 1, ANY, Expression(control::delay)).from(RACKET),
    row("lazy", "body ...", 1, ANY, Expression(control::lazy)).from(RACKET),
    row("delay/name", "body ...", 1, ANY, Expression(control::delay_by_name)).from(RACKET),
    row("delay/strict", "body ...", 1, ANY, Expression(control::delay_strict)).from(RACKET),
    row("delay/sync", "body ...", 1, ANY, Expression(control::delay)).from(RACKET),
    row("stream-cons", "first rest", 2, 4, Expression(streams::stream_cons)).from(RACKET),
    row("stream", "element ...", 0, ANY, Expression(streams::stream)).from(RACKET),
    row("stream*", "element ... rest", 1, ANY, Expression(streams::stream_star)).from(RACKET),
    row("stream-lazy", "stream", 1, 1, Expression(streams::stream_star)).from(RACKET),
    row("for/stream", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(RACKET),
    row("for*/stream", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(RACKET),
    row("generator", LAMBDA, 2, ANY, Expression(control::generator)).from(GENERATORS),
    row("infinite-generator", "body ...", 1, ANY, Expression(control::generating)).from(GENERATORS),
    row("in-generator", "body ...", 1, ANY, Expression(control::generating)).from(GENERATORS),
    row("thunk", "body ...", 1, ANY, Expression(control::thunk)).from(RACKET),
    row("thunk*", "body ...", 1, ANY, Expression(control::thunk)).from(RACKET),
    row("shared", "([name value] ...) body ...", 2, ANY, Expression(binding::shared)).from(RACKET),
    row("match", "value [pattern body ...] ...", 1, ANY, Expression(matching::match_form)).from(RACKET),
    row("match*", "(value ...) [(pattern ...) body ...] ...", 1, ANY, Expression(matching::match_form)).from(RACKET),
    row("match-lambda", CLAUSES, 0, ANY, Expression(matching::match_lambda)).from(RACKET),
    row("match-lambda*", CLAUSES, 0, ANY, Expression(matching::match_lambda)).from(RACKET),
    row("match-lambda**", "[(pattern ...) body ...] ...", 1, ANY, Expression(matching::match_several)).from(RACKET),
    row("match/values", "values [(pattern ...) body ...] ...", 2, ANY, Expression(matching::match_several)).from(RACKET),
    row("match-let", MATCH_LET, 2, ANY, Expression(matching::match_let)).from(RACKET),
    row("match-let*", MATCH_LET, 2, ANY, Expression(matching::match_let)).from(RACKET),
    row("match-define", "pattern value", 2, 2, Definition(matching::match_define)).from(RACKET),
    row("define/match", "(name parameter ...) [(pattern ...) body ...] ...", 1, ANY, Definition(matching::define_match)).from(RACKET),

    row("~", "expression", 1, 1, Expression(lazy::delay)).from(Library("lazy")),

    row("amb", "choice ...", 0, ANY, Expression(control::amb)).from(Library("sicp")),

    row("stream-cons", "first rest", 2, 2, Expression(streams::joint_stream_cons)).from(Library("srfi-40")),
    row("stream-delay", "stream", 1, 1, Expression(streams::stream_star)).from(Library("srfi-40")),

    row("stream-cons", "first rest", 2, 2, Expression(streams::stream_cons)).from(SRFI_41),
    row("stream", "element ...", 0, ANY, Expression(streams::stream)).from(SRFI_41),
    row("stream-lambda", LAMBDA, 2, ANY, Expression(streams::stream_lambda)).from(SRFI_41),
    row("define-stream", DEFINITION, 2, ANY, Definition(streams::define_stream)).from(SRFI_41),
    row("stream-let", "name ((name value) ...) body ...", 3, ANY, Expression(streams::stream_let)).from(SRFI_41),
    row("stream-match", "stream (pattern expression) ...", 1, ANY, Expression(streams::stream_match)).from(SRFI_41),
    row("stream-of", "element (name in stream) (name is value) test ...", 1, ANY, Expression(streams::stream_of)).from(SRFI_41),

    row("lazy", "expression", 1, 1, Expression(control::delay_force)).from(Library("srfi-45")),

    row("test-case", "name body ...", 1, ANY, Expression(testing::test_case)).from(RACKUNIT),
    row("test-begin", "body ...", 0, ANY, Expression(testing::test_case)).from(RACKUNIT),
    row("test-suite", "name test ...", 1, ANY, Expression(testing::test_suite)).from(RACKUNIT),
    row("define-test-suite", "name test ...", 1, ANY, Definition(testing::define_test_suite)).from(RACKUNIT),
    row("define/provide-test-suite", "name test ...", 1, ANY, Definition(testing::define_test_suite)).from(RACKUNIT),
    row("define-check", DEFINITION, 2, ANY, Definition(testing::define_check)).from(RACKUNIT),
    row("define-simple-check", DEFINITION, 2, ANY, Definition(testing::define_check)).from(RACKUNIT),
    row("define-binary-check", "(name test actual expected)", 1, ANY, Definition(testing::define_check)).from(RACKUNIT),
    row("before", "setup test ...", 2, ANY, Expression(testing::around)).from(RACKUNIT),
    row("after", "test ... cleanup", 2, ANY, Expression(testing::around)).from(RACKUNIT),
    row("around", "setup test ... cleanup", 3, ANY, Expression(testing::around)).from(RACKUNIT),
    row("with-check-info", "((name value) ...) body ...", 2, ANY, Expression(testing::with_check_info)).from(RACKUNIT),
    check("check"),
    check("check-="),
    check("check-eq?"),
    check("check-equal?"),
    check("check-eqv?"),
    check("check-exn"),
    check("check-false"),
    check("check-not-eq?"),
    check("check-not-equal?"),
    check("check-not-eqv?"),
    check("check-not-exn"),
    check("check-not-false"),
    check("check-pred"),
    check("check-true"),
    check("check-within"),
    named_check("test-check"),
    named_check("test-="),
    named_check("test-eq?"),
    named_check("test-equal?"),
    named_check("test-eqv?"),
    named_check("test-exn"),
    named_check("test-false"),
    named_check("test-not-exn"),
    named_check("test-not-false"),
    named_check("test-pred"),
    named_check("test-true"),
    named_check("test-within"),
];

const fn check(name: &'static str) -> Keyword {
    row(name, "operand ...", 0, ANY, Expression(testing::check)).from(RACKUNIT)
}

const fn named_check(name: &'static str) -> Keyword {
    let role = Expression(testing::named_check);
    row(name, "name operand ...", 1, ANY, role).from(RACKUNIT)
}
