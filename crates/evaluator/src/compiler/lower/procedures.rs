//! Lowers `lambda` and `let`, asking the strategy how each parameter is passed.

use thunklab_syntax::{
    DatumKind, Declaration, Expr, ExprKind, Lambda, LambdaKind, Parameter, Variable,
};

use super::Lowerer;
use super::variables::var_of;
use crate::code::{BlockId, Tally};
use crate::compiler::tree::Let;
use crate::compiler::{Access, Block, BlockKind, Locations, NodeKind, Probe, Tree, VarId, forms};
use crate::library::Arity;
use crate::runtime::Origin;
use crate::value::Value;
use crate::{Binder, Demand, Detail, Effect, Order, Passing, Procedure};

/// The library procedures that a program calls in tail position, as R7RS asks of the first four.
/// With the others, a loop that tries again from a handler's clause takes no space.
const TAIL_CALLED: [&str; 7] = [
    "apply",
    "call/cc",
    "call-with-values",
    "eval",
    "lazy:apply",
    "%guard",
    "%with-handlers",
];

impl Lowerer<'_> {
    /// The block's closure is to capture the values of `constants`, which are some of the form's.
    pub fn form(&mut self, form: &Expr, demand: Option<Demand>, constants: &[&Expr]) -> BlockId {
        let uses: Vec<VarId> = constants.iter().map(|_| self.plain_var()).collect();
        let ids = constants.iter().map(|constant| constant.id());
        self.captured_constants = ids.zip(uses.iter().copied()).collect();
        self.span = form.span;
        let callers_env = self.compiler.rules.passes_env.then(|| self.plain_var());
        self.env = callers_env.map(|_| self.plain_var());
        let mut body = match demand {
            Some(_) if self.lazy_forms().is_some() => self.top_level(form, true),
            Some(demand) => self.forced(demand, form),
            None => self.lower(form),
        };
        if let Some(env) = self.env {
            // A form runs in the global environment, whoever evaluates it.
            let bindings = vec![(env, Passing::Value, self.immediate(Value::NIL))];
            body = self.node(NodeKind::Let(Let {
                bindings,
                counts_as_call: false,
                body,
            }));
        }
        let block = Block {
            kind: BlockKind::Body,
            name: None,
            span: Some(form.span),
            parameters: callers_env.into_iter().collect(),
            arity: Arity::exactly(0),
            signature: self.compiler.strict_signature,
            own: None,
            effect: None,
            extends_caller: false,
            is_dynamic: false,
            assignable: None,
            callback: None,
            uses: uses.into(),
            body,
        };
        self.compiler.add_block(self.runtime, block)
    }

    /// Past the last parameter, how surplus operands are passed.
    fn passing(&self, lambda: &Lambda, position: usize) -> Passing {
        let parameter = lambda.parameters.get(position);
        // In the library, a rest parameter is passed as the one before it, if that is as a field.
        let is_field = |it: &&Parameter| it.declaration == Some(Declaration::LazyMemo);
        let last = lambda.parameters.last().filter(is_field);
        let parameter = parameter.or(last.filter(|_| self.library.is_some()));
        let declaration = parameter.and_then(|parameter| parameter.declaration);
        if self.library.is_some() || lambda.kind == LambdaKind::Body {
            return match declaration {
                // Its multiple values may be thunks.
                _ if self.is_lazy_racket() => Passing::EvalOnly,
                _ if self.library.is_none() => Passing::Value,
                Some(Declaration::Lazy) => Passing::EvalOnly,
                Some(Declaration::LazyMemo) => self.compiler.rules.field_passing(),
                _ => Passing::Value,
            };
        }
        if parameter.is_none() && lambda.rest.is_some() && !self.compiler.rules.in_strict_module {
            return self.compiler.rules.field_passing();
        }
        self.compiler.rules.passing(self.asked(lambda, position))
    }

    fn asked(&self, lambda: &Lambda, position: usize) -> Passing {
        let compiler = &self.compiler;
        if compiler.rules.in_strict_module {
            return Passing::Value;
        }
        forms::passing(&*compiler.strategy, &compiler.sources, lambda, position)
    }

    fn has_parameter(&self, lambda: &Lambda, is_it: impl Fn(Passing) -> bool) -> bool {
        self.is_counted(lambda)
            && (0..lambda.parameters.len()).any(|position| is_it(self.asked(lambda, position)))
    }

    fn is_dynamic(&self, lambda: &Lambda) -> bool {
        let compiler = &self.compiler;
        self.library.is_none() && forms::is_dynamic(&*compiler.strategy, &compiler.sources, lambda)
    }

    fn is_mu_or_macro(&self, lambda: &Lambda) -> bool {
        lambda.kind == LambdaKind::Mu || self.has_parameter(lambda, |it| it == Passing::Text)
    }

    /// An error in the place of a procedure that the survey could not see coming.
    fn refusal(&mut self, lambda: &Lambda) -> Option<Tree> {
        let needs = self.compiler.rules.needs;
        let is_unforeseen = (!needs.callers && self.is_dynamic(lambda))
            || self.has_parameter(lambda, |it| {
                (it.takes_location() && needs.locations == Locations::None)
                    || (it == Passing::Text && !needs.macros)
            });
        is_unforeseen.then(|| self.access(Access::Unforeseen, &[]))
    }

    /// How many of its operands a call binds deeply.
    fn deeply_bound(&self, lambda: &Lambda) -> usize {
        let binds = self.compiler.rules.binds_deeply() && lambda.kind != LambdaKind::Let;
        lambda.parameters.len() * usize::from(binds && self.is_counted(lambda))
    }

    fn declare_parameters(&mut self, lambda: &Lambda) -> Vec<Binder> {
        let all = lambda.parameters.iter().chain(&lambda.rest).enumerate();
        all.map(|(position, parameter)| {
            let is_rest = position == lambda.parameters.len();
            let passing = if is_rest {
                Passing::Value
            } else {
                self.passing(lambda, position)
            };
            let mut binder = self.declare(&parameter.variable, Some(passing));
            if let Some(unstudied) = self
                .compiler
                .unstudied
                .as_deref()
                .filter(|_| self.is_counted(lambda) && !is_rest)
            {
                binder.is_inferred =
                    forms::passing(unstudied, &self.compiler.sources, lambda, position)
                        != self.asked(lambda, position);
            }
            if passing.copies_out() {
                let argument = self.plain_var();
                self.arguments.insert(var_of(&binder), argument);
            }
            if self.is_counted(lambda) && binder.is_tallied(self.compiler.rules.detail) {
                self.tally(&parameter.variable);
            }
            binder
        })
        .collect()
    }

    fn is_counted(&self, lambda: &Lambda) -> bool {
        self.library.is_none() && lambda.kind != LambdaKind::Body
    }

    fn body(&mut self, lambda: &Lambda, binders: &[Binder], escapes: bool) -> Tree {
        if !self.is_counted(lambda) && binders.is_empty() {
            return self.lower(&lambda.body);
        }
        let body = self.within(binders, escapes, |this| {
            let body = this.lower(&lambda.body);
            this.copying_out(binders, body)
        });
        if !self.is_counted(lambda) || self.compiler.rules.detail == Detail::Nothing {
            return body;
        }
        let procedure = Procedure {
            name: lambda.name.clone(),
            span: Some(lambda.span),
            is_let: lambda.kind == LambdaKind::Let,
            parameters: binders.to_vec(),
        };
        self.announced(procedure, binders, body)
    }

    /// `body`, after telling any observer of a call.
    pub(super) fn announced(
        &mut self,
        procedure: Procedure,
        binders: &[Binder],
        body: Tree,
    ) -> Tree {
        if self.compiler.rules.detail == Detail::Nothing {
            return body;
        }
        if self.compiler.rules.detail == Detail::Tallies {
            self.compiler.add_probe(Probe::Call(procedure));
            let delayed = binders.iter().filter(|it| !it.is_tallied(Detail::Tallies));
            let mut steps: Vec<Tree> = delayed.map(|it| self.argument_tally(it)).collect();
            if steps.is_empty() {
                return body;
            }
            steps.push(body);
            return self.node(NodeKind::Sequence(steps));
        }
        let arguments = binders
            .iter()
            .map(|binder| self.node(NodeKind::Local(self.argument(binder))))
            .collect();
        let probe = self.probe(Probe::Call(procedure), arguments);
        self.node(NodeKind::Sequence(vec![probe, body]))
    }

    fn argument_tally(&mut self, binder: &Binder) -> Tree {
        let what = Tally::Delayed {
            parameter: binder.id as u32,
        };
        let operand = self.node(NodeKind::Local(var_of(binder)));
        self.probe(Probe::Tally(what), vec![operand])
    }

    /// `own` is the variable that will hold it, if any.
    pub(super) fn lambda(
        &mut self,
        lambda: &Lambda,
        own: Option<&Variable>,
        exported: bool,
    ) -> Tree {
        let escapes =
            self.library.is_some() || self.is_dynamic(lambda) || self.is_mu_or_macro(lambda);
        self.closure(
            lambda,
            own,
            exported,
            escapes && lambda.kind != LambdaKind::Body,
        )
    }

    /// One that `escapes` may be called from where the variables around its text are out of sight.
    fn closure(
        &mut self,
        lambda: &Lambda,
        own: Option<&Variable>,
        exported: bool,
        escapes: bool,
    ) -> Tree {
        if let Some(refusal) = self.refusal(lambda) {
            return refusal;
        }
        let own = own.map(|variable| self.own_variable(variable));
        let is_outermost = self.level == 0;
        let outer_env = self.env;
        let env = self.compiler.rules.passes_env.then(|| self.plain_var());
        // Any other keeps the environment that it was made in.
        if exported || self.library.as_ref().map_or(escapes, |_| is_outermost) {
            self.env = env;
        }
        self.level += u32::from(escapes);
        let binders = self.declare_parameters(lambda);
        let body = self.body(lambda, &binders, escapes);
        let body = self.copying_in(&binders, body);
        self.level -= u32::from(escapes);
        self.env = outer_env;

        let fixed = lambda.parameters.len();
        let ways = binders[..fixed]
            .iter()
            .filter_map(|binder| binder.passing)
            .collect();
        let (further, bound) = (self.passing(lambda, fixed), self.deeply_bound(lambda));
        let arguments = binders.iter().map(|binder| self.argument(binder));
        let parameters: Vec<VarId> = env.into_iter().chain(arguments).collect();
        let uses = body
            .free
            .iter()
            .filter(|var| parameters.binary_search(var).is_err());
        let name = match &self.library {
            Some(name) if is_outermost || lambda.name.as_deref() != Some("continuation") => {
                Some(name.clone())
            }
            _ => lambda.name.clone(),
        };
        let block = Block {
            kind: match &self.library {
                Some(name) => BlockKind::Library {
                    counter: 0,
                    tail: TAIL_CALLED.contains(&&**name),
                },
                None if lambda.kind == LambdaKind::Body => BlockKind::Body,
                None => BlockKind::Procedure,
            },
            name,
            span: self.program_span(lambda.span),
            arity: Arity {
                least: fixed - lambda.optional,
                most: lambda.rest.is_none().then_some(fixed),
            },
            signature: self.compiler.signatures.number(ways, further, bound),
            own,
            extends_caller: self.is_mu_or_macro(lambda),
            is_dynamic: escapes,
            assignable: None,
            callback: None,
            effect: self
                .library
                .as_ref()
                .and_then(|_| declared_effect(&lambda.body)),
            uses: uses.copied().collect(),
            parameters,
            body,
        };
        let uses = block.uses.clone();
        let block = self.compiler.add_block(self.runtime, block);
        self.lambdas += 1;
        self.note_body(lambda, block);
        self.runtime.block_names[block.index()].origin = self.library.is_none().then(|| Origin {
            place: self.compiler.sources.place(lambda.span),
            number: self.lambdas,
        });
        self.node(NodeKind::Lambda(block, uses))
    }

    pub(super) fn applied_lambda(&mut self, lambda: &Lambda, operands: &[Expr]) -> Tree {
        if let Some(refusal) = self.refusal(lambda) {
            return refusal;
        }
        let rules = self.compiler.rules;
        // The body stands twice then, which must not multiply with each `let` around it.
        if self.has_parameter(lambda, |it| rules.passing(it).copies_out()) {
            let operands = self.operands(None, operands);
            let operator = self.closure(lambda, None, false, false);
            return self.call_node(operator, operands);
        }
        let binding_env = self.env.filter(|_| self.deeply_bound(lambda) > 0);
        let operand = |(position, expr)| {
            let (passing, operand) = (
                self.passing(lambda, position),
                self.operand(None, position, expr),
            );
            if passing.takes_location() {
                self.make_locatable(expr, &operand);
            }
            self.compiler.deeply_bound(operand, passing, binding_env)
        };
        let operands: Vec<Tree> = operands.iter().enumerate().map(operand).collect();
        let binders = self.declare_parameters(lambda);
        let binding = |(binder, operand): (&Binder, Tree)| {
            (
                var_of(binder),
                binder.passing.unwrap_or(Passing::Value),
                operand,
            )
        };
        let mut bindings: Vec<_> = binders.iter().zip(operands).map(binding).collect();
        if self.compiler.rules.order == Order::RightToLeft && self.library.is_none() {
            bindings.reverse();
        }
        let body = self.body(lambda, &binders, false);
        self.node(NodeKind::Let(Let {
            bindings,
            counts_as_call: self.is_counted(lambda),
            body,
        }))
    }

    pub(super) fn named_let(
        &mut self,
        label: &Variable,
        lambda: &Lambda,
        operands: Vec<Tree>,
    ) -> Tree {
        let binders = [self.declare(label, None)];
        let var = var_of(&binders[0]);
        let body = self.within(&binders, false, |this| {
            let procedure = this.lambda(lambda, Some(label), false);
            let definition = this.initialized(label, procedure);
            let operator = this.node(NodeKind::Local(var));
            let call = this.call_node(operator, operands);
            this.node(NodeKind::Sequence(vec![definition, call]))
        });
        self.node(NodeKind::Frame(vec![var], body))
    }
}

/// A library procedure declares its effect by beginning with a form such as `(%effect 'writes)`.
pub(super) fn declared_effect(body: &Expr) -> Option<Effect> {
    match &body.kind {
        ExprKind::Frame { body, .. } => declared_effect(body),
        ExprKind::Sequence(exprs) => declared_effect(exprs.first()?),
        ExprKind::Call(call) => match (&call.operator.kind, &call.operands.first()?.kind) {
            (ExprKind::Free(name), ExprKind::Constant(datum)) if &**name == "%effect" => {
                match &datum.kind {
                    DatumKind::Symbol(name) => Effect::named(name),
                    _ => None,
                }
            }
            _ => None,
        },
        _ => None,
    }
}
