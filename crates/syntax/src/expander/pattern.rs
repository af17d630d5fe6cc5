//! The left side of a macro's rule, and matching a form against it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Expander;
use super::form::{Form, FormKind, Identifier};
use super::rules::{Exhausted, Fuel, Notation, check_nesting};
use super::scope::Site;
use crate::error::Result;
use crate::{DatumKind, SyntaxError, descend};

pub(super) enum Pattern {
    Wildcard,
    Variable(usize),
    Literal(Identifier),
    Atom(DatumKind),
    Sequence(Box<Sequence>),
}

/// `(before repeated ... after . tail)`, or a vector.
#[derive(Default)]
pub(super) struct Sequence {
    vector: bool,
    before: Vec<Pattern>,
    /// With the variables that it holds.
    repeated: Option<(Pattern, Range<usize>)>,
    after: Vec<Pattern>,
    tail: Option<Pattern>,
}

/// Each pattern variable's number, and how many ellipses follow it.
pub(super) type Variables = FxHashMap<Identifier, (usize, usize)>;

pub(super) enum Matched {
    One(Form),
    Many(Vec<Matched>),
}

struct Compiler<'a> {
    notation: &'a Notation<'a>,
    variables: &'a mut Variables,
}

impl Pattern {
    /// The pattern of a whole use, whose first item is ignored.
    pub fn of_use(form: &Form, notation: &Notation, variables: &mut Variables) -> Result<Pattern> {
        let ([_, items @ ..], tail) = form.spine() else {
            return Err(SyntaxError::new(
                "a rule's pattern must be a list that starts with the macro's name or `_`",
                form.span,
            ));
        };
        let mut sequence = Compiler {
            notation,
            variables,
        }
        .sequence(items, tail, 0, 0)?;
        sequence.before.insert(0, Pattern::Wildcard);
        Ok(Pattern::Sequence(sequence.into()))
    }
}

impl Compiler<'_> {
    fn pattern(&mut self, form: &Form, ellipses: usize, depth: usize) -> Result<Pattern> {
        check_nesting(depth, form)?;
        let ((items, tail), vector) = match &form.kind {
            FormKind::Identifier(identifier) => return self.identifier(identifier, form, ellipses),
            FormKind::Atom(atom) => return Ok(Pattern::Atom(atom.clone())),
            FormKind::Vector(items) => ((&items[..], None), true),
            _ => (form.spine(), false),
        };
        let sequence = descend(|| self.sequence(items, tail, ellipses, depth + 1))?;
        Ok(Pattern::Sequence(Sequence { vector, ..sequence }.into()))
    }

    fn identifier(
        &mut self,
        identifier: &Identifier,
        form: &Form,
        ellipses: usize,
    ) -> Result<Pattern> {
        let (name, number) = (&identifier.name, self.variables.len());
        if self.notation.is_literal(identifier) {
            Ok(Pattern::Literal(identifier.clone()))
        } else if self.notation.is_ellipsis(form) {
            let message = format!("`{name}` must follow a pattern, and only once in each list");
            Err(SyntaxError::new(message, form.span))
        } else if self.notation.is_wildcard(form) {
            Ok(Pattern::Wildcard)
        } else if self
            .variables
            .insert(identifier.clone(), (number, ellipses))
            .is_some()
        {
            Err(SyntaxError::new(
                format!("the pattern variable `{name}` appears twice"),
                form.span,
            ))
        } else {
            Ok(Pattern::Variable(number))
        }
    }

    fn sequence(
        &mut self,
        items: &[Form],
        tail: Option<&Form>,
        ellipses: usize,
        depth: usize,
    ) -> Result<Sequence> {
        let mut sequence = Sequence::default();
        let mut items = items.iter().peekable();
        while let Some(item) = items.next() {
            if sequence.repeated.is_some() {
                sequence.after.push(self.pattern(item, ellipses, depth)?);
            } else if items
                .next_if(|next| self.notation.is_ellipsis(next))
                .is_some()
            {
                let first = self.variables.len();
                sequence.repeated = Some((
                    self.pattern(item, ellipses + 1, depth)?,
                    first..self.variables.len(),
                ));
            } else {
                sequence.before.push(self.pattern(item, ellipses, depth)?);
            }
        }
        sequence.tail = tail
            .map(|tail| self.pattern(tail, ellipses, depth))
            .transpose()?;
        Ok(sequence)
    }
}

type Outcome<T = bool> = std::result::Result<T, Exhausted>;

pub(super) struct Matcher<'a> {
    expander: &'a Expander,
    /// Where the macro's literals have their meaning.
    site: Site,
    fuel: &'a mut Fuel,
    matched: Vec<Matched>,
}

impl<'a> Matcher<'a> {
    pub fn new(
        expander: &'a Expander,
        site: Site,
        fuel: &'a mut Fuel,
        variables: usize,
    ) -> Outcome<Self> {
        fuel.spend(variables)?;
        let matched = (0..variables).map(|_| Matched::Many(Vec::new())).collect();
        Ok(Matcher {
            expander,
            site,
            fuel,
            matched,
        })
    }

    /// What each variable matched, if the form matches.
    pub fn run(mut self, pattern: &Pattern, form: &Form) -> Outcome<Option<Vec<Matched>>> {
        Ok(self.matches(pattern, form)?.then_some(self.matched))
    }

    fn matches(&mut self, pattern: &Pattern, form: &Form) -> Outcome {
        self.fuel.spend(1)?;
        Ok(match (pattern, &form.kind) {
            (Pattern::Wildcard, _) => true,
            (Pattern::Variable(number), _) => {
                self.matched[*number] = Matched::One(form.clone());
                true
            }
            (Pattern::Literal(literal), FormKind::Identifier(identifier)) => self
                .expander
                .meaning(identifier)
                .is(&self.expander.meaning_at(literal, self.site)),
            (Pattern::Atom(expected), FormKind::Atom(found)) => same_atom(expected, found),
            (Pattern::Sequence(sequence), FormKind::Vector(items)) if sequence.vector => {
                descend(|| self.sequence(sequence, (items, None), form))?
            }
            (Pattern::Sequence(sequence), _) if !sequence.vector => {
                descend(|| self.sequence(sequence, form.spine(), form))?
            }
            _ => false,
        })
    }

    fn sequence(
        &mut self,
        sequence: &Sequence,
        (items, end): (&[Form], Option<&Form>),
        form: &Form,
    ) -> Outcome {
        let Some(spare) = items
            .len()
            .checked_sub(sequence.before.len() + sequence.after.len())
        else {
            return Ok(false);
        };
        let repeats = if sequence.repeated.is_some() {
            spare
        } else {
            0
        };
        let (before, rest) = items.split_at(sequence.before.len());
        let (repeated, rest) = rest.split_at(repeats);
        let (after, rest) = rest.split_at(sequence.after.len());
        if sequence.tail.is_none() && !(rest.is_empty() && end.is_none()) {
            return Ok(false);
        }
        for (pattern, item) in sequence
            .before
            .iter()
            .zip(before)
            .chain(sequence.after.iter().zip(after))
        {
            if !self.matches(pattern, item)? {
                return Ok(false);
            }
        }
        if let Some((pattern, variables)) = &sequence.repeated
            && !self.repeated(pattern, variables.clone(), repeated)?
        {
            return Ok(false);
        }
        let Some(tail) = &sequence.tail else {
            return Ok(true);
        };
        self.fuel.spend(rest.len())?;
        self.matches(tail, &Form::joined(rest.to_vec(), end.cloned(), form.span))
    }

    fn repeated(&mut self, pattern: &Pattern, variables: Range<usize>, items: &[Form]) -> Outcome {
        self.fuel.spend(variables.len())?;
        let mut columns: Vec<Vec<Matched>> = variables.clone().map(|_| Vec::new()).collect();
        for item in items {
            if !self.matches(pattern, item)? {
                return Ok(false);
            }
            for (column, matched) in columns.iter_mut().zip(&mut self.matched[variables.clone()]) {
                column.push(std::mem::replace(matched, Matched::Many(Vec::new())));
            }
        }
        for (column, matched) in columns.into_iter().zip(&mut self.matched[variables]) {
            *matched = Matched::Many(column);
        }
        Ok(true)
    }
}

fn same_atom(a: &DatumKind, b: &DatumKind) -> bool {
    match (a, b) {
        (DatumKind::Boolean(a), DatumKind::Boolean(b)) => a == b,
        (DatumKind::Number(a), DatumKind::Number(b)) => a == b,
        (DatumKind::Character(a), DatumKind::Character(b)) => a == b,
        (DatumKind::String(a), DatumKind::String(b)) => a == b,
        (DatumKind::Marker(a), DatumKind::Marker(b)) => a == b,
        _ => false,
    }
}
