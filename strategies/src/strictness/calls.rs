//! The procedures of a program, the names that are known to mean them, and how they are called.

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_evaluator::study::{Expression, Lambda, Syntax, Variable, WholeProgram};
use thunklab_evaluator::{Definitions, Parameter, Passing, Scope, Sequence, Strategy};
use thunklab_syntax::descend;

pub(super) struct Calls<'a> {
    pub program: &'a WholeProgram<'a>,
    pub strategy: &'a dyn Strategy,
    pub procedures: Vec<Procedure<'a>>,
    /// The top-level forms, which may hold a `let`.
    pub forms: Vec<Expression<'a>>,
    numbers: FxHashMap<Lambda<'a>, usize>,
    /// The procedure that each defined variable holds, if it is defined once, and as one.
    definitions: FxHashMap<Variable, Option<usize>>,
    assigned: FxHashSet<Variable>,
    /// The variables that are spelled in each way, as far as the second.
    spellings: FxHashMap<String, Option<Variable>>,
    assigned_names: FxHashSet<String>,
    is_open: bool,
    /// A procedure may see its caller's variables.
    pub is_dynamic: bool,
    /// Any variable may be assigned through a parameter.
    passes_locations: bool,
    /// Some parameter is passed `eval-only`.
    only_evaluates: bool,
}

pub(super) struct Procedure<'a> {
    pub lambda: Lambda<'a>,
    pub parameters: Vec<(Variable, Parameter<'a>)>,
    /// It is applied on the spot, as that of a `let` is.
    pub is_applied: bool,
    /// Some call of it may leave its result unforced.
    pub is_unforced: bool,
    /// Those that it calls in tail position.
    tail_calls: Vec<usize>,
}

/// What becomes of an expression's result.
#[derive(Clone, Copy)]
enum Context {
    Forced,
    Unforced,
    /// It is that of this procedure.
    Tail(usize),
}

impl<'a> Calls<'a> {
    pub fn of(program: &'a WholeProgram<'a>, strategy: &'a dyn Strategy) -> Self {
        let mut calls = Self {
            program,
            strategy,
            procedures: Vec::new(),
            forms: program.forms().collect(),
            numbers: FxHashMap::default(),
            definitions: FxHashMap::default(),
            assigned: FxHashSet::default(),
            spellings: FxHashMap::default(),
            assigned_names: FxHashSet::default(),
            is_open: program.is_open(),
            is_dynamic: false,
            passes_locations: false,
            only_evaluates: false,
        };
        let mut has_run = false;
        for form in program.forms() {
            let is_procedure = matches!(form.syntax(), Syntax::Define(_, value)
                if matches!(value.syntax(), Syntax::Lambda(_)));
            has_run |= !is_procedure;
            calls.gather(form, has_run);
        }
        program
            .forms()
            .for_each(|form| calls.visit(form, Context::Forced));
        let mut pending: Vec<usize> = (0..calls.procedures.len()).collect();
        pending.retain(|&it| calls.procedures[it].is_unforced);
        while let Some(caller) = pending.pop() {
            for callee in std::mem::take(&mut calls.procedures[caller].tail_calls) {
                calls.procedures[callee].is_unforced = true;
                pending.push(callee);
            }
        }
        calls
    }

    /// `has_run` says whether any code may have run before this form's definitions.
    fn gather(&mut self, form: Expression<'a>, has_run: bool) {
        for expression in form.descendants() {
            match expression.syntax() {
                Syntax::Variable(variable) | Syntax::Case(variable, ..) => self.spell(variable),
                Syntax::Set(variable, _) => {
                    self.assigned_names.insert(variable.name().to_owned());
                    self.assigned.insert(variable);
                }
                Syntax::Define(variable, value) => {
                    // Code that has run may have called the library's procedure of that name.
                    let was_built_in = variable.is_global()
                        && has_run
                        && self.spellings.contains_key(variable.name())
                        && self.program.library_passing(variable.name(), 0).is_some();
                    let procedure = match value.syntax() {
                        Syntax::Lambda(lambda) if !was_built_in => Some(self.add(lambda)),
                        _ => None,
                    };
                    self.define(variable, procedure);
                }
                Syntax::NamedLet(variable, lambda, _) => {
                    let procedure = self.add(lambda);
                    self.define(variable, Some(procedure));
                }
                Syntax::Lambda(lambda) => _ = self.add(lambda),
                Syntax::CaseLambda(clauses) => clauses.into_iter().for_each(|it| _ = self.add(it)),
                _ => {}
            }
        }
    }

    fn spell(&mut self, variable: Variable) {
        let known = self.spellings.entry(variable.name().to_owned());
        let known = known.or_insert_with(|| Some(variable.clone()));
        known.take_if(|it| *it != variable);
    }

    fn define(&mut self, variable: Variable, procedure: Option<usize>) {
        self.spell(variable.clone());
        if self
            .definitions
            .insert(variable.clone(), procedure)
            .is_some()
        {
            self.assigned.insert(variable);
        }
    }

    fn add(&mut self, lambda: Lambda<'a>) -> usize {
        if let Some(&number) = self.numbers.get(&lambda) {
            return number;
        }
        let mut parameters = lambda.parameters();
        parameters.iter().for_each(|it| self.spell(it.0.clone()));
        lambda.rest().into_iter().for_each(|it| self.spell(it));
        parameters.retain(|_| lambda.is_procedure());
        self.is_dynamic |= lambda.is_mu() || self.strategy.scope_of(&lambda) != Scope::Lexical;
        for way in parameters.iter().map(|it| self.strategy.passing(&it.1)) {
            self.passes_locations |= way.takes_location();
            self.only_evaluates |= way == Passing::EvalOnly;
        }
        self.numbers.insert(lambda, self.procedures.len());
        self.procedures.push(Procedure {
            lambda,
            parameters,
            is_applied: false,
            is_unforced: false,
            tail_calls: Vec::new(),
        });
        self.procedures.len() - 1
    }

    pub fn number(&self, lambda: Lambda<'a>) -> usize {
        self.numbers[&lambda]
    }

    /// Whether a variable keeps its first value.
    pub fn is_followed(&self, variable: &Variable) -> bool {
        let by_name =
            self.is_dynamic && (self.is_open || self.assigned_names.contains(variable.name()));
        !self.passes_locations && !by_name && !self.assigned.contains(variable)
    }

    /// Whether a name means one variable wherever it is used, and no unseen code can change that.
    fn is_known(&self, variable: &Variable) -> bool {
        let is_alone = matches!(self.spellings.get(variable.name()), Some(Some(_)));
        self.is_followed(variable)
            && !(self.is_open && variable.is_global())
            && (is_alone || !self.is_dynamic)
    }

    /// The procedure that an operator is sure to give.
    pub fn callee(&self, operator: Expression<'a>) -> Option<usize> {
        match operator.syntax() {
            Syntax::Lambda(lambda) => Some(self.number(lambda)),
            Syntax::Variable(variable) => self.held_by(&variable),
            _ => None,
        }
    }

    fn held_by(&self, variable: &Variable) -> Option<usize> {
        self.definitions
            .get(variable)?
            .filter(|_| self.is_known(variable))
    }

    /// The name that an operator has, if it is sure to mean the library's procedure.
    pub fn built_in(&self, operator: Expression<'a>) -> Option<Variable> {
        let Syntax::Variable(variable) = operator.syntax() else {
            return None;
        };
        let is_own = self.definitions.contains_key(&variable);
        Some(variable).filter(|it| it.is_global() && !is_own && self.is_known(it))
    }

    fn called(&mut self, callee: usize, context: Context) {
        match context {
            Context::Forced => {}
            Context::Unforced => self.procedures[callee].is_unforced = true,
            Context::Tail(caller) => self.procedures[caller].tail_calls.push(callee),
        }
    }

    fn body(&mut self, lambda: Lambda<'a>, context: Context) {
        let procedure = self.number(lambda);
        self.called(procedure, context);
        self.visit(lambda.body(), Context::Tail(procedure));
    }

    /// A procedure that is held by a name. If that is not known, any code may call it.
    fn named_body(&mut self, name: &Variable, lambda: Lambda<'a>) {
        let is_known = self.held_by(name).is_some();
        self.body(
            lambda,
            if is_known {
                Context::Forced
            } else {
                Context::Unforced
            },
        );
    }

    /// The result of an operand is forced, whenever that is evaluated, unless it is passed `eval-only`.
    fn operands(&mut self, callee: Option<usize>, operands: &[Expression<'a>], is_built_in: bool) {
        let only_evaluates =
            |it: &(Variable, Parameter)| self.strategy.passing(&it.1) == Passing::EvalOnly;
        let is_unforced = match callee {
            Some(callee) => self.procedures[callee]
                .parameters
                .iter()
                .any(only_evaluates),
            None => !is_built_in && self.only_evaluates,
        };
        let context = if is_unforced {
            Context::Unforced
        } else {
            Context::Forced
        };
        operands.iter().for_each(|&it| self.visit(it, context));
    }

    fn visit(&mut self, expression: Expression<'a>, context: Context) {
        let unless = |is_forced: bool| {
            if is_forced {
                Context::Forced
            } else {
                Context::Unforced
            }
        };
        descend(|| match expression.syntax() {
            Syntax::Variable(variable) => {
                if let Some(procedure) = self.held_by(&variable) {
                    self.called(procedure, Context::Unforced);
                }
            }
            Syntax::Define(variable, value) => match value.syntax() {
                Syntax::Lambda(lambda) => self.named_body(&variable, lambda),
                _ => self.visit(
                    value,
                    unless(self.strategy.definitions() != Definitions::Strict),
                ),
            },
            Syntax::If(test, consequent, alternative) => {
                self.visit(test, Context::Forced);
                self.visit(consequent, context);
                self.visit(alternative, context);
            }
            Syntax::Or(first, second) | Syntax::Case(_, first, second) => {
                self.visit(first, Context::Forced);
                self.visit(second, context);
            }
            Syntax::Sequence(steps) => {
                let earlier = unless(self.strategy.sequence() == Sequence::Forced);
                for (at, &step) in steps.iter().enumerate() {
                    self.visit(
                        step,
                        if at + 1 == steps.len() {
                            context
                        } else {
                            earlier
                        },
                    );
                }
            }
            Syntax::Lambda(lambda) => self.body(lambda, Context::Unforced),
            Syntax::CaseLambda(clauses) => clauses
                .into_iter()
                .for_each(|it| self.body(it, Context::Unforced)),
            Syntax::NamedLet(variable, lambda, operands) => {
                self.named_body(&variable, lambda);
                self.called(self.number(lambda), context);
                self.operands(Some(self.number(lambda)), &operands, false);
            }
            Syntax::Call(operator, operands) => {
                let callee = self.callee(operator);
                match (operator.syntax(), callee) {
                    (Syntax::Lambda(lambda), Some(callee)) => {
                        self.procedures[callee].is_applied = true;
                        self.body(lambda, context);
                    }
                    (_, Some(callee)) => self.called(callee, context),
                    _ => self.visit(operator, Context::Forced),
                }
                let ways = (self.built_in(operator))
                    .and_then(|it| self.program.library_passing(it.name(), operands.len()));
                let is_built_in = ways.is_some_and(|ways| !ways.contains(&Passing::EvalOnly));
                match operator.syntax() {
                    Syntax::Library => operands
                        .iter()
                        .for_each(|&it| self.visit(it, Context::Unforced)),
                    _ => self.operands(callee, &operands, is_built_in),
                }
            }
            Syntax::Delay(_) | Syntax::ConsStream(..) => expression
                .children()
                .into_iter()
                .for_each(|it| self.visit(it, Context::Forced)),
            _ => expression
                .children()
                .into_iter()
                .for_each(|it| self.visit(it, Context::Unforced)),
        });
    }
}
