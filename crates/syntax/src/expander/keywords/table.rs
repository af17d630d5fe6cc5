//! One row for each keyword: its name, what follows it, how many parts that is, and its role.

use super::Origin::{self, Mit, Other, Racket};
use super::Role::{self, Auxiliary, Definition, Directive, Expression, Splice};
use super::{Form, Keyword};
use crate::expander::{
    binding, body, comprehensions, conditionals, control, libraries, loops, macros, modules,
    procedures, quotation, records,
};

pub(super) const ANY: usize = usize::MAX;
const LET: &str = "((name value) ...) body ...";
const LET_VALUES: &str = "(((name ...) values) ...) body ...";
const LET_SYNTAX: &str = "((name (syntax-rules ...)) ...) body ...";
const DEFINE: &str = "name value)` or `(define (name parameter ...) body ...";
pub(super) const LAMBDA: &str = "(parameter ...) body ...";
const RECORD: &str = "type (constructor field ...) predicate (field accessor modifier) ...";
pub(super) const FOR: &str = "([name sequence] ...) body ...";
const FOR_FOLD: &str = "([name initial] ...) ([name sequence] ...) body ...";

#[rustfmt::skip]
pub(super) static KEYWORDS: &[Keyword] = &[
    row("quote", "datum", 1, 1, Expression(quotation::quote)),
    row("quasiquote", "template", 1, 1, Expression(quotation::quasiquote)),
    row("unquote", "expression", 0, ANY, Expression(quotation::stray_unquote)),
    row("unquote-splicing", "expression", 0, ANY, Expression(quotation::stray_unquote)),
    row("lambda", LAMBDA, 2, ANY, Expression(procedures::lambda)),
    row("case-lambda", "((parameter ...) body ...) ...", 0, ANY, Expression(procedures::case_lambda)),
    row("define", DEFINE, 1, ANY, Definition(body::define)),
    row("define-values", "(name ...) values", 2, 2, Definition(body::define_values)),
    row("define-record-type", RECORD, 3, ANY, Definition(records::define_record_type)),
    row("set!", "name value", 2, 2, Expression(binding::set)),
    row("begin", "form ...", 0, ANY, Splice(body::begin)),
    row("if", "test consequent alternative", 2, 3, Expression(conditionals::branch)),
    row("cond", "(test expression ...) ... (else expression ...)", 0, ANY, Expression(conditionals::cond)),
    row("case", "key ((datum ...) expression ...) ... (else expression ...)", 2, ANY, Expression(conditionals::case)),
    row("and", "test ...", 0, ANY, Expression(conditionals::and)),
    row("or", "test ...", 0, ANY, Expression(conditionals::or)),
    row("when", "test expression ...", 2, ANY, Expression(conditionals::when)),
    row("unless", "test expression ...", 2, ANY, Expression(conditionals::unless)),
    row("let", LET, 2, ANY, Expression(binding::plain_let)),
    row("let*", LET, 2, ANY, Expression(binding::let_star)),
    row("letrec", LET, 2, ANY, Expression(binding::letrec)),
    row("letrec*", LET, 2, ANY, Expression(binding::letrec)),
    row("let-values", LET_VALUES, 2, ANY, Expression(binding::let_values)),
    row("letrec-values", LET_VALUES, 2, ANY, Expression(binding::letrec_values)).from(Racket),
    row("let*-values", LET_VALUES, 2, ANY, Expression(binding::let_star_values)),
    row("do", "((name initial step) ...) (test result ...) body ...", 2, ANY, Expression(loops::do_loop)),
    row("delay", "expression", 1, 1, Expression(control::delay)),
    row("delay-force", "expression", 1, 1, Expression(control::delay_force)),
    row("cons-stream", "first rest", 2, 2, Expression(control::cons_stream)),
    row("parameterize", "((parameter value) ...) body ...", 2, ANY, Expression(control::parameterize)),
    row("guard", "(name clause ...) body ...", 2, ANY, Expression(control::guard)),
    row("define-syntax", "name (syntax-rules ...)", 2, ANY, Definition(macros::define_syntax)),
    row("let-syntax", LET_SYNTAX, 2, ANY, Expression(macros::let_syntax)),
    row("letrec-syntax", LET_SYNTAX, 2, ANY, Expression(macros::letrec_syntax)),
    row("syntax-rules", "(literal ...) (pattern template) ...", 1, ANY, Expression(macros::stray_rules)),
    row("syntax-error", "\"message\" form ...", 1, ANY, Expression(macros::syntax_error)),
    row("cond-expand", "(feature form ...) ...", 0, ANY, Splice(libraries::cond_expand)),
    row("include", "\"file\" ...", 1, ANY, Directive(libraries::include)).only_if(libraries::are_paths),
    row("import", "(library name) ...", 1, ANY, Directive(libraries::import)).only_if(libraries::are_imports),
    row("define-library", "", 0, ANY, Expression(libraries::define_library)),
    row("include-ci", "", 0, ANY, Expression(libraries::include_ci)),
    row("else", "", 0, ANY, Auxiliary),
    row("=>", "", 0, ANY, Auxiliary),
    row("...", "", 0, ANY, Auxiliary),
    row("_", "", 0, ANY, Auxiliary),

    row("named-lambda", "(name parameter ...) body ...", 2, ANY, Expression(procedures::named_lambda)).from(Mit),
    row("define-integrable", "(name parameter ...) body ...", 2, ANY, Definition(body::define)).from(Mit),
    row("define-structure", "name field ...", 1, ANY, Definition(records::define_structure)).from(Mit),
    row("fluid-let", LET, 2, ANY, Expression(control::fluid_let)).from(Mit),
    row("and-let*", "((name value) (test) ...) body ...", 1, ANY, Expression(binding::and_let_star)).from(Mit),
    row("receive", "(name ...) values body ...", 3, ANY, Expression(binding::receive)).from(Mit).only_if(binding::resembles_receive),
    row("the-environment", "", 0, 0, Expression(libraries::the_environment)).from(Mit).only_if(any_parts),
    row("declare", "(usual-integrations)", 1, ANY, Definition(libraries::ignore)).from(Mit).only_if(libraries::are_declarations),
    row("load-option", "'name", 1, 1, Expression(libraries::load_option)).from(Mit),

    row("λ", LAMBDA, 2, ANY, Expression(procedures::lambda)).from(Racket),
    row("local", "(definition ...) body ...", 2, ANY, Expression(body::local)).from(Racket).only_if(body::resembles_local),
    row("struct", "name (field ...)", 2, ANY, Definition(records::racket_struct)).from(Racket).only_if(records::resembles_struct),
    row("define-struct", "name (field ...)", 2, ANY, Definition(records::racket_struct)).from(Racket),
    row("define-syntax-rule", "(name pattern ...) template", 2, 2, Definition(macros::define_syntax_rule)).from(Racket),
    row("define-for-syntax", "name value", 0, ANY, Directive(libraries::ignore)).from(Racket),
    row("begin-for-syntax", "form ...", 0, ANY, Directive(modules::begin_for_syntax)).from(Racket),
    row("stream-cons", "first rest", 2, 2, Expression(control::stream_cons)).from(Racket),
    row("begin0", "result expression ...", 1, ANY, Expression(control::begin0)).from(Racket),
    row("let/cc", "name body ...", 2, ANY, Expression(control::let_cc)).from(Racket),
    row("let/ec", "name body ...", 2, ANY, Expression(control::let_cc)).from(Racket),
    row("time", "expression", 1, ANY, Expression(control::time)).from(Racket).only_if(control::resembles_time),
    row("with-handlers", "([predicate handler] ...) body ...", 2, ANY, Expression(control::with_handlers)).from(Racket),
    row("for", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket).only_if(comprehensions::resembles_for),
    row("for*", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket).only_if(comprehensions::resembles_for),
    row("for/list", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for*/list", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for/vector", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for*/vector", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for/hash", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for*/hash", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for/sum", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for*/sum", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for/product", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for*/product", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for/and", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for*/and", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for/or", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for*/or", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for/first", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for*/first", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for/last", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for*/last", FOR, 2, ANY, Expression(comprehensions::for_loop)).from(Racket),
    row("for/fold", FOR_FOLD, 3, ANY, Expression(comprehensions::for_fold)).from(Racket),
    row("for*/fold", FOR_FOLD, 3, ANY, Expression(comprehensions::for_fold)).from(Racket),
    row("require", "library ...", 0, ANY, Directive(modules::require)).from(Racket).only_if(libraries::are_requirements),
    row("#%require", "library ...", 0, ANY, Directive(modules::require)).from(Racket),
    row("provide", "name ...", 0, ANY, Directive(modules::provide)).from(Racket),
    row("#%provide", "name ...", 0, ANY, Directive(modules::provide)).from(Racket),
    row("module", "name language form ...", 2, ANY, Directive(modules::declare)).from(Racket),
    row("module*", "name #f form ...", 2, ANY, Directive(modules::declare)).from(Racket),
    row("module+", "name form ...", 1, ANY, Directive(modules::declare)).from(Racket),

    row("mu", LAMBDA, 2, ANY, Expression(procedures::mu)).from(Other),
    row("use", "library ...", 1, ANY, Directive(libraries::import)).from(Other).only_if(libraries::are_imports),
    row("use-modules", "(library name) ...", 1, ANY, Directive(libraries::import)).from(Other),
    row("require-extension", "library ...", 1, ANY, Directive(libraries::import)).from(Other),
    row("define-macro", "(name parameter ...) body ...", 2, ANY, Definition(macros::define_macro)).from(Other),
];

/// What a macro that is written with `syntax-case` means.
pub(in crate::expander) static LEFT_OUT_MACRO: Keyword = row(
    "syntax-case",
    "...",
    0,
    ANY,
    Expression(macros::left_out_macro),
);

pub(super) const fn row(
    name: &'static str,
    usage: &'static str,
    least: usize,
    most: usize,
    role: Role,
) -> Keyword {
    Keyword {
        name,
        usage,
        least,
        most,
        role,
        resembles: None,
        origin: Origin::Standard,
    }
}

impl Keyword {
    pub(super) const fn from(self, origin: Origin) -> Keyword {
        Keyword { origin, ..self }
    }

    const fn only_if(self, resembles: fn(&[Form]) -> bool) -> Keyword {
        Keyword {
            resembles: Some(resembles),
            ..self
        }
    }
}

fn any_parts(_: &[Form]) -> bool {
    true
}
