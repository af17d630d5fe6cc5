//! The order in which a file's forms run, and the module that they belong to.
//!
//! Most files run from top to bottom. In a Racket module, the `require`s come first, each
//! definition holds in the whole text, and the submodule `main` comes last.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::body::Printing;
use super::form::{Form, Identifier};
use super::globals::{ModuleId, PROGRAM};
use super::{Expander, keywords, modules, procedures};
use crate::error::Result;
use crate::{Datum, DatumKind, Dialect, FileId, Reader, Span};

pub(super) struct File {
    module: ModuleId,
    printing: Printing,
    runs_main: bool,
    /// It is a module, and its forms have yet to be looked over.
    needs_survey: bool,
    /// The forms that come before the reader's.
    first: VecDeque<Datum>,
    /// Where those start, for the reader to pass over them.
    taken: FxHashSet<u32>,
    reader: Option<Reader>,
}

impl Expander {
    /// Opens one of the files that make up the program.
    pub fn open_program(&mut self, id: FileId, text: &str) {
        let mut file = self.file(id, text);
        self.yield_mu(&file, text);
        file.runs_main = true;
        if self.dialect == Dialect::Racket && Dialect::is_lazy_racket(text) {
            (self.is_lazy_program, self.is_lazy) = (true, true);
            if let Some(delay) = keywords::of_library("lazy", "~") {
                self.globals.import_keyword(&"~".into(), PROGRAM, delay);
                self.globals.keep_form();
            }
        }
        if self.dialect == Dialect::Racket {
            (file.needs_survey, file.printing) = (true, Printing::AllButLast);
        }
        self.files.insert(id, file);
    }

    /// Opens a file that the file `from` loads or requires. If it is required and is a module,
    /// it gets a top level of its own, and this gives the module's number.
    pub fn open(&mut self, id: FileId, text: &str, from: FileId, required: bool) -> Option<usize> {
        let mut file = self.file(id, text);
        self.yield_mu(&file, text);
        let own = (required && file.needs_survey).then(|| self.add_module(None, false));
        file.module = own.unwrap_or(self.context_of(from).0);
        if let Some(own) = own {
            self.modules[own].is_strict = self.is_lazy_program && !Dialect::is_lazy_racket(text);
            file.printing = Printing::All;
        }
        self.files.insert(id, file);
        own
    }

    /// Programs call their own things `mu`, so a file that defines it has no such keyword, even earlier.
    fn yield_mu(&mut self, file: &File, text: &str) {
        let mut reader = file.reader.clone().filter(|_| text.contains("mu"));
        let mut data = std::iter::from_fn(|| reader.as_mut()?.read(text)).flatten();
        let defines = |datum: Datum| match Form::of(&datum).tagged() {
            Some(("define", [header, ..])) => procedures::defined_name(header).word() == Some("mu"),
            _ => false,
        };
        if self.is_keyword("mu") && data.any(defines) {
            let mu = Identifier::plain("mu");
            self.globals.define_variable(&mu, PROGRAM);
            self.globals.keep_form();
        }
    }

    fn file(&self, id: FileId, text: &str) -> File {
        let reader = Reader::new(id, self.dialect).within(self.memory);
        let whole = only_module(reader.clone(), text);
        File {
            module: PROGRAM,
            printing: Printing::None,
            runs_main: false,
            needs_survey: whole.is_some() || crate::reader::language(text).is_some(),
            reader: whole.is_none().then_some(reader),
            first: whole.unwrap_or_default(),
            taken: FxHashSet::default(),
        }
    }

    /// The next form of an open file, whose text is `text`.
    pub fn read(&mut self, id: FileId, text: &str) -> Option<Result<Datum>> {
        if std::mem::take(&mut self.files.get_mut(&id)?.needs_survey) {
            self.survey(id, text);
        }
        let file = self.files.get_mut(&id)?;
        if let Some(datum) = file.first.pop_front() {
            return Some(Ok(datum));
        }
        while let Some(read) = file.reader.as_mut().and_then(|reader| reader.read(text)) {
            if !matches!(&read, Ok(datum) if file.taken.contains(&datum.span.start)) {
                return Some(read);
            }
        }
        file.reader = None;
        let module = std::mem::take(&mut file.runs_main).then_some(file.module)?;
        Some(Ok(require_main(self.unrun_main(module)?)))
    }

    /// Binds what the module defines, and finds the forms that come first.
    fn survey(&mut self, id: FileId, text: &str) {
        let Some(mut file) = self.files.remove(&id) else {
            return;
        };
        let mut reader = file.reader.clone();
        let read = std::iter::from_fn(|| reader.as_mut()?.read(text)).flatten();
        let (mut seen, mut directives) = (FxHashSet::default(), Vec::new());
        let mut data = file.first.iter().cloned().chain(read).peekable();
        let mut is_first = true;
        while let Some(datum) = data.next() {
            // A form by itself, as at a prompt, must define nothing if it is malformed.
            let is_alone = std::mem::take(&mut is_first) && data.peek().is_none();
            let form = Form::of(&datum);
            self.begin_form(&form, file.module);
            if self.comes_first(&form) {
                directives.push(datum);
            } else if !is_alone {
                self.foresee(&form, &mut seen);
            }
        }
        directives.retain(|datum| self.comes_first(&Form::of(datum)));
        file.taken = directives.iter().map(|datum| datum.span.start).collect();
        let rest = std::mem::take(&mut file.first).into_iter();
        let rest = rest.filter(|datum| !file.taken.contains(&datum.span.start));
        file.first = directives.into_iter().chain(rest).collect();
        self.files.insert(id, file);
    }

    /// Binds a name at its first definition. A fault in that is reported when its turn comes.
    fn foresee(&mut self, form: &Form, seen: &mut FxHashSet<Identifier>) {
        let Some([head, header, ..]) = form.list() else {
            return;
        };
        let is_macro = self.means(head, "define-syntax") || self.means(head, "define-syntax-rule");
        let name = procedures::defined_name(header).identifier();
        let Some(name) = name.filter(|_| is_macro || self.means(head, "define")) else {
            return;
        };
        if seen.insert(name.clone()) && !self.is_defined(name) {
            if is_macro {
                drop(self.top_level(form, Printing::None));
            } else {
                self.globals.define_variable(name, self.module);
            }
            self.globals.keep_form();
        }
    }

    /// Whether a file is a module of strict Racket in a program of Lazy Racket.
    pub fn is_strict_module(&self, id: FileId) -> bool {
        self.modules[self.context_of(id).0].is_strict
    }

    pub(super) fn knows_file(&self, id: FileId) -> bool {
        self.files.contains_key(&id)
    }

    /// The module that a file's forms belong to, and which of their values they write themselves.
    pub(super) fn context_of(&self, id: FileId) -> (ModuleId, Printing) {
        let file = self.files.get(&id);
        file.map_or((PROGRAM, Printing::None), |it| (it.module, it.printing))
    }
}

/// The forms of `(module name language form ...)`, if that is all that the text holds.
fn only_module(mut reader: Reader, text: &str) -> Option<VecDeque<Datum>> {
    if !text.contains("module") || crate::reader::language(text).is_some() {
        return None;
    }
    let form = Form::of(&reader.read(text)?.ok()?);
    let ("module", [_, language, forms @ ..]) = form.tagged()? else {
        return None;
    };
    (modules::is_language(language) && reader.read(text).is_none())
        .then(|| forms.iter().map(Form::datum).collect())
}

/// `(#%require 'main)`
fn require_main(span: Span) -> Datum {
    let datum = |kind| Datum { kind, span };
    let word = |name: &str| datum(DatumKind::Symbol(name.into()));
    let list = |head, part| datum(DatumKind::List([word(head), part].into()));
    list("#%require", list("quote", word("main")))
}
