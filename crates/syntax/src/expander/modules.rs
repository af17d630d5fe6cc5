//! Racket's modules: declaring submodules, and requiring a module.
//!
//! A submodule's forms are kept until something requires it. They then join the form that
//! does, with their own top level. A file is run by the library, while that form waits.

use rustc_hash::FxHashMap;

use super::body::Body;
use super::build::At;
use super::form::{Form, FormKind};
use super::globals::ModuleId;
use super::keywords::{OwnedUse, Use};
use super::{Expander, imports, libraries};
use crate::error::{Result, left_out};
use crate::{DatumKind, Name, Span, SyntaxError};

#[derive(Default)]
pub(super) struct Module {
    enclosing: Option<ModuleId>,
    /// The program is in Lazy Racket, and this module is not.
    pub is_strict: bool,
    submodules: FxHashMap<Name, ModuleId>,
    /// Where a submodule starts, and its forms, until it has run.
    unrun: Option<(Span, Vec<Form>)>,
    /// The parts of its `provide` forms.
    pub provided: Vec<Form>,
    /// By the path as it was written, for `all-from-out`.
    pub imported: FxHashMap<String, Vec<Name>>,
}

/// What a `require` names: a file, or else a module at hand, and a way from there.
struct Path {
    file: Option<String>,
    /// Names of submodules, and `..` for the enclosing module.
    steps: Vec<Form>,
}

impl Expander {
    /// With `sees_enclosing`, all the names of the enclosing module are in scope.
    pub(super) fn add_module(
        &mut self,
        enclosing: Option<ModuleId>,
        sees_enclosing: bool,
    ) -> ModuleId {
        self.globals
            .add_namespace(enclosing.filter(|_| sees_enclosing));
        self.modules.push(Module {
            enclosing,
            is_strict: enclosing.is_some_and(|it| self.modules[it].is_strict),
            ..Module::default()
        });
        self.modules.len() - 1
    }

    /// Where the submodule `main` starts, if it has yet to run.
    pub(super) fn unrun_main(&self, module: ModuleId) -> Option<Span> {
        let main = *self.modules[module].submodules.get("main")?;
        Some(self.modules[main].unrun.as_ref()?.0)
    }

    /// Whether Racket deals with a form before the other forms of its module.
    pub(super) fn comes_first(&self, form: &Form) -> bool {
        form.list()
            .and_then(<[Form]>::split_first)
            .is_some_and(|(head, parts)| {
                self.means(head, "module")
                    || self.means(head, "#%require")
                    || (self.means(head, "require") && libraries::are_requirements(parts))
            })
    }
}

/// `module`, `module*` and `module+`.
pub(super) fn declare(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    let name = &form.name(&form.parts[0])?.name;
    let is_piece = form.keyword.name == "module+";
    let forms = &form.parts[if is_piece { 1 } else { 2 }..];
    if !is_piece && !is_language(&form.parts[1]) {
        body.splice(forms.to_vec());
        return Ok(());
    }
    if !is_piece {
        x.check_laziness(form, &form.parts[1])?;
    }
    let earlier = x.modules[x.module].submodules.get(name).copied();
    let submodule = earlier
        .filter(|_| is_piece)
        .unwrap_or_else(|| x.add_module(Some(x.module), is_piece || form.parts[1].is_false()));
    x.modules[x.module]
        .submodules
        .insert(name.clone(), submodule);
    let unrun = &mut x.modules[submodule].unrun;
    let (_, all) = unrun.get_or_insert((form.span, Vec::new()));
    all.extend_from_slice(forms);
    Ok(())
}

/// Chicken's `module` has its exports in that place, and its forms join the file.
pub(super) fn is_language(form: &Form) -> bool {
    match form.tagged() {
        Some((word, _)) => matches!(word, "quote" | "lib" | "planet" | "submod" | "file"),
        None => form.list().is_none() && form.word() != Some("*"),
    }
}

pub(super) fn provide(x: &mut Expander, form: &Use, _: &mut Body) -> Result<()> {
    x.modules[x.module].provided.extend_from_slice(form.parts);
    Ok(())
}

/// Only `syntax-case` macros, which are left out, could use what is defined for syntax.
pub(super) fn begin_for_syntax(_: &mut Expander, form: &Use, _: &mut Body) -> Result<()> {
    let is_silent = |part: &&Form| {
        part.tagged().is_some_and(|(word, _)| {
            word.starts_with("define") || matches!(word, "require" | "provide" | "struct")
        })
    };
    match form.parts.iter().find(|part| !is_silent(part)) {
        Some(part) => Err(left_out(
            "running an expression in `begin-for-syntax` is",
            part.span,
        )),
        None => Ok(()),
    }
}

/// `require` and `#%require`.
pub(super) fn require(_: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    let at = form.at();
    body.next(move |_, body| {
        body.push(at.unspecified());
        Ok(())
    });
    require_each(form.parts, &form.owned(), body);
    Ok(())
}

fn require_each(specifications: &[Form], form: &OwnedUse, body: &mut Body) {
    for specification in specifications.iter().rev() {
        let (specification, whole) = (specification.clone(), form.clone());
        body.next(move |x, body| require_one(x, whole, specification, body));
    }
}

fn require_one(
    x: &mut Expander,
    form: OwnedUse,
    specification: Form,
    body: &mut Body,
) -> Result<()> {
    if let Some(("combine-in", parts)) = specification.tagged() {
        require_each(parts, &form, body);
        return Ok(());
    }
    let source = imports::source(&specification);
    let span = source.span;
    // An expander that is handed no files cannot know what one of them provides.
    let path = Path::of(x, source).filter(|path| path.file.is_none() || x.knows_file(span.file));
    let Some(Path { file, steps }) = path else {
        return libraries::import_library(x, &form.borrow(), &specification, body);
    };
    let Some(file) = file else {
        return follow(x, x.module, steps, specification, body);
    };
    let at = At(specification.span);
    x.ask(|ticket| at.library("%require", vec![at.string(&file), at.integer(ticket)]));
    body.next(move |x, body| {
        let answer = x.suspensions.answer.take();
        match answer.and_then(|answer| x.module_numbered(&answer)) {
            Some(module) => follow(x, module, steps, specification, body),
            None if imports::is_prefixed(&specification) => Err(left_out(
                "a prefix for the names of a file that is no module is",
                specification.span,
            )),
            None => libraries::rename(x, &form.borrow(), &specification, body),
        }
    });
    Ok(())
}

/// Runs each submodule on the way that has not run, and imports from the last.
fn follow(
    x: &mut Expander,
    module: ModuleId,
    mut steps: Vec<Form>,
    specification: Form,
    body: &mut Body,
) -> Result<()> {
    if steps.is_empty() {
        return imports::import(x, module, &specification);
    }
    let step = steps.remove(0);
    let next = match step.word() {
        Some(name) => x.modules[module].submodules.get(name).copied(),
        None => x.modules[module].enclosing,
    };
    let next = next.ok_or_else(|| {
        let message = format!("there is no module `{}` here to require", step.brief());
        SyntaxError::new(message, step.span)
    })?;
    if x.modules[next].unrun.is_some() {
        x.check_same_laziness(next, "requiring a submodule", step.span)?;
    }
    body.next(move |x, body| follow(x, next, steps, specification, body));
    if let Some((_, mut forms)) = x.modules[next].unrun.take() {
        forms.sort_by_key(|form| !x.comes_first(form));
        body.run_module(next, forms);
    }
    Ok(())
}

impl Path {
    /// `None` for a library's name.
    fn of(x: &Expander, form: &Form) -> Option<Path> {
        let (file, steps) = match (form.string(), form.tagged()) {
            (Some("."), _) => (None, Vec::new()),
            (Some(".."), _) => (None, vec![form.clone()]),
            (Some(file), _) => (Some(file), Vec::new()),
            (_, Some(("file", [file]))) => (Some(file.string()?), Vec::new()),
            (_, Some(("quote", [name]))) if !name.word()?.starts_with("#%") => {
                // A submodule may name one that was declared beside it.
                let up = Form::new(FormKind::Atom(DatumKind::String("..".into())), form.span);
                let lacks = |&module: &ModuleId| {
                    !x.modules[module]
                        .submodules
                        .contains_key(name.word().unwrap_or(""))
                        && x.modules[module].enclosing.is_some()
                };
                let outwards = std::iter::successors(Some(x.module), |&it| x.modules[it].enclosing);
                let ups = outwards.take_while(lacks).map(|_| up.clone());
                (None, ups.chain([name.clone()]).collect())
            }
            (_, Some(("submod", [start, more @ ..])))
                if start.tagged().is_none_or(|it| it.0 != "submod") =>
            {
                let mut path = Path::of(x, start)?;
                path.steps.extend_from_slice(more);
                return Some(path);
            }
            _ => return None,
        };
        let file = file.map(str::to_owned);
        Some(Path { file, steps })
    }
}
