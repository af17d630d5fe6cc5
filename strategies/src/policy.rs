//! The strategy that settings and rules make.

use std::fmt;
use std::sync::Arc;

use thunklab_evaluator::study::WholeProgram;
use thunklab_evaluator::{
    Constructors, Definitions, Memo, NamedStrategy, Operand, Order, Pairs, Parameter, Passing,
    Scope, Sequence, Strategy, Timing,
};

use crate::eagerness::Eagerness;
use crate::{Rule, Settings, StrategyError, Strictness};

/// An honoured declaration comes first, then the first rule that fits, then inferred strictness,
/// and then the `passing` setting.
#[derive(Clone, Default)]
pub struct Policy {
    pub settings: Settings,
    pub rules: Vec<Rule>,
    strictness: Option<Arc<Strictness>>,
}

impl Policy {
    /// `None` for a strategy that is written in Rust.
    pub fn of(strategy: &NamedStrategy) -> Option<Self> {
        let mut policy = Self::default();
        for assignment in strategy.settings()?.split('+').skip(1) {
            policy.assign(assignment).ok()?;
        }
        Some(policy)
    }

    /// Takes `setting=value`, or a rule, which then comes before the others.
    pub(crate) fn assign(&mut self, assignment: &str) -> Result<(), StrategyError> {
        match assignment.split_once('=') {
            Some((key, rule)) if key.trim() == "rule" => self.rules.insert(0, Rule::parse(rule)?),
            _ => self.settings.assign(assignment)?,
        }
        Ok(())
    }

    pub(crate) fn named(self, name: impl Into<String>) -> NamedStrategy {
        let (text, choices) = (self.to_string(), self.settings.choices());
        let is_uniform =
            choices.eagerness == Eagerness::None && !choices.strictness && self.rules.is_empty();
        NamedStrategy::new(name, self)
            .with_settings(text)
            .uniform(is_uniform)
    }

    /// Of what is delayed beside operands.
    fn memo(&self) -> Memo {
        match self.settings.choices().passing {
            Passing::Name => Memo::Name,
            _ => Memo::Need,
        }
    }
}

impl Strategy for Policy {
    fn passing(&self, parameter: &Parameter) -> Passing {
        let choices = self.settings.choices();
        if let Some(declaration) = parameter.declaration.filter(|_| choices.declarations) {
            return declaration.into();
        }
        let is_strict = || {
            self.strictness
                .as_ref()
                .is_some_and(|it| it.is_strict(parameter))
        };
        let passing = match self.rules.iter().find(|rule| rule.fits(parameter)) {
            Some(rule) => rule.passing,
            None if is_strict() => Passing::Value,
            None => choices.passing,
        };
        if parameter.is_let && passing.takes_location() {
            return Passing::Value;
        }
        passing
    }

    fn study(&self, program: &WholeProgram) -> Option<Arc<dyn Strategy>> {
        for rule in &self.rules {
            if !program.parameters().any(|parameter| rule.fits(&parameter)) {
                let own = if program.is_open() { "'s own text" } else { "" };
                program.note(format!(
                    "the rule for {} fits nothing in the program{own}",
                    rule.subject()
                ));
            }
        }
        self.settings.choices().strictness.then(|| -> Arc<dyn Strategy> {
            if program.is_open() {
                program.note("code may come from `eval`, `load` or the keyboard and redefine any name, so strictness is inferred through no call of a global");
            }
            let strictness = Some(Arc::new(Strictness::infer(program, self)));
            Arc::new(Self { strictness, ..self.clone() })
        })
    }

    fn timing(&self, operand: &Operand) -> Timing {
        self.settings.choices().eagerness.timing(operand.expression)
    }

    fn scope(&self) -> Scope {
        self.settings.choices().scope
    }

    fn pairs(&self) -> Pairs {
        match self.settings.choices().pairs || self.constructors() == Constructors::Lazy {
            true => Pairs::Lazy(self.memo()),
            false => Pairs::Strict,
        }
    }

    fn constructors(&self) -> Constructors {
        self.settings.choices().constructors
    }

    fn definitions(&self) -> Definitions {
        match self.settings.choices().definitions {
            true => Definitions::Lazy(self.memo()),
            false => Definitions::Strict,
        }
    }

    fn order(&self) -> Order {
        self.settings.choices().order
    }

    fn sequence(&self) -> Sequence {
        self.settings.choices().sequence
    }

    fn promises(&self) -> Memo {
        self.settings.choices().promises
    }
}

/// The text for `-s` that gives this strategy.
impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("applicative")?;
        (self.settings.changed()).try_for_each(|(name, value)| write!(f, "+{name}={value}"))?;
        (self.rules.iter().rev()).try_for_each(|rule| write!(f, "+rule={rule}"))
    }
}
