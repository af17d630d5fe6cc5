//! The programs of the grammar, as trees that can be changed.

use std::rc::Rc;

use thunklab_syntax::Declaration;

pub(super) type Name = Rc<str>;

#[derive(Clone, PartialEq)]
pub(super) struct Term {
    pub head: Head,
    pub parts: Vec<Term>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Head {
    /// Its parts are the top-level forms.
    Program,
    Number(usize),
    Variable(Name),
    /// A keyword or a primitive.
    Word(&'static str),
    /// Its parts are a variable, an element or a field, and the new value.
    Set,
    Define(Name),
    /// Of a procedure that has a name. Its parts are the operands.
    Call(Name),
    /// A definition. Its parts are the body.
    Procedure(Name, Vec<Parameter>),
    Lambda(Vec<Parameter>),
    /// Its parts are the variable's value, and then the body.
    Let(Name),
}

#[derive(Clone, PartialEq)]
pub(super) struct Parameter {
    pub name: Name,
    pub declaration: Option<Declaration>,
}

pub(super) fn word(word: &'static str, parts: impl IntoIterator<Item = Term>) -> Term {
    Head::Word(word).of(parts)
}

pub(super) fn number(number: usize) -> Term {
    Head::Number(number).of([])
}

pub(super) fn variable(name: &Name) -> Term {
    Head::Variable(name.clone()).of([])
}

impl Head {
    pub fn of(self, parts: impl IntoIterator<Item = Term>) -> Term {
        let parts = parts.into_iter().collect();
        Term { head: self, parts }
    }

    pub fn parameters(&self) -> &[Parameter] {
        match self {
            Self::Procedure(_, it) | Self::Lambda(it) => it,
            _ => &[],
        }
    }

    pub fn parameters_mut(&mut self) -> Option<&mut Vec<Parameter>> {
        match self {
            Self::Procedure(_, it) | Self::Lambda(it) => Some(it),
            _ => None,
        }
    }

    /// The global that it defines.
    pub fn defined(&self) -> Option<&Name> {
        match self {
            Self::Define(name) | Self::Procedure(name, _) => Some(name),
            _ => None,
        }
    }

    /// Where its sequence of forms starts, if it has one.
    pub fn body(&self) -> Option<usize> {
        match self {
            Self::Program | Self::Procedure(..) | Self::Lambda(_) | Self::Word("begin") => Some(0),
            Self::Let(_) | Self::Word("when") => Some(1),
            _ => None,
        }
    }
}

impl Term {
    /// Itself and all within it, in the order of the text.
    pub fn all(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.parts.iter().rev());
            Some(term)
        })
    }

    /// Changes the parts before the whole.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Term)) {
        self.parts.iter_mut().for_each(|part| part.rewrite(change));
        change(self);
    }

    pub fn is(&self, word: &'static str) -> bool {
        self.head == Head::Word(word)
    }

    pub fn is_number(&self) -> bool {
        matches!(self.head, Head::Number(_))
    }

    pub fn is_arithmetic(&self) -> bool {
        matches!(self.head, Head::Word("+" | "-" | "*"))
    }

    /// Whether it reads or calls this name.
    pub fn uses(&self, name: &Name) -> bool {
        matches!(&self.head, Head::Variable(it) | Head::Call(it) if it == name)
    }

    pub fn size(&self) -> usize {
        let parameters = self.head.parameters().iter();
        let own = parameters.map(|it| 1 + usize::from(it.declaration.is_some()));
        1 + own.chain(self.parts.iter().map(Self::size)).sum::<usize>()
    }

    /// A program's definition of this name.
    pub fn definition(&self, name: &Name) -> Option<&Term> {
        self.parts.iter().find(|it| it.head.defined() == Some(name))
    }

    /// Gives every variable and procedure the name that `new` has for it.
    pub fn renamed(mut self, new: impl Fn(&Name) -> Option<Name>) -> Term {
        let rename = |name: &mut Name| *name = new(name).unwrap_or_else(|| name.clone());
        self.rewrite(&mut |term| {
            let parameters = term.head.parameters_mut().into_iter().flatten();
            parameters.for_each(|it| rename(&mut it.name));
            if let Head::Variable(name)
            | Head::Call(name)
            | Head::Define(name)
            | Head::Let(name)
            | Head::Procedure(name, _) = &mut term.head
            {
                rename(name);
            }
        });
        self
    }

    /// Without any `begin` that says nothing, and with the short form of `define` for a procedure.
    pub fn tidied(mut self) -> Term {
        self.rewrite(&mut |term| {
            let Some(start) = term.head.body() else {
                return;
            };
            for form in term.parts.split_off(start) {
                match form.is("begin") {
                    true => term.parts.extend(form.parts),
                    false => term.parts.push(form),
                }
            }
            if term.is("begin") && term.parts.len() == 1 {
                *term = term.parts.remove(0);
            }
        });
        for form in &mut self.parts {
            if let (Head::Define(name), [value]) = (&form.head, &form.parts[..])
                && let Head::Lambda(parameters) = &value.head
            {
                *form = Head::Procedure(name.clone(), parameters.clone()).of(value.parts.clone());
            }
        }
        self
    }
}
