//! Random programs that compute numbers, with few names, much shadowing, and effects in operands.
//!
//! Each program uses a random part of the grammar. A difference that takes three constructs at once
//! turns up far sooner that way than when every program has a little of everything.

use thunklab_syntax::Declaration;

use super::random::Random;
use super::term::{Head, Name, Parameter, Term};

/// The keywords and primitives that programs use.
pub(super) const WORDS: [&str; 19] = [
    "define", "lambda", "let", "set!", "begin", "if", "delay", "force", "cons", "car", "cdr",
    "list", "display", "+", "-", "*", "<", "=", ">",
];

const VARIABLES: [&str; 6] = ["x", "y", "n", "a", "b", "c"];
const PROCEDURES: [&str; 3] = ["f", "g", "h"];

#[derive(Clone, Copy, PartialEq)]
enum Construct {
    Arithmetic,
    Conditional,
    Sequence,
    Call,
    Let,
    Applied,
    Closure,
    Pair,
    Promise,
}

/// What a name holds.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Number,
    /// With its number of parameters.
    Procedure(usize),
    Pair,
    Promise,
}

struct Grammar<'a> {
    random: &'a mut Random,
    /// A construct stands here more often to be chosen more often.
    constructs: Vec<Construct>,
    variables: Vec<Name>,
    procedures: Vec<Name>,
    most_parameters: usize,
    declares: bool,
    displays: bool,
    /// Some calls have an operand too many, which a strategy may pass in a way of its own.
    miscalls: bool,
    /// The innermost is last.
    scope: Vec<(Name, Sort)>,
}

/// `names` are used besides the usual ones.
pub(super) fn program(random: &mut Random, names: &[String]) -> Term {
    use Construct::*;
    let mut constructs = vec![Arithmetic, Sequence, Sequence];
    for construct in [
        Arithmetic,
        Conditional,
        Call,
        Call,
        Let,
        Applied,
        Closure,
        Pair,
        Promise,
    ] {
        let weight = random.pick(&[0, 0, 1, 2]);
        constructs.extend(std::iter::repeat_n(construct, weight));
    }
    let most_parameters = random.pick(&[1, 1, 1, 2, 2, 2, 3, VARIABLES.len()]);
    let usual = &VARIABLES[..most_parameters.max(2)];
    let mut variables: Vec<Name> = usual.iter().map(|&name| name.into()).collect();
    let mut procedures: Vec<Name> = PROCEDURES.map(Name::from).into();
    for name in names {
        let name = Name::from(name.as_str());
        variables.retain(|it| *it != name);
        procedures.retain(|it| *it != name);
        match random.one_in(2) {
            true => variables.push(name),
            false => procedures.insert(0, name),
        }
    }
    if variables.is_empty() || procedures.len() < PROCEDURES.len() {
        return program(random, &[]);
    }
    let mut grammar = Grammar {
        constructs,
        most_parameters: most_parameters.min(variables.len()),
        variables,
        procedures,
        declares: random.one_in(2),
        displays: random.one_in(10),
        miscalls: random.one_in(20),
        scope: Vec::new(),
        random,
    };
    grammar.forms()
}

fn word(word: &'static str, parts: impl IntoIterator<Item = Term>) -> Term {
    Head::Word(word).of(parts)
}

impl Grammar<'_> {
    fn forms(&mut self) -> Term {
        let global = self.random.pick(&self.variables);
        let mut forms = vec![Head::Define(global.clone()).of([self.constant()])];
        self.scope.push((global.clone(), Sort::Number));
        for index in 0..self.random.pick(&[0, 1, 1, 2]) {
            let (name, parameters) = (self.procedures[index].clone(), self.parameters(0));
            let body = self.within(&parameters, |this| this.number(2));
            self.scope
                .push((name.clone(), Sort::Procedure(parameters.len())));
            forms.push(Head::Procedure(name, parameters).of([body]));
        }
        if self.random.one_in(3) {
            let (name, sort, value) = self.holder(2);
            self.scope.push((name.clone(), sort));
            forms.push(Head::Define(name).of([value]));
        }
        let (value, global) = (self.number(3), Head::Variable(global).of([]));
        match self.random.below(8) {
            0..=2 => forms.push(value),
            3..=4 => forms.push(word("+", [value, global])),
            5..=6 => forms.push(word("list", [value, global])),
            _ => forms.extend([value, global]),
        }
        Head::Program.of(forms)
    }

    fn constant(&mut self) -> Term {
        Head::Number(1 + self.random.below(9)).of([])
    }

    fn parameters(&mut self, least: usize) -> Vec<Parameter> {
        let count = least.max(self.random.below(self.most_parameters + 1));
        let mut names = self.variables.clone();
        self.random.shuffle(&mut names);
        let parameter = |name| {
            let is_declared = self.declares && self.random.one_in(2);
            let declaration = is_declared.then(|| {
                self.random.pick(&[
                    Declaration::Strict,
                    Declaration::Lazy,
                    Declaration::LazyMemo,
                ])
            });
            Parameter { name, declaration }
        };
        names.into_iter().take(count).map(parameter).collect()
    }

    fn within(&mut self, parameters: &[Parameter], body: impl FnOnce(&mut Self) -> Term) -> Term {
        let outer = self.scope.len();
        let bound = parameters.iter().map(|it| (it.name.clone(), Sort::Number));
        self.scope.extend(bound);
        let body = body(self);
        self.scope.truncate(outer);
        body
    }

    /// A name in scope, of a sort that is wanted.
    fn name(&mut self, is_wanted: impl Fn(Sort) -> bool) -> Option<(Name, Sort)> {
        let mut visible: Vec<&(Name, Sort)> = Vec::new();
        for bound in self.scope.iter().rev() {
            if visible.iter().all(|inner| inner.0 != bound.0) {
                visible.push(bound);
            }
        }
        visible.retain(|(_, sort)| is_wanted(*sort));
        (!visible.is_empty()).then(|| self.random.pick(&visible).clone())
    }

    fn leaf(&mut self) -> Term {
        let is_flat = |sort| !matches!(sort, Sort::Procedure(1..));
        match self.name(is_flat).filter(|_| !self.random.one_in(5)) {
            Some((name, sort)) => self.use_of(name, sort, 0),
            None => self.constant(),
        }
    }

    /// The number that can be had from a name.
    fn use_of(&mut self, name: Name, sort: Sort, depth: usize) -> Term {
        let variable = Head::Variable(name.clone()).of([]);
        match sort {
            Sort::Number => variable,
            Sort::Pair => word(self.random.pick(&["car", "cdr"]), [variable]),
            Sort::Promise => word("force", [variable]),
            Sort::Procedure(arity) => {
                let surplus = usize::from(self.miscalls && self.random.one_in(2));
                Head::Call(name).of(self.operands(arity + surplus, depth))
            }
        }
    }

    fn operands(&mut self, count: usize, depth: usize) -> Vec<Term> {
        let operand = |_| match self.random.below(3) {
            0 => word("begin", [self.effect(0), self.leaf()]),
            _ => self.number(depth),
        };
        (0..count).map(operand).collect()
    }

    fn number(&mut self, depth: usize) -> Term {
        let Some(depth) = depth.checked_sub(1).filter(|_| !self.random.one_in(8)) else {
            return self.leaf();
        };
        match self.random.pick(&self.constructs) {
            Construct::Arithmetic => word(
                self.random.pick(&["+", "+", "-", "*"]),
                self.operands(2, depth),
            ),
            Construct::Conditional => {
                let test = word(self.random.pick(&["<", "=", ">"]), self.operands(2, 0));
                word("if", [test, self.number(depth), self.number(depth)])
            }
            Construct::Sequence => {
                let first = match self.random.one_in(2) {
                    true => self.number(depth),
                    false => self.effect(depth),
                };
                word("begin", [first, self.number(depth)])
            }
            Construct::Call => match self.name(|sort| matches!(sort, Sort::Procedure(_))) {
                Some((name, sort)) => self.use_of(name, sort, depth),
                None => self.binding(Head::Let, depth),
            },
            Construct::Let => self.binding(Head::Let, depth),
            Construct::Applied => self.binding(Head::Applied, depth),
            Construct::Pair if self.random.one_in(2) => {
                let pair = word("cons", self.operands(2, depth));
                word(self.random.pick(&["car", "cdr"]), [pair])
            }
            construct => {
                let (name, sort, value) = self.holder_of(construct, depth);
                self.scope.push((name.clone(), sort));
                let body = match self.random.below(4) {
                    0 => self.number(depth + 1),
                    3 => word("+", [(); 2].map(|()| self.use_of(name.clone(), sort, 0))),
                    1 => word(
                        "+",
                        [self.use_of(name.clone(), sort, 0), self.number(depth)],
                    ),
                    _ => word(
                        "begin",
                        [self.number(depth), self.use_of(name.clone(), sort, 0)],
                    ),
                };
                self.scope.pop();
                let declaration = None;
                Head::Let(vec![Parameter { name, declaration }]).of([value, body])
            }
        }
    }

    fn binding(&mut self, head: fn(Vec<Parameter>) -> Head, depth: usize) -> Term {
        let parameters = self.parameters(1);
        let mut parts = self.operands(parameters.len(), depth);
        parts.push(self.within(&parameters, |this| this.number(depth)));
        head(parameters).of(parts)
    }

    fn effect(&mut self, depth: usize) -> Term {
        let target = self.name(|sort| sort == Sort::Number);
        let Some((name, _)) = target.filter(|_| !(self.displays && self.random.one_in(2))) else {
            return word("display", [self.leaf()]);
        };
        let value = match self.random.below(3) {
            0 => self.number(depth),
            _ => {
                let operands = [Head::Variable(name.clone()).of([]), self.constant()];
                word(self.random.pick(&["+", "*"]), operands)
            }
        };
        Head::Set(name).of([value])
    }

    fn holder(&mut self, depth: usize) -> (Name, Sort, Term) {
        let construct = self.random.pick(&self.constructs);
        self.holder_of(construct, depth)
    }

    /// A value to be used later, with a name for it.
    fn holder_of(&mut self, construct: Construct, depth: usize) -> (Name, Sort, Term) {
        match construct {
            Construct::Pair => (
                "p".into(),
                Sort::Pair,
                word("cons", self.operands(2, depth)),
            ),
            Construct::Promise => {
                let promise = word("delay", self.operands(1, depth));
                ("later".into(), Sort::Promise, promise)
            }
            Construct::Closure => {
                let parameters = self.parameters(0);
                let body = self.within(&parameters, |this| this.number(depth));
                let sort = Sort::Procedure(parameters.len());
                (
                    self.procedures[2].clone(),
                    sort,
                    Head::Lambda(parameters).of([body]),
                )
            }
            _ => ("w".into(), Sort::Number, self.number(depth)),
        }
    }
}
