//! Core expressions as derived forms put them together.

use crate::{
    Call, Datum, DatumKind, Expr, ExprKind, Lambda, LambdaKind, Name, Number, Parameter, Span,
    Surface, Variable,
};

/// Every name that the expander may put in [`ExprKind::Library`].
///
/// Those without `%` are the library's procedures of that name. A `body` is a
/// [`LambdaKind::Body`] of no parameters.
pub const LIBRARY_NAMES: &[&str] = &[
    "*",
    "+",
    "=",
    "append",
    "call-with-values",
    "call/cc",
    "cons",
    "default-object?",
    "dynamic-wind",
    "eval",
    "interaction-environment",
    "list",
    "list->vector",
    "load",
    "member",
    "memv",
    "reverse",
    "values",
    "vector-ref",
    // (%amb body ...)
    "%amb",
    // (%any-stream value) and (%even value) check that it is a stream: Racket's, or SRFI 41's.
    "%any-stream",
    "%even",
    // (%absent? value), (%as-thunk promise), (%delayed expression), (%dropped expression) and
    // (%true-if-delayed expression) force nothing. They are Lazy Racket's, as is %with-handlers-lazily.
    "%absent?",
    "%as-thunk",
    "%delayed",
    "%dropped",
    "%true-if-delayed",
    "%with-handlers-lazily",
    "lazy:list->vector",
    // (%by-name (delay-force expression)) is a promise that remembers nothing.
    "%by-name",
    // (%check-form body), (%test name body), (%test-suite name before after body),
    // (%run-suites value) and (%make-check 'name count simple? procedure) are RackUnit's.
    "%check-form",
    "%make-check",
    "%run-suites",
    "%test",
    "%test-suite",
    // (%define-generic-syntax), for `(load-option 'sos)`.
    "%define-generic-syntax",
    // (%eager value) is a promise that has its value.
    "%eager",
    // (%for body sequence ...) goes through what `%sequence` gave, in step.
    "%for",
    // (%for-stream (lambda (rest element ...) ...) after sequence ...)
    "%for-stream",
    // (%guard body (lambda (raised reraise) ...)); `reraise` takes no arguments.
    "%guard",
    // (%keyword-procedure '(keyword ...) (lambda (body ...) procedure)), (%missing-keyword 'keyword),
    // and (%given-keywords procedure '(keyword ...) body ...), which takes the other operands.
    "%given-keywords",
    "%keyword-procedure",
    "%missing-keyword",
    // (%left-out "things") fails, saying that those things are left out.
    "%left-out",
    // (%make-record-type 'name '(field ...)), and then #t if the type is transparent.
    "%make-record-type",
    // (%match '(pattern ...) count value ... body ...) gives a vector of `count` values, or #f.
    "%match",
    // (%generator procedure), (%infinite-generator body) and (%in-generator body)
    "%generator",
    "%infinite-generator",
    "%in-generator",
    // (%no-clause-matches value ...) fails.
    "%no-clause-matches",
    // (%parameterize body parameter value ...)
    "%parameterize",
    // (%prefab-type 'name '(field ...))
    "%prefab-type",
    // (%print-values value) writes a value as the top level does.
    "%print-values",
    // (%record-accessor type 'name 'field)
    "%record-accessor",
    // (%record-constructor type 'name '(field ...))
    "%record-constructor",
    // (%record-modifier type 'name 'field)
    "%record-modifier",
    // (%record-predicate type 'name)
    "%record-predicate",
    // (%rename 'name) is (close-syntax 'name 'definition), for `er-macro-transformer`.
    "%rename",
    // (%require "path"). Given a ticket too, it then resumes
    // the form that waits, with the number of the file's module or with #f.
    "%require",
    // (%same-identifier? a b) compares two names, renamed or not.
    "%same-identifier?",
    // (%sequence sequence), for Racket's `for`.
    "%sequence",
    // (%placeholder) stands for a name of `shared`, until (%tie! placeholder value ...).
    "%placeholder",
    "%tie!",
    // (%stream (delay-force stream)), (%stream-pair promise stream) and (%no-stream) are even streams.
    "%stream",
    "%stream-pair",
    "%no-stream",
    // (%stream-match stream '(named? ...) open-ended?) gives a vector of the parts, or #f.
    "%stream-match",
    // (%stream-cons promise promise)
    "%stream-cons",
    // (%time body)
    "%time",
    // (%transformer number module 'expression) gives a macro's procedure.
    "%transformer",
    // (%values->hash backwards) takes a list of keys with their values.
    "%values->hash",
    // (%vector-of-length length fill backwards)
    "%vector-of-length",
    // (%with-exit (lambda (leave) ...)); `leave` takes no arguments, and is no call.
    "%with-exit",
    // (%with-handlers body predicate handler ...)
    "%with-handlers",
];

/// Builds the parts of an expansion, with the span of the form that the user wrote.
#[derive(Clone, Copy)]
pub(super) struct At(pub Span);

impl At {
    pub fn expr(self, kind: ExprKind) -> Expr {
        Expr {
            kind,
            span: self.0,
            surface: Surface::Other,
            id: Default::default(),
        }
    }

    pub fn unspecified(self) -> Expr {
        self.expr(ExprKind::Unspecified)
    }

    pub fn constant(self, kind: DatumKind) -> Expr {
        self.expr(ExprKind::Constant(Datum { kind, span: self.0 }))
    }

    pub fn boolean(self, value: bool) -> Expr {
        self.constant(DatumKind::Boolean(value))
    }

    pub fn integer(self, value: usize) -> Expr {
        self.constant(DatumKind::Number(Number::Integer(value.into()).into()))
    }

    pub fn string(self, text: &str) -> Expr {
        self.constant(DatumKind::String(text.into()))
    }

    pub fn symbol(self, name: &Name) -> Expr {
        self.constant(DatumKind::Symbol(name.clone()))
    }

    pub fn empty_list(self) -> Expr {
        self.constant(DatumKind::List([].into()))
    }

    pub fn local(self, variable: &Variable) -> Expr {
        self.expr(ExprKind::Local(variable.clone()))
    }

    pub fn set(self, target: Expr, value: Expr) -> Expr {
        self.expr(ExprKind::Set {
            target: target.into(),
            value: value.into(),
        })
    }

    pub fn initialize(self, variable: &Variable, value: Expr) -> Expr {
        self.expr(ExprKind::Initialize {
            variable: variable.clone(),
            value: value.into(),
        })
    }

    pub fn frame(self, variables: Vec<Variable>, steps: Vec<Expr>) -> Expr {
        let body = self.sequence(steps);
        if variables.is_empty() {
            return body;
        }
        self.expr(ExprKind::Frame {
            variables,
            body: body.into(),
        })
    }

    pub fn temporary(self, variable: Variable, value: Expr, body: Expr) -> Expr {
        self.expr(ExprKind::Temporary {
            variable,
            value: value.into(),
            body: body.into(),
        })
    }

    pub fn branch(self, test: Expr, consequent: Expr, alternative: Expr) -> Expr {
        self.expr(ExprKind::If {
            test: test.into(),
            consequent: consequent.into(),
            alternative: alternative.into(),
        })
    }

    pub fn or(self, first: Expr, second: Expr) -> Expr {
        self.expr(ExprKind::Or(first.into(), second.into()))
    }

    pub fn sequence(self, mut steps: Vec<Expr>) -> Expr {
        if steps.len() > 1 {
            return self.expr(ExprKind::Sequence(steps));
        }
        steps.pop().unwrap_or_else(|| self.unspecified())
    }

    pub fn call(self, operator: Expr, operands: Vec<Expr>) -> Expr {
        self.expr(ExprKind::Call(Call {
            operator: operator.into(),
            operands,
        }))
    }

    pub fn library(self, name: &'static str, operands: Vec<Expr>) -> Expr {
        debug_assert!(
            LIBRARY_NAMES.contains(&name),
            "{name} is not in LIBRARY_NAMES"
        );
        self.call(self.expr(ExprKind::Library(name)), operands)
    }

    pub fn lambda(self, kind: LambdaKind, parameters: Vec<Parameter>, body: Expr) -> Lambda {
        Lambda {
            kind,
            name: None,
            parameters,
            optional: 0,
            rest: None,
            body,
            span: self.0,
        }
    }

    /// Text for the library to run.
    pub fn body(self, variables: Vec<Variable>, body: Expr) -> Expr {
        let parameters = variables.into_iter().map(undeclared).collect();
        self.lambda(LambdaKind::Body, parameters, body).into()
    }

    /// Hands the values of `producer` to a `consumer` that is a body.
    pub fn receive(self, producer: Expr, consumer: Expr) -> Expr {
        self.library(
            "call-with-values",
            vec![self.body(Vec::new(), producer), consumer],
        )
    }
}

pub(super) fn undeclared(variable: Variable) -> Parameter {
    Parameter {
        span: variable.span,
        variable,
        declaration: None,
    }
}

impl From<Lambda> for Expr {
    fn from(lambda: Lambda) -> Expr {
        At(lambda.span).expr(ExprKind::Lambda(lambda.into()))
    }
}
