//! The right side of a macro's rule, and filling it in.
//!
//! What was matched sits in numbered slots: first the pattern's variables, then one
//! for each element that an ellipsis is going through.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::form::{Alias, Form, FormKind, Identifier};
use super::pattern::{Matched, Variables};
use super::rules::{Failure, Fuel, Notation, check_nesting};
use super::scope::Site;
use crate::error::Result;
use crate::{Span, SyntaxError, descend};

pub(super) struct Template {
    root: Node,
    slots: usize,
}

enum Node {
    Slot(usize),
    Identifier(Identifier),
    Atom(Form),
    Sequence {
        vector: bool,
        elements: Vec<Element>,
        tail: Option<Box<Node>>,
    },
}

struct Element {
    node: Node,
    /// One for each ellipsis that follows it, the outermost first.
    repeats: Vec<Repeat>,
}

/// The slots that an ellipsis goes through, each with the slot for its current element.
type Repeat = Vec<(usize, usize)>;

struct Compiler<'a> {
    notation: &'a Notation<'a>,
    variables: &'a Variables,
    /// The ellipses around the current place, the outermost first.
    repeats: Vec<Repeat>,
    slots: usize,
    /// Inside `(... template)`, where an ellipsis stands for itself.
    escaped: bool,
}

struct Filler<'a> {
    slots: Vec<&'a Matched>,
    /// This use's mark, for each mark that the template's identifiers have already.
    aliases: FxHashMap<Option<*const Alias>, Rc<Alias>>,
    site: Site,
    span: Span,
    fuel: &'a mut Fuel,
}

type Filled<T> = std::result::Result<T, Failure>;

impl Template {
    pub fn new(form: &Form, notation: &Notation, variables: &Variables) -> Result<Template> {
        let mut compiler = Compiler {
            notation,
            variables,
            repeats: Vec::new(),
            slots: variables.len(),
            escaped: false,
        };
        Ok(Template {
            root: compiler.node(form, 0)?,
            slots: compiler.slots,
        })
    }

    /// What the template adds gets `span`, that of the use.
    pub fn fill(
        &self,
        matched: &[Matched],
        site: Site,
        span: Span,
        fuel: &mut Fuel,
    ) -> Filled<Form> {
        fuel.spend(self.slots)?;
        let unset = Matched::Many(Vec::new());
        let slots = matched
            .iter()
            .chain(std::iter::repeat(&unset))
            .take(self.slots)
            .collect();
        Filler {
            slots,
            aliases: FxHashMap::default(),
            site,
            span,
            fuel,
        }
        .node(&self.root)
    }
}

impl Compiler<'_> {
    fn is_ellipsis(&self, form: &Form) -> bool {
        !self.escaped && self.notation.is_ellipsis(form)
    }

    fn node(&mut self, form: &Form, depth: usize) -> Result<Node> {
        check_nesting(depth + self.repeats.len(), form)?;
        descend(|| match &form.kind {
            FormKind::Identifier(identifier) => self.identifier(identifier, form),
            FormKind::Atom(_) => Ok(Node::Atom(form.clone())),
            FormKind::List(items) if items.len() == 2 && self.is_ellipsis(&items[0]) => {
                self.escaped = true;
                let node = self.node(&items[1], depth + 1);
                self.escaped = false;
                node
            }
            FormKind::Vector(items) => Ok(Node::Sequence {
                vector: true,
                elements: self.elements(items, depth + 1)?,
                tail: None,
            }),
            _ => {
                let (items, tail) = form.spine();
                let elements = self.elements(items, depth + 1)?;
                let tail = tail
                    .map(|tail| self.node(tail, depth + 1))
                    .transpose()?
                    .map(Box::new);
                Ok(Node::Sequence {
                    vector: false,
                    elements,
                    tail,
                })
            }
        })
    }

    fn identifier(&mut self, identifier: &Identifier, form: &Form) -> Result<Node> {
        let name = &identifier.name;
        if self.is_ellipsis(form) {
            return Err(SyntaxError::new(
                format!("`{name}` must follow a template"),
                form.span,
            ));
        }
        let Some(&(mut slot, ellipses)) = self.variables.get(identifier) else {
            check_nesting(
                identifier
                    .alias
                    .as_ref()
                    .map_or(0, |alias| alias.generation),
                form,
            )?;
            return Ok(Node::Identifier(identifier.clone()));
        };
        let Some(spare) = self.repeats.len().checked_sub(ellipses) else {
            let message =
                format!("`{name}` needs as many `...` in the template as it has in the pattern");
            return Err(SyntaxError::new(message, form.span));
        };
        let first = if self.notation.steps_outermost() {
            0
        } else {
            spare
        };
        for repeat in &mut self.repeats[first..first + ellipses] {
            repeat.push((slot, self.slots));
            slot = self.slots;
            self.slots += 1;
        }
        Ok(Node::Slot(slot))
    }

    fn elements(&mut self, mut items: &[Form], depth: usize) -> Result<Vec<Element>> {
        let mut elements = Vec::new();
        while let [item, rest @ ..] = items {
            let ellipses = rest
                .iter()
                .take_while(|next| self.is_ellipsis(next))
                .count();
            let around = self.repeats.len();
            self.repeats.resize(around + ellipses, Repeat::new());
            let element = Element {
                node: self.node(item, depth)?,
                repeats: self.repeats.split_off(around),
            };
            if element.repeats.iter().any(Repeat::is_empty) {
                let message = format!(
                    "`{}` holds no pattern variable for this `...` to repeat",
                    item.brief()
                );
                return Err(SyntaxError::new(message, item.span));
            }
            elements.push(element);
            items = &rest[ellipses..];
        }
        Ok(elements)
    }
}

impl<'a> Filler<'a> {
    fn node(&mut self, node: &Node) -> Filled<Form> {
        self.fuel.spend(1)?;
        let kind = match node {
            Node::Slot(slot) => {
                return match self.slots[*slot] {
                    Matched::One(form) => Ok(form.clone()),
                    Matched::Many(_) => Err(Failure::Lengths),
                };
            }
            Node::Identifier(identifier) => FormKind::Identifier(self.rename(identifier)),
            Node::Atom(atom) => return Ok(atom.moved_to(self.span)),
            Node::Sequence {
                vector,
                elements,
                tail,
            } => {
                let mut items = Vec::new();
                for element in elements {
                    self.element(&element.node, &element.repeats, &mut items)?;
                }
                if !vector {
                    let tail = tail.as_ref().map(|tail| self.node(tail)).transpose()?;
                    self.fuel
                        .spend(tail.as_ref().map_or(0, |tail| tail.spine().0.len()))?;
                    return Ok(Form::joined(items, tail, self.span));
                }
                FormKind::Vector(items.into())
            }
        };
        Ok(Form::new(kind, self.span))
    }

    fn element(&mut self, node: &Node, repeats: &[Repeat], items: &mut Vec<Form>) -> Filled<()> {
        let Some((repeat, inner)) = repeats.split_first() else {
            items.push(descend(|| self.node(node))?);
            return Ok(());
        };
        self.fuel.spend(repeat.len())?;
        let mut columns: Vec<(&'a [Matched], usize)> = Vec::new();
        for &(source, slot) in repeat {
            match self.slots[source] {
                Matched::Many(column)
                    if columns
                        .first()
                        .is_none_or(|first| first.0.len() == column.len()) =>
                {
                    columns.push((column, slot));
                }
                _ => return Err(Failure::Lengths),
            }
        }
        for index in 0..columns.first().map_or(0, |first| first.0.len()) {
            for &(column, slot) in &columns {
                self.slots[slot] = &column[index];
            }
            descend(|| self.element(node, inner, items))?;
        }
        Ok(())
    }

    fn rename(&mut self, identifier: &Identifier) -> Identifier {
        let earlier = identifier.alias.as_ref();
        let alias = self
            .aliases
            .entry(earlier.map(Rc::as_ptr))
            .or_insert_with(|| {
                let generation = earlier.map_or(0, |alias| alias.generation) + 1;
                Rc::new(Alias {
                    earlier: earlier.cloned(),
                    site: self.site,
                    generation,
                })
            });
        Identifier {
            name: identifier.name.clone(),
            alias: Some(alias.clone()),
        }
    }
}
