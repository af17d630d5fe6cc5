//! Random programs in the form of an exercise: globals, procedures, a call, and a look at the globals.

use super::feature::Feature;
use super::plan::{DEPTH, PASSED, Plan, Role, Signature, Sort};
use super::random::Random;
use super::term::{Head, Name, Term, number, variable, word};

/// The keywords and primitives that programs use.
pub(super) const WORDS: [&str; 25] = [
    "define",
    "lambda",
    "let",
    "set!",
    "begin",
    "if",
    "when",
    "delay",
    "force",
    "cons",
    "car",
    "cdr",
    "set-car!",
    "set-cdr!",
    "list",
    "vector",
    "vector-ref",
    "vector-set!",
    "display",
    "+",
    "-",
    "*",
    "<",
    "=",
    ">",
];

const CONSTANTS: [usize; 10] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
/// Of a vector or a list.
const LENGTH: usize = 4;

struct Grammar<'a> {
    random: &'a mut Random,
    plan: &'a Plan,
    /// The innermost is last.
    scope: Vec<(Name, Sort)>,
    /// Dealt as from a pack, so that a wrong way seldom leads to the right number.
    constants: Vec<usize>,
}

/// All programs of one plan have the same definitions in the same places.
pub(super) fn program(random: &mut Random, plan: &Plan) -> Term {
    let mut grammar = Grammar {
        random,
        plan,
        scope: Vec::new(),
        constants: Vec::new(),
    };
    let mut forms = Vec::new();
    for (name, sort) in &plan.globals {
        forms.push(grammar.definition(name, sort));
        grammar.scope.push((name.clone(), sort.clone()));
    }
    forms.extend(grammar.ending());
    Head::Program.of(forms)
}

fn is_number(sort: &Sort) -> bool {
    matches!(sort, Sort::Number | Sort::Index)
}

impl Grammar<'_> {
    /// Whether to use a feature of the plan here.
    fn uses(&mut self, feature: Feature, odds: usize) -> bool {
        self.plan.has(feature) && self.random.one_in(odds)
    }

    fn constant(&mut self) -> Term {
        if self.constants.is_empty() {
            self.constants = CONSTANTS.into();
            self.random.shuffle(&mut self.constants);
        }
        number(self.constants.pop().unwrap_or(1))
    }

    /// A name in scope, of a sort that is wanted.
    fn name(&mut self, is_wanted: impl Fn(&Sort) -> bool) -> Option<(Name, Sort)> {
        let mut visible: Vec<&(Name, Sort)> = Vec::new();
        for bound in self.scope.iter().rev() {
            if visible.iter().all(|inner| inner.0 != bound.0) {
                visible.push(bound);
            }
        }
        visible.retain(|(_, sort)| is_wanted(sort));
        (!visible.is_empty()).then(|| self.random.pick(&visible).clone())
    }

    fn variable(&mut self, is_wanted: impl Fn(&Sort) -> bool) -> Option<Term> {
        self.name(is_wanted).map(|(name, _)| variable(&name))
    }

    fn procedure(&mut self, is_wanted: impl Fn(&Signature) -> bool) -> Option<(Name, Signature)> {
        match self.name(|sort| matches!(sort, Sort::Procedure(it) if is_wanted(it)))? {
            (name, Sort::Procedure(signature)) => Some((name, signature)),
            _ => None,
        }
    }

    fn within<T>(&mut self, bound: Vec<(Name, Sort)>, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        self.scope.extend(bound);
        let body = body(self);
        self.scope.truncate(outer);
        body
    }

    fn definition(&mut self, name: &Name, sort: &Sort) -> Term {
        let value = match sort {
            Sort::Number | Sort::Depth => self.constant(),
            Sort::Index => number(self.random.below(2)),
            Sort::Vector if self.plan.has(Feature::Element) => {
                word("vector", [(); LENGTH].map(|()| self.field()))
            }
            Sort::Vector => word("vector", [(); LENGTH].map(|()| self.constant())),
            Sort::List => word("list", [(); LENGTH].map(|()| self.field())),
            Sort::Pair => word("cons", [(); 2].map(|()| self.field())),
            Sort::Promise => word("delay", [self.operand(1)]),
            Sort::Procedure(it) if it.role == Role::Made => {
                let maker = self.procedure(|it| it.role == Role::Maker);
                maker.map_or(number(0), |(name, it)| self.call(&name, &it, 1))
            }
            Sort::Procedure(it) => {
                let body = self.within(bound(it), |this| this.body(name, it));
                let parameters = it.parameters.iter().map(|it| it.0.clone());
                return Head::Procedure(name.clone(), parameters.collect()).of(body);
            }
        };
        Head::Define(name.clone()).of([value])
    }

    fn field(&mut self) -> Term {
        match self.random.one_in(3) {
            true => self.operand(1),
            false => self.constant(),
        }
    }

    fn body(&mut self, name: &Name, signature: &Signature) -> Vec<Term> {
        match signature.role {
            Role::Counter => {
                let (name, sort) = self.name(is_number).unwrap_or(("x".into(), Sort::Number));
                let place = variable(&name);
                let value = match sort == Sort::Index || self.random.one_in(2) {
                    true => word("+", [place.clone(), number(1)]),
                    false => self.step(place.clone()),
                };
                vec![Head::Set.of([place.clone(), value]), place]
            }
            Role::Echo => {
                let operand = variable(&signature.parameters[0].0.name);
                vec![word("display", [operand.clone()]), operand]
            }
            Role::Function | Role::Made => vec![self.expression(1)],
            Role::Maker => {
                let made = self.plan.globals.iter().find_map(|(_, sort)| match sort {
                    Sort::Procedure(it) if it.role == Role::Made => Some(it),
                    _ => None,
                });
                vec![self.lambda(made.unwrap_or(signature))]
            }
            Role::Helper => self.block(signature.gives_value, 2, true),
            Role::Main if self.plan.has(Feature::Recursion) => self.recursion(name, signature),
            Role::Main if self.plan.has(Feature::Overwrite) => {
                let mut body = Vec::new();
                for (parameter, _) in signature
                    .parameters
                    .iter()
                    .filter(|it| it.1 == Sort::Number)
                {
                    if !self.random.one_in(3) {
                        body.push(Head::Set.of([variable(&parameter.name), self.constant()]));
                    }
                }
                body.extend(self.block(signature.gives_value, 2, true));
                body
            }
            Role::Main => self.block(signature.gives_value, 4, true),
        }
    }

    fn lambda(&mut self, signature: &Signature) -> Term {
        let body = self.within(bound(signature), |this| {
            let statements = usize::from(this.random.one_in(3));
            let mut body: Vec<Term> = (0..statements).map(|_| this.assignment()).collect();
            body.push(this.expression(1));
            body
        });
        let parameters = signature.parameters.iter().map(|it| it.0.clone());
        Head::Lambda(parameters.collect()).of(body)
    }

    /// Up to `most` statements, and a value if one is wanted.
    fn block(&mut self, gives_value: bool, most: usize, may_bind: bool) -> Vec<Term> {
        if may_bind && self.uses(Feature::Local, 1) && !self.random.one_in(4) {
            let mut before: Vec<Term> = self
                .random
                .one_in(3)
                .then(|| self.statement())
                .into_iter()
                .collect();
            before.push(self.binding(Feature::Local, |this| this.block(gives_value, most, false)));
            return before;
        }
        let count = 1 + self.random.below(most + usize::from(gives_value));
        let mut forms: Vec<Term> = (usize::from(gives_value)..count)
            .map(|_| self.statement())
            .collect();
        forms.extend(gives_value.then(|| self.expression(2)));
        forms
    }

    /// A `let`, as a `Local` or as a `Block`.
    fn binding(&mut self, kind: Feature, body: impl FnOnce(&mut Self) -> Vec<Term>) -> Term {
        let hidden = self.uses(Feature::Shadow, 1) || self.random.one_in(4);
        let hidden = self
            .plan
            .globals
            .iter()
            .filter(|it| hidden && is_number(&it.1));
        let hidden: Vec<(Name, Sort)> = hidden.cloned().collect();
        let (name, sort) = match hidden.is_empty() {
            true if kind == Feature::Block => ("z".into(), Sort::Number),
            true => ("t".into(), Sort::Number),
            false => self.random.pick(&hidden),
        };
        // Outside a procedure it only declares a variable. Whether `let` delays is not the question.
        let is_outermost = kind == Feature::Block;
        let value = match sort {
            Sort::Index if is_outermost => number(self.random.below(2)),
            Sort::Index => self.index(),
            _ if is_outermost || self.random.one_in(2) => self.constant(),
            _ => self.atom(),
        };
        let body = self.within(vec![(name.clone(), sort)], body);
        Head::Let(name).of([value].into_iter().chain(body))
    }

    fn recursion(&mut self, name: &Name, signature: &Signature) -> Vec<Term> {
        let depth = variable(&DEPTH.into());
        let operands = signature
            .parameters
            .iter()
            .map(|(parameter, sort)| match sort {
                Sort::Depth => word("-", [depth.clone(), number(1)]),
                Sort::Number if self.random.one_in(2) => self.operand(1),
                _ => variable(&parameter.name),
            });
        let again = Head::Call(name.clone()).of(operands.collect::<Vec<_>>());
        let mut body = self.block(false, 2, false);
        if !signature.gives_value {
            body.insert(self.random.below(body.len() + 1), again);
            return vec![word(
                "when",
                [word(">", [depth, number(0)])].into_iter().chain(body),
            )];
        }
        body.truncate(self.random.below(3));
        let again = match self.random.one_in(2) {
            true => word("+", [self.atom(), again]),
            false => again,
        };
        body.push(word(
            "if",
            [word("=", [depth, number(0)]), self.atom(), again],
        ));
        body
    }

    fn statement(&mut self) -> Term {
        if self.uses(Feature::Output, 3) {
            let shown = match self.random.one_in(2) {
                true => word("list", [self.place(), self.place()]),
                false => self.place(),
            };
            return word("display", [shown]);
        }
        if self.uses(Feature::Mention, 3) {
            return self.place();
        }
        if self.uses(Feature::Conditional, 3) {
            return word("if", [self.test(), self.assignment(), self.assignment()]);
        }
        if self.uses(Feature::List, 3)
            && let Some(items) = self.variable(|it| *it == Sort::List)
        {
            return Head::Set.of([items.clone(), word("cdr", [items])]);
        }
        if self.random.one_in(3)
            && let Some((name, it)) = self.procedure(|it| !it.gives_value)
        {
            return self.call(&name, &it, 1);
        }
        self.assignment()
    }

    fn assignment(&mut self) -> Term {
        if self.uses(Feature::Vector, 3)
            && let Some(index) = self.variable(|it| *it == Sort::Index)
        {
            let value = match self.random.one_in(2) {
                true => word("+", [index.clone(), number(1)]),
                false => number(self.random.below(LENGTH)),
            };
            return Head::Set.of([index, value]);
        }
        let place = self.place();
        let value = match self.random.below(5) {
            0 => self.constant(),
            1 => self.expression(1),
            2 => word("+", [place.clone(), self.atom()]),
            _ => self.step(place.clone()),
        };
        Head::Set.of([place, value])
    }

    /// One factor is always a constant, so that no loop makes a huge number.
    fn step(&mut self, from: Term) -> Term {
        match self.random.below(6) {
            0..=1 => word("*", [from, number(self.random.pick(&[2, 2, 3, 10]))]),
            2 => word("+", [from, number(1)]),
            3 => word("-", [from, number(1 + self.random.below(2))]),
            _ => word("+", [from, self.constant()]),
        }
    }

    fn test(&mut self) -> Term {
        word(
            self.random.pick(&["<", "=", ">"]),
            [self.place(), self.atom()],
        )
    }

    fn index(&mut self) -> Term {
        let index = self.variable(|it| *it == Sort::Index);
        (index.filter(|_| !self.random.one_in(5))).unwrap_or_else(|| number(self.random.below(2)))
    }

    /// Something that holds a number, and can be assigned.
    fn place(&mut self) -> Term {
        let is_wanted =
            |sort: &Sort| matches!(sort, Sort::Number | Sort::Vector | Sort::List | Sort::Pair);
        let (name, sort) = self.name(is_wanted).unwrap_or(("i".into(), Sort::Index));
        let name = variable(&name);
        match sort {
            Sort::Vector => word("vector-ref", [name, self.index()]),
            Sort::List => word("car", [name]),
            Sort::Pair => word(self.random.pick(&["car", "cdr"]), [name]),
            _ => name,
        }
    }

    fn atom(&mut self) -> Term {
        if self.uses(Feature::Promise, 3)
            && let Some(promise) = self.variable(|it| *it == Sort::Promise)
        {
            return word("force", [promise]);
        }
        match self.random.below(8) {
            0 => self.constant(),
            1 => self.variable(is_number).unwrap_or_else(|| self.constant()),
            _ => self.place(),
        }
    }

    fn expression(&mut self, depth: usize) -> Term {
        let Some(depth) = depth.checked_sub(1) else {
            return self.atom();
        };
        if self.random.one_in(2)
            && let Some(call) = self.value_call(depth)
        {
            return match self.random.one_in(3) {
                true => word("+", [self.atom(), call]),
                false => call,
            };
        }
        if self.uses(Feature::Conditional, 3) {
            return word("if", [self.test(), self.atom(), self.atom()]);
        }
        let first = self.expression(depth);
        match self.random.below(6) {
            0 => first,
            1 => self.step(first),
            2 => word("-", [first, self.atom()]),
            _ => word("+", [first, self.expression(depth)]),
        }
    }

    fn value_call(&mut self, depth: usize) -> Option<Term> {
        // A procedure that was passed is there to be called.
        if let Some((name, Sort::Procedure(passed))) =
            self.scope.iter().find(|it| &*it.0 == PASSED).cloned()
            && self.random.one_in(2)
        {
            return Some(self.call(&name, &passed, depth));
        }
        let is_wanted =
            |it: &Signature| it.gives_value && !matches!(it.role, Role::Maker | Role::Main);
        let (name, signature) = self.procedure(is_wanted)?;
        Some(self.call(&name, &signature, depth))
    }

    fn operand(&mut self, depth: usize) -> Term {
        if depth > 0
            && self.random.one_in(3)
            && let Some(call) = self.value_call(depth - 1)
        {
            return call;
        }
        if self.uses(Feature::Formula, 2) || self.random.one_in(6) {
            let first = self.place();
            return match self.random.one_in(2) {
                true => word("+", [first, self.place()]),
                false => self.step(first),
            };
        }
        self.atom()
    }

    fn call(&mut self, name: &Name, signature: &Signature, depth: usize) -> Term {
        let mut operands: Vec<Term> = Vec::new();
        for (_, sort) in &signature.parameters {
            let operand = match sort {
                Sort::Index => self.index(),
                Sort::Depth => number(2 + self.random.below(2)),
                Sort::Procedure(wanted) => self.passed(wanted),
                _ if !operands.is_empty() && self.uses(Feature::Alias, 2) => {
                    self.random.pick(&operands)
                }
                _ => self.operand(depth),
            };
            operands.push(operand);
        }
        if self.uses(Feature::Surplus, 2) {
            operands.push(self.operand(depth));
        }
        Head::Call(name.clone()).of(operands)
    }

    fn passed(&mut self, wanted: &Signature) -> Term {
        let fits = |it: &Signature| {
            matches!(it.role, Role::Function | Role::Made | Role::Counter)
                && it.parameters.len() == wanted.parameters.len()
        };
        match self.procedure(fits).filter(|_| !self.random.one_in(4)) {
            Some((name, _)) => variable(&name),
            None => self.lambda(wanted),
        }
    }

    /// The calls of the main procedure, and what is looked at afterwards.
    fn ending(&mut self) -> Vec<Term> {
        match self.plan.has(Feature::Block) {
            true => vec![self.binding(Feature::Block, Self::calls)],
            false => self.calls(),
        }
    }

    fn calls(&mut self) -> Vec<Term> {
        let (mut forms, mut shown) = (Vec::new(), Vec::new());
        for _ in 0..self.plan.calls {
            if let Some((name, main)) = self.procedure(|it| it.role == Role::Main) {
                let call = self.call(&name, &main, 1);
                if main.gives_value {
                    &mut shown
                } else {
                    &mut forms
                }
                .push(call);
            }
        }
        let is_in_list = self.plan.has(Feature::Block) || self.random.one_in(2);
        if !is_in_list {
            forms.append(&mut shown);
        }
        for (name, sort) in &self.scope {
            let is_data = matches!(sort, Sort::Vector | Sort::List | Sort::Pair);
            if (is_data || is_number(sort)) && !shown.contains(&variable(name)) {
                shown.push(variable(name));
            }
        }
        forms.push(word("list", shown));
        forms
    }
}

fn bound(signature: &Signature) -> Vec<(Name, Sort)> {
    let parameters = signature.parameters.iter();
    parameters
        .map(|(it, sort)| (it.name.clone(), sort.clone()))
        .collect()
}
