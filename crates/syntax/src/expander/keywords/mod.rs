//! Built-in keywords: what each is, and in which dialects it holds.

mod imported;
mod table;

use std::rc::Rc;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub(super) use table::LEFT_OUT_MACRO;

use super::Expander;
use super::body::Body;
use super::build::At;
use super::form::{Form, Identifier};
use crate::error::Result;
use crate::{Dialect, Expr, Span, SyntaxError};

pub(super) struct Keyword {
    pub name: &'static str,
    /// What follows the name, as messages show it.
    usage: &'static str,
    least: usize,
    most: usize,
    pub role: Role,
    /// For a name that programs also give to procedures: whether parts look like this form's.
    resembles: Option<fn(&[Form]) -> bool>,
    origin: Origin,
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Expression(fn(&mut Expander, &Use) -> Result<Expr>),
    Definition(Scan),
    /// Holds only at the top level, like `require`.
    Directive(Scan),
    /// Stands for some of its parts, which may be definitions, like `begin`.
    Splice(for<'a> fn(&mut Expander, &Use<'a>) -> Result<&'a [Form]>),
    /// Means something only inside other forms, like `else`.
    Auxiliary,
}

type Scan = fn(&mut Expander, &Use, &mut Body) -> Result<()>;

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Standard,
    Mit,
    Racket,
    /// It holds only in the dialect that has this prefix, or once such a library is imported.
    Library(&'static str),
    /// Guile, Chicken, STk or CS 61A.
    Other,
}

/// A form that a keyword heads, with a number of parts that the keyword allows.
pub(super) struct Use<'a> {
    pub keyword: &'static Keyword,
    pub head: &'a Form,
    pub parts: &'a [Form],
    pub span: Span,
}

/// A [`Use`] that is kept for later.
#[derive(Clone)]
pub(super) struct OwnedUse {
    keyword: &'static Keyword,
    head: Form,
    parts: Rc<[Form]>,
    span: Span,
}

impl OwnedUse {
    pub fn borrow(&self) -> Use<'_> {
        Use {
            keyword: self.keyword,
            head: &self.head,
            parts: &self.parts,
            span: self.span,
        }
    }
}

pub(super) fn all() -> impl Iterator<Item = &'static Keyword> {
    table::KEYWORDS.iter().chain(imported::KEYWORDS)
}

/// With an empty prefix, one that needs no import.
pub(super) fn of_library(prefix: &str, name: &str) -> Option<&'static Keyword> {
    static BY_NAME: LazyLock<FxHashMap<&str, Vec<&Keyword>>> = LazyLock::new(|| {
        let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
        all().for_each(|keyword| by_name.entry(keyword.name).or_default().push(keyword));
        by_name
    });
    let has_prefix = |keyword: &&Keyword| match keyword.origin {
        Origin::Library(own) => own == prefix,
        _ => prefix.is_empty(),
    };
    BY_NAME.get(name)?.iter().copied().find(has_prefix)
}

pub(super) fn find(name: &str, dialect: Dialect) -> Option<&'static Keyword> {
    let holds = |keyword: &&Keyword| {
        !matches!(dialect, Dialect::Mit | Dialect::Racket) || keyword.is_at_home(dialect)
    };
    of_library(dialect.name(), name).or_else(|| of_library("", name).filter(holds))
}

impl Keyword {
    pub fn is_auxiliary(&self) -> bool {
        matches!(self.role, Role::Auxiliary)
    }

    fn is_at_home(&self, dialect: Dialect) -> bool {
        match self.origin {
            Origin::Standard | Origin::Library(_) => true,
            Origin::Mit => dialect == Dialect::Mit,
            Origin::Racket => dialect == Dialect::Racket,
            Origin::Other => false,
        }
    }

    /// Whether the name gives way to a variable wherever it does not head this form.
    fn yields(&self, dialect: Dialect) -> bool {
        matches!(self.role, Role::Auxiliary | Role::Directive(_)) || !self.is_at_home(dialect)
    }

    /// Whether the name alone is a variable. In Racket, a later definition may make it one.
    pub fn may_be_variable(&self, dialect: Dialect) -> bool {
        let is_rackets = matches!(
            self.origin,
            Origin::Racket | Origin::Library("racket" | "rackunit" | "sicp")
        );
        self.yields(dialect) || (is_rackets && self.name != "delay")
    }

    pub fn is_standard(&self) -> bool {
        self.origin == Origin::Standard
    }

    /// Whether a form that starts with this name is the special form, rather than a call.
    pub fn claims(&self, form: &Form, dialect: Dialect) -> bool {
        match self.resembles {
            Some(resembles) if self.yields(dialect) => form
                .list()
                .is_some_and(|items| self.allows(items.len() - 1) && resembles(&items[1..])),
            _ => !self.is_auxiliary(),
        }
    }

    fn allows(&self, parts: usize) -> bool {
        (self.least..=self.most).contains(&parts)
    }
}

impl<'a> Use<'a> {
    /// `form` starts with the keyword.
    pub fn new(keyword: &'static Keyword, form: &'a Form) -> Result<Self> {
        let (items, tail) = form.spine();
        let found = Use {
            keyword,
            head: &items[0],
            parts: &items[1..],
            span: form.span,
        };
        let count = found.parts.len();
        if tail.is_some() {
            return Err(found.malformed("it cannot hold a dot", form.span));
        } else if keyword.allows(count) {
            return Ok(found);
        }
        let takes = match (keyword.least, keyword.most) {
            (least, usize::MAX) => format!("at least {least}"),
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least} or {most}"),
        };
        let parts = if count == 1 { "part" } else { "parts" };
        Err(found.malformed(
            &format!("it has {count} {parts}, and takes {takes}"),
            form.span,
        ))
    }

    pub fn owned(&self) -> OwnedUse {
        OwnedUse {
            keyword: self.keyword,
            head: self.head.clone(),
            parts: self.parts.into(),
            span: self.span,
        }
    }

    pub fn at(&self) -> At {
        At(self.span)
    }

    pub fn malformed(&self, problem: &str, span: Span) -> SyntaxError {
        let Keyword { name, usage, .. } = self.keyword;
        let shape = format!("{name} {usage}");
        SyntaxError::new(format!("malformed `{name}`: {problem}"), span)
            .with_hint(format!("write `({})`", shape.trim_end()))
    }

    pub fn expected(&self, what: &str, found: &Form) -> SyntaxError {
        self.malformed(
            &format!("expected {what}, but found `{}`", found.brief()),
            found.span,
        )
    }

    pub fn name<'b>(&self, form: &'b Form) -> Result<&'b Identifier> {
        form.identifier()
            .ok_or_else(|| self.expected("a name", form))
    }

    pub fn list<'b>(&self, form: &'b Form, what: &str) -> Result<&'b [Form]> {
        form.list().ok_or_else(|| self.expected(what, form))
    }

    /// A list with a first item, as that item and the rest.
    pub fn clause<'b>(&self, form: &'b Form) -> Result<(&'b Form, &'b [Form])> {
        let parts = form.list().and_then(<[Form]>::split_first);
        parts.ok_or_else(|| self.expected("a clause in parentheses", form))
    }

    /// A list of two-item lists, such as the bindings of a `let`.
    pub fn bindings<'b>(&self, form: &'b Form) -> Result<Vec<(&'b Form, &'b Form)>> {
        let pair = |binding: &'b Form| match binding.list() {
            Some([left, right]) => Ok((left, right)),
            _ => Err(self.expected("a binding of two parts in its own parentheses", binding)),
        };
        self.list(form, "a list of bindings")?
            .iter()
            .map(pair)
            .collect()
    }
}
