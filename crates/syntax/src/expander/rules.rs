//! `syntax-rules` macros: checked when they are defined, and applied on a budget.
//!
//! A use costs fuel for each piece that it matches or builds, and for as much as it makes
//! the form grow. So expansion ends, at the same point on every machine, and all later
//! work on its result is bounded too.

use super::Expander;
use super::form::{Form, Identifier};
use super::keywords::Use;
use super::pattern::{Matcher, Pattern, Variables};
use super::scope::Site;
use super::template::Template;
use crate::error::Result;
use crate::limits::{MACRO_FUEL, MAX_RULE_NESTING, for_want_of_memory};
use crate::{Dialect, Name, Span, SyntaxError};

pub(super) struct Rules {
    name: Name,
    pub site: Site,
    rules: Vec<Rule>,
}

struct Rule {
    pattern: Pattern,
    variables: usize,
    template: Template,
    written: Form,
}

/// The identifiers that are special in one macro's rules.
pub(super) struct Notation<'a> {
    expander: &'a Expander,
    ellipsis: Option<&'a Identifier>,
    literals: rustc_hash::FxHashSet<&'a Identifier>,
}

/// Matching or building stopped for want of fuel.
pub(super) struct Exhausted;

pub(super) struct Fuel(usize);

impl Fuel {
    pub fn spend(&mut self, amount: usize) -> std::result::Result<(), Exhausted> {
        self.0 = self.0.checked_sub(amount).ok_or(Exhausted)?;
        Ok(())
    }
}

/// Why a use has no expansion.
pub(super) enum Failure {
    Exhausted,
    NoRule,
    /// Variables under one ellipsis matched different numbers of forms.
    Lengths,
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Self {
        Failure::Exhausted
    }
}

impl Notation<'_> {
    pub fn is_literal(&self, identifier: &Identifier) -> bool {
        self.literals.contains(identifier)
    }

    /// MIT Scheme steps a variable by the outermost ellipses around it, and others by the innermost.
    pub fn steps_outermost(&self) -> bool {
        self.expander.dialect == Dialect::Mit
    }

    pub fn is_wildcard(&self, form: &Form) -> bool {
        self.expander.means(form, "_")
    }

    pub fn is_ellipsis(&self, form: &Form) -> bool {
        form.identifier().is_some_and(|identifier| {
            let chosen = self.ellipsis.map(|ellipsis| ellipsis == identifier);
            chosen.unwrap_or_else(|| self.expander.means(form, "..."))
                && !self.is_literal(identifier)
        })
    }

    fn rule(&self, pattern: &Form, template: &Form) -> Result<Rule> {
        let mut variables = Variables::default();
        Ok(Rule {
            written: pattern.clone(),
            pattern: Pattern::of_use(pattern, self, &mut variables)?,
            template: Template::new(template, self, &variables)?,
            variables: variables.len(),
        })
    }
}

impl Rules {
    /// `form` is the `syntax-rules`.
    pub fn new(expander: &Expander, name: &Name, form: &Use, site: Site) -> Result<Rules> {
        let ellipsis = form.parts[0].identifier();
        let Some((literals, rules)) = form.parts[usize::from(ellipsis.is_some())..].split_first()
        else {
            return Err(form.expected("a list of literals", &form.parts[0]));
        };
        let literals = form
            .list(literals, "a list of literals")?
            .iter()
            .map(|literal| form.name(literal));
        let notation = Notation {
            expander,
            ellipsis,
            literals: literals.collect::<Result<_>>()?,
        };
        let rules = rules.iter().map(|rule| match rule.list() {
            Some([pattern, template]) => notation.rule(pattern, template),
            _ => Err(form.expected("`(pattern template)`", rule)),
        });
        Ok(Rules {
            name: name.clone(),
            site,
            rules: rules.collect::<Result<_>>()?,
        })
    }

    /// A macro of one rule and no literals, defined in the innermost scope.
    pub fn single(
        expander: &Expander,
        name: &Name,
        pattern: &Form,
        template: &Form,
    ) -> Result<Rules> {
        let notation = Notation {
            expander,
            ellipsis: None,
            literals: Default::default(),
        };
        let rules = vec![notation.rule(pattern, template)?];
        Ok(Rules {
            name: name.clone(),
            site: expander.site(),
            rules,
        })
    }

    pub fn apply(&self, expander: &mut Expander, form: &Form) -> Result<Form> {
        let mut fuel = Fuel(expander.fuel);
        let expansion = self.expansion(expander, form, &mut fuel);
        (expander.fuel, expander.last_macro) = (fuel.0, Some(self.name.clone()));
        let expansion = expansion.map_err(|failure| self.explain(failure, expander, form))?;
        expansion
            .within_nesting_limit()
            .map_err(|error| error.with_hint(endless_hint(&self.name)))
    }

    fn expansion(
        &self,
        expander: &Expander,
        form: &Form,
        fuel: &mut Fuel,
    ) -> std::result::Result<Form, Failure> {
        for rule in &self.rules {
            let matcher = Matcher::new(expander, self.site, fuel, rule.variables)?;
            if let Some(matched) = matcher.run(&rule.pattern, form)? {
                let expansion = rule.template.fill(&matched, self.site, form.span, fuel)?;
                fuel.spend(expansion.size.saturating_sub(form.size) as usize)?;
                return Ok(expansion);
            }
        }
        Err(Failure::NoRule)
    }

    fn explain(&self, failure: Failure, expander: &Expander, form: &Form) -> SyntaxError {
        let name = &self.name;
        let (message, hint) = match failure {
            Failure::Exhausted => return expander.out_of_fuel(name, form.span),
            Failure::NoRule => {
                let patterns: Vec<String> = self
                    .rules
                    .iter()
                    .take(5)
                    .map(|rule| format!("`{}`", rule.written.brief()))
                    .collect();
                let patterns = if patterns.is_empty() {
                    "nothing".to_owned()
                } else {
                    patterns.join(" or ")
                };
                (
                    format!("no rule of the macro `{name}` matches `{}`", form.brief()),
                    format!("it takes {patterns}"),
                )
            }
            Failure::Lengths => (
                format!("the macro `{name}` repeats sequences of different lengths together"),
                "pattern variables under one `...` must match equally many forms".to_owned(),
            ),
        };
        SyntaxError::new(message, form.span).with_hint(hint)
    }
}

impl Expander {
    pub(super) fn out_of_fuel(&self, name: &str, span: Span) -> SyntaxError {
        let limit = self.first_fuel;
        let message =
            format!("macro expansion did not end within its limit of {limit} pieces of syntax");
        let error = SyntaxError::new(message, span).with_hint(endless_hint(name));
        if limit < MACRO_FUEL {
            for_want_of_memory(error)
        } else {
            error
        }
    }
}

pub(super) fn endless_hint(name: &str) -> String {
    format!(
        "the macro `{name}` may expand for ever; macros run before the program, so an `if` does not stop one"
    )
}

pub(super) fn check_nesting(depth: usize, form: &Form) -> Result<()> {
    if depth > MAX_RULE_NESTING {
        let message = format!(
            "a macro's rules, or macros that write macros, nest more than {MAX_RULE_NESTING} deep"
        );
        return Err(SyntaxError::new(message, form.span));
    }
    Ok(())
}
