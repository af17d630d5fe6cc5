//! Data to core expressions: keywords, hygienic macros and derived forms.
//!
//! A derived form is built straight as core expressions, so it never sees a program's
//! redefinitions. Macros rename what their templates introduce (see `form::Alias`).

mod binding;
mod body;
mod build;
mod catalog;
mod comprehensions;
mod conditionals;
mod control;
mod files;
mod form;
mod globals;
mod imports;
mod keyword_arguments;
mod keywords;
mod lazy;
mod libraries;
mod loops;
mod macros;
mod matching;
mod modules;
mod pattern;
mod procedures;
mod quotation;
mod records;
mod rules;
mod scope;
mod selection;
mod streams;
mod suspension;
mod template;
mod testing;
mod transformers;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use build::LIBRARY_NAMES;
pub use catalog::is_library_prefix;
pub use lazy::{FORCERS, is_delayed};

use crate::error::{Result, left_out};
use crate::limits::{FUEL_PER_PIECE, MACRO_FUEL, macro_fuel};
use crate::{
    Datum, Dialect, Expr, ExprKind, FileId, MAX_NESTING, Name, Span, Surface, SyntaxError,
    Variable, Warning, descend,
};
use body::Printing;
use build::At;
use files::File;
use form::{Form, FormKind, Identifier};
use globals::{Globals, ModuleId, Origin, PROGRAM};
use keywords::{Keyword, Role, Use};
use macros::Macro;
use modules::Module;
use scope::{Level, Meaning, Scopes, Site};
use suspension::{Draft, Suspensions};

/// `eval` takes `(#%in-module NUMBER FORM)`, and `(#%new-module)` gives a number.
const IN_MODULE: &str = "#%in-module";
const NEW_MODULE: &str = "#%new-module";

/// Expands a program's top-level forms in order, and remembers the macros that they define.
pub struct Expander {
    dialect: Dialect,
    /// The program is in `#lang lazy`, and so is the text that is being expanded.
    is_lazy_program: bool,
    is_lazy: bool,
    memory: u64,
    files: FxHashMap<FileId, File>,
    modules: Vec<Module>,
    /// The one whose text is being expanded.
    module: ModuleId,
    globals: Globals,
    /// By each name that an import has promised, the name of its library.
    promised: FxHashMap<Name, &'static str>,
    scopes: Scopes,
    variables_made: u32,
    transformers_made: usize,
    warnings: Vec<Warning>,
    depth: usize,
    /// What the macros of the current form may still spend, and what those of each start with.
    fuel: usize,
    first_fuel: usize,
    /// The likely culprit if the current form nests too deep.
    last_macro: Option<Name>,
    suspensions: Suspensions,
}

/// What the first item of a form makes of it.
enum Head {
    Keyword(&'static Keyword),
    Macro(Rc<Macro>),
    Other,
}

impl Expander {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            is_lazy_program: false,
            is_lazy: false,
            memory: u64::MAX,
            files: FxHashMap::default(),
            modules: vec![Module::default()],
            module: PROGRAM,
            globals: Globals::new(dialect),
            promised: FxHashMap::default(),
            scopes: Scopes::default(),
            variables_made: 0,
            transformers_made: 0,
            warnings: Vec::new(),
            depth: 0,
            fuel: 0,
            first_fuel: MACRO_FUEL,
            last_macro: None,
            suspensions: Suspensions::default(),
        }
    }

    /// The same expander, but it stops macros before what they build outgrows `memory` bytes.
    pub fn within(mut self, memory: u64) -> Self {
        (self.memory, self.first_fuel) = (memory, macro_fuel(memory));
        self
    }

    /// The same expander, but it can tell which names the library has: for a program in some
    /// dialect, and among all its definitions.
    pub fn with_library(
        mut self,
        has: fn(&str, Dialect) -> bool,
        defines: fn(&str) -> bool,
    ) -> Self {
        (self.globals.is_library_name, self.globals.is_definition) = (has, defines);
        self
    }

    /// Expands one top-level form of a file. A malformed one defines and hides nothing.
    pub fn expand(&mut self, datum: &Datum) -> Result<Expr> {
        let (module, printing) = self.context_of(datum.span.file);
        self.expand_in(&Form::of(datum), module, printing)
    }

    /// Expands what `eval` was handed, at the top level of the file that its place lies in.
    pub fn expand_for_eval(&mut self, datum: &Datum) -> Result<Expr> {
        let form = Form::of(datum);
        match form.tagged() {
            Some((NEW_MODULE, [])) => Ok(At(form.span).integer(self.add_module(None, false))),
            Some((IN_MODULE, [number, form])) => {
                let module = self.module_numbered(number).unwrap_or(PROGRAM);
                self.expand_in(form, module, Printing::None)
            }
            _ => self.expand_in(&form, self.context_of(form.span.file).0, Printing::None),
        }
    }

    fn expand_in(&mut self, form: &Form, module: ModuleId, printing: Printing) -> Result<Expr> {
        let form = form.clone().within_nesting_limit()?;
        self.begin_form(&form, module);
        let warned = self.warnings.len();
        let draft = self.resume(&form);
        match draft.unwrap_or_else(|| self.top_level(&form, printing).map(Draft::from)) {
            Ok(draft) => Ok(self.complete(draft)),
            Err(error) => {
                self.globals.undo_form();
                self.warnings.truncate(warned);
                Err(error)
            }
        }
    }

    fn begin_form(&mut self, form: &Form, module: ModuleId) {
        let own_fuel = FUEL_PER_PIECE.saturating_mul(form.size as usize);
        self.fuel = self.first_fuel.saturating_add(own_fuel);
        (self.module, self.depth, self.last_macro) = (module, 0, None);
        self.is_lazy = self.is_lazy_program && !self.modules[module].is_strict;
        self.scopes = Scopes::default();
        self.suspensions.begin_form();
    }

    fn module_numbered(&self, number: &Form) -> Option<ModuleId> {
        number.index().filter(|&module| module < self.modules.len())
    }

    /// The global variables made since the last call that belong to a module or to a use of a
    /// macro. Others may be spelled as they are, so only each name's own allocation stands for it.
    pub fn take_private_names(&mut self) -> Vec<Name> {
        std::mem::take(&mut self.globals.new_names)
    }

    /// The global variables that imports have given a meaning since the last call, each with the
    /// name of the library's definition. It holds unless the program defines the variable.
    pub fn take_imports(&mut self) -> Vec<(Name, Name)> {
        std::mem::take(&mut self.globals.new_imports)
    }

    /// Whether the forms so far use a global variable that they do not define.
    pub fn uses_undefined(&self, name: &str) -> bool {
        self.globals.lacks(name)
    }

    pub fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings)
    }

    /// The keywords and global macros in force, sorted.
    pub fn keywords(&self) -> Vec<String> {
        self.globals.keywords()
    }

    pub fn is_keyword(&self, name: &str) -> bool {
        let name = Identifier::plain(name);
        self.globals.meaning(&name, PROGRAM).is_syntax()
    }

    /// Takes back the latest definition of `name`, which did not complete, if it hid a keyword.
    pub fn restore_keyword(&mut self, name: &str) {
        self.globals.restore(name);
    }

    fn expression(&mut self, form: &Form) -> Result<Expr> {
        let (form, keyword) = self.expand_macros(form)?;
        if self.waits() {
            return self.hole(form.span, move |x| x.expression(&form));
        }
        match (&form.kind, keyword) {
            (_, Some(keyword)) => {
                let special = |x: &mut Self| x.special_form(&Use::new(keyword, &form)?);
                let mut expr = self.nested(1, form.span, special)?;
                if expr.span != form.span && matches!(expr.surface, Surface::Other | Surface::Quote)
                {
                    expr.surface = Surface::Enclosed;
                }
                Ok(expr)
            }
            (FormKind::Identifier(identifier), _) => self.reference(identifier, form.span),
            (FormKind::List(items), _) if !items.is_empty() => self.nested(1, form.span, |x| {
                x.call(&items[0], &items[1..], At(form.span))
            }),
            (FormKind::Dotted(..), _) => {
                Err(
                    SyntaxError::new("a call cannot hold a dot", form.span).with_hint(
                        "quote a pair to use it as data, or use `apply` to pass a list of operands",
                    ),
                )
            }
            _ => quotation::literal(&form),
        }
    }

    fn call(&mut self, operator: &Form, operands: &[Form], at: At) -> Result<Expr> {
        if self.dialect == Dialect::Racket
            && operands.iter().any(|it| it.racket_keyword().is_some())
        {
            return keyword_arguments::call(self, operator, operands, at);
        }
        let callee = self.expression(operator)?;
        let operands = self
            .expressions(operands)
            .map_err(|error| self.in_missing_form(&callee, error))?;
        Ok(at.call(callee, operands))
    }

    fn expressions(&mut self, forms: &[Form]) -> Result<Vec<Expr>> {
        forms.iter().map(|form| self.expression(form)).collect()
    }

    fn sequence(&mut self, forms: &[Form], span: Span) -> Result<Expr> {
        Ok(At(span).sequence(self.expressions(forms)?))
    }

    fn special_form(&mut self, form: &Use) -> Result<Expr> {
        let name = form.keyword.name;
        match form.keyword.role {
            Role::Expression(expand) => expand(self, form),
            Role::Splice(select) => {
                let forms = select(self, form)?;
                let whole = self.sequence_or_body(forms, form.span)?;
                Ok(match self.is_lazy && forms.len() > 1 {
                    true => whole.standing_for(Surface::Begin),
                    false => whole,
                })
            }
            Role::Definition(_) => {
                let message = format!("`{name}` stands where an expression is needed");
                Err(SyntaxError::new(message, form.span).with_hint(
                    "a definition belongs at the top level, or directly in the body of a `define`, \
                     `lambda` or `let`; check the parentheses before it, or wrap it in `(let () ...)`",
                ))
            }
            Role::Directive(_) if form.keyword.is_standard() => Err(left_out(
                &format!("`{name}` anywhere but at the top level is"),
                form.span,
            )),
            // Outside the top level such a name is the program's own, as `require` is with `amb`.
            Role::Directive(_) | Role::Auxiliary => {
                let operator = self.global(form.name(form.head)?, form.head.span);
                Ok(form.at().call(operator, self.expressions(form.parts)?))
            }
        }
    }

    /// Expands a form until it is no macro use, and finds the keyword that heads it then.
    /// It stops early if it [waits](Self::waits) for a macro's procedure.
    fn expand_macros(&mut self, form: &Form) -> Result<(Form, Option<&'static Keyword>)> {
        let mut form = form.clone();
        let keyword = loop {
            match self.head(&form) {
                Head::Macro(used) => match used.apply(self, &form)? {
                    Some(expansion) => form = expansion,
                    None => return Ok((form, None)),
                },
                Head::Keyword(keyword) => break Some(keyword),
                Head::Other => break None,
            }
        };
        self.suspensions.repeats = 0;
        Ok((form, keyword))
    }

    fn head(&mut self, form: &Form) -> Head {
        let Some(identifier) = form.spine().0.first().and_then(Form::identifier) else {
            return Head::Other;
        };
        let head = match self.meaning(identifier) {
            Meaning::Macro(used) => Head::Macro(used),
            Meaning::Keyword(keyword) if keyword.claims(form, self.dialect) => {
                Head::Keyword(keyword)
            }
            _ => return Head::Other,
        };
        let directive = matches!(
            head,
            Head::Keyword(Keyword {
                role: Role::Directive(_),
                ..
            })
        );
        if !directive
            && self.module == PROGRAM
            && self.scopes.find(identifier, Level::MAX).is_none()
        {
            self.globals.note_use(&identifier.name);
        }
        head
    }

    fn reference(&mut self, identifier: &Identifier, span: Span) -> Result<Expr> {
        let name = &identifier.name;
        match self.meaning(identifier) {
            Meaning::Local(variable) => Ok(At(span).local(&variable)),
            // Guile's keywords stand for themselves.
            Meaning::Free(name) if name.starts_with("#:") => Ok(At(span).symbol(&name)),
            Meaning::Free(_) => Ok(self.global(identifier, span)),
            Meaning::Keyword(keyword) if keyword.may_be_variable(self.dialect) => {
                Ok(self.global(identifier, span))
            }
            Meaning::Keyword(keyword)
                if self.is_lazy && matches!(keyword.name, "if" | "and" | "or") =>
            {
                Ok(self.global(identifier, span))
            }
            Meaning::Keyword(_) | Meaning::Macro(_) => {
                let message = format!("`{name}` is a keyword, so it cannot be used as a value");
                Err(SyntaxError::new(message, span).with_hint(format!(
                    "a special form is not a procedure: to pass it on, wrap it in a `lambda`; \
                     to use `{name}` as a variable, define it before this form"
                )))
            }
        }
    }

    fn global(&mut self, identifier: &Identifier, span: Span) -> Expr {
        let variable = self.globals.variable(identifier, self.module);
        At(span).expr(ExprKind::Free(variable))
    }

    /// Where a macro that is defined here will find its templates' names.
    fn site(&self) -> Site {
        Site {
            level: self.scopes.level(),
            module: self.module,
        }
    }

    fn meaning(&self, identifier: &Identifier) -> Meaning {
        self.meaning_at(identifier, self.site())
    }

    fn meaning_at(&self, identifier: &Identifier, site: Site) -> Meaning {
        let local = self.scopes.find(identifier, site.level).cloned();
        local.unwrap_or_else(|| self.globals.meaning(identifier, site.module))
    }

    fn is_imported(&self, identifier: &Identifier, module: ModuleId) -> bool {
        let binding = self.globals.binding(identifier, module);
        binding.is_some_and(|binding| binding.origin == Origin::Imported)
    }

    fn is_defined(&self, identifier: &Identifier) -> bool {
        let binding = self.globals.binding(identifier, self.module);
        binding.is_some_and(|binding| binding.origin == Origin::Defined)
    }

    /// Whether a form is the built-in keyword `name`, with nothing hiding it.
    fn means(&self, form: &Form, name: &str) -> bool {
        form.identifier().is_some_and(
            |identifier| matches!(self.meaning(identifier), Meaning::Keyword(keyword) if keyword.name == name),
        )
    }

    /// A variable that no text can name.
    fn fresh(&mut self, name: &str, span: Span) -> Variable {
        self.variable(name.into(), true, span)
    }

    fn variable(&mut self, name: Name, introduced: bool, span: Span) -> Variable {
        self.variables_made = self.variables_made.wrapping_add(1);
        Variable {
            id: self.variables_made,
            name,
            introduced,
            span,
        }
    }

    /// Binds a new variable in the innermost scope.
    fn bind(&mut self, identifier: &Identifier, span: Span) -> Result<Variable> {
        let name = &identifier.name;
        if self.scopes.innermost(identifier).is_some() {
            return Err(SyntaxError::new(
                format!("`{name}` is bound twice in the same form"),
                span,
            ));
        }
        let variable = self.variable(name.clone(), identifier.alias.is_some(), span);
        self.scopes
            .bind(identifier, Meaning::Local(variable.clone()));
        Ok(variable)
    }

    /// Runs `expand` in a new scope. Scopes that it enters itself end with that one.
    fn scoped<T>(&mut self, expand: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let level = self.scopes.level();
        self.scopes.enter();
        let result = expand(self);
        self.scopes.leave_to(level);
        result
    }

    /// Runs `expand` for a part that will lie `levels` deeper in the expression.
    fn nested<T>(
        &mut self,
        levels: usize,
        span: Span,
        expand: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.depth + levels > MAX_NESTING {
            let error = form::too_deep(span);
            return Err(match &self.last_macro {
                Some(name) => error.with_hint(rules::endless_hint(name)),
                None => error,
            });
        }
        self.depth += levels;
        let result = descend(|| expand(self));
        self.depth -= levels;
        result
    }

    pub fn warn(&mut self, message: String, span: Span) {
        let is_said = |it: &Warning| it.span == span && it.message == message;
        if !self.warnings.last().is_some_and(is_said) {
            self.warnings.push(Warning { message, span });
        }
    }
}
