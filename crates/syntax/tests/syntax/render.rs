//! Data and core expressions as text, for tests to compare.
//!
//! A local variable is `x.1` if it is the first of that name to appear, and `x~1` if it is
//! also introduced. `#cons` is the library's `cons`, and `?` is the unspecified value.

use thunklab_syntax::{
    Datum, DatumKind, Expr, ExprKind, Lambda, LambdaKind, Number, Parameter, Variable,
};

pub fn datum(datum: &Datum) -> String {
    let each = |items: &[Datum]| items.iter().map(self::datum).collect::<Vec<_>>().join(" ");
    match &datum.kind {
        DatumKind::Boolean(value) => if *value { "#t" } else { "#f" }.to_owned(),
        DatumKind::Number(value) => number(value),
        DatumKind::Character(c) => format!("{c:?}"),
        DatumKind::String(text) => format!("{text:?}"),
        DatumKind::Symbol(name) => name.to_string(),
        DatumKind::List(items) => format!("({})", each(items)),
        DatumKind::Dotted(items, tail) => format!("({} . {})", each(items), self::datum(tail)),
        DatumKind::Vector(items) => format!("#({})", each(items)),
        DatumKind::Labelled(label, inner) => format!("#{label}={}", self::datum(inner)),
        DatumKind::Reference(label) => format!("#{label}#"),
        other => format!("{other:?}"),
    }
}

pub fn number(number: &Number) -> String {
    match number {
        Number::Integer(integer) => integer.to_string(),
        Number::Rational(ratio) => ratio.to_string(),
        Number::Real(real) => format!("{real:?}"),
    }
}

pub fn expr(expr: &Expr) -> String {
    Renderer(Vec::new()).expr(expr)
}

struct Renderer(Vec<Variable>);

impl Renderer {
    fn variable(&mut self, variable: &Variable) -> String {
        if self.0.iter().all(|seen| seen.id != variable.id) {
            self.0.push(variable.clone());
        }
        let earlier = self.0.iter().take_while(|seen| seen.id != variable.id);
        let place = earlier.filter(|seen| seen.name == variable.name).count() + 1;
        format!(
            "{}{}{place}",
            variable.name,
            if variable.introduced { '~' } else { '.' }
        )
    }

    fn form<'a>(&mut self, head: &str, parts: impl IntoIterator<Item = &'a Expr>) -> String {
        let parts = parts
            .into_iter()
            .map(|part| format!(" {}", self.expr(part)));
        format!("({head}{})", parts.collect::<String>())
    }

    fn binder(&mut self, head: &str, variable: &Variable, parts: &[&Expr]) -> String {
        let head = format!("{head} {}", self.variable(variable));
        self.form(&head, parts.iter().copied())
    }

    fn parameter(&mut self, parameter: &Parameter) -> String {
        let name = self.variable(&parameter.variable);
        match parameter.declaration {
            Some(declaration) => format!("({name} {})", declaration.name()),
            None => name,
        }
    }

    fn lambda(&mut self, lambda: &Lambda) -> String {
        let mut names: Vec<_> = lambda
            .parameters
            .iter()
            .map(|p| self.parameter(p))
            .collect();
        if lambda.optional > 0 {
            names.insert(names.len() - lambda.optional, "#!optional".into());
        }
        names.extend(
            lambda
                .rest
                .iter()
                .map(|rest| format!(". {}", self.parameter(rest))),
        );
        let kind = match lambda.kind {
            LambdaKind::Procedure => "lambda",
            LambdaKind::Let => "let",
            LambdaKind::Body => "body",
            LambdaKind::Mu => "mu",
        };
        let name = lambda
            .name
            .as_ref()
            .map_or(String::new(), |name| format!(":{name}"));
        self.form(
            &format!("{kind}{name} ({})", names.join(" ")),
            [&lambda.body],
        )
    }

    fn expr(&mut self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Constant(constant) => match constant.kind {
                DatumKind::Symbol(_) | DatumKind::List(_) | DatumKind::Dotted(..) => {
                    format!("'{}", datum(constant))
                }
                _ => datum(constant),
            },
            ExprKind::Unspecified => "?".into(),
            ExprKind::Local(variable) => self.variable(variable),
            ExprKind::Free(name) => name.to_string(),
            ExprKind::Library(name) => format!("#{name}"),
            ExprKind::Set { target, value } => self.form("set!", [&**target, value]),
            ExprKind::Define { name, value } => self.form(&format!("define {name}"), [&**value]),
            ExprKind::Frame { variables, body } => {
                let names: Vec<_> = variables.iter().map(|v| self.variable(v)).collect();
                self.form(&format!("frame ({})", names.join(" ")), [&**body])
            }
            ExprKind::Initialize { variable, value } => self.binder("init", variable, &[value]),
            ExprKind::If {
                test,
                consequent,
                alternative,
            } => self.form("if", [&**test, consequent, alternative]),
            ExprKind::Or(first, second) => self.form("or", [&**first, second]),
            ExprKind::Sequence(steps) => self.form("begin", steps),
            ExprKind::Temporary {
                variable,
                value,
                body,
            } => self.binder("temporary", variable, &[value, body]),
            ExprKind::Lambda(lambda) => self.lambda(lambda),
            ExprKind::CaseLambda(clauses) => {
                let clauses: Vec<_> = clauses.iter().map(|clause| self.lambda(clause)).collect();
                format!("(case-lambda {})", clauses.join(" "))
            }
            ExprKind::Call(call) => {
                let operator = self.expr(&call.operator);
                self.form(&operator, &call.operands)
            }
            ExprKind::NamedLet {
                variable,
                lambda,
                operands,
            } => {
                let head = format!("named {} {}", self.variable(variable), self.lambda(lambda));
                self.form(&head, operands)
            }
            ExprKind::Delay(delayed) => self.form("delay", [&**delayed]),
            ExprKind::DelayForce(delayed) => self.form("delay-force", [&**delayed]),
            ExprKind::ConsStream(first, rest) => self.form("cons-stream", [&**first, rest]),
        }
    }
}
