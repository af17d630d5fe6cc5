//! Which names a module provides, and which of those a `require` binds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Expander;
use super::form::{Form, Identifier};
use super::globals::{Binding, ModuleId, Origin};
use super::scope::Meaning;
use crate::error::{Result, left_out};
use crate::{Name, SyntaxError, descend};

type Names = Vec<(Name, Binding)>;

/// The specification that another one narrows or renames.
fn inner(specification: &Form) -> Option<&Form> {
    match specification.tagged()? {
        ("only-in" | "except-in" | "rename-in" | "only" | "all-except" | "rename", [inner, ..])
        | ("prefix-in" | "prefix" | "prefix-all-except", [_, inner, ..]) => Some(inner),
        _ => None,
    }
}

/// The module's path inside a specification.
pub(super) fn source(mut specification: &Form) -> &Form {
    while let Some(form) = inner(specification) {
        specification = form;
    }
    specification
}

pub(super) fn is_prefixed(specification: &Form) -> bool {
    std::iter::successors(Some(specification), |form| inner(form)).any(|form| {
        form.tagged()
            .is_some_and(|(word, _)| word.starts_with("prefix"))
    })
}

pub(super) fn import(x: &mut Expander, from: ModuleId, specification: &Form) -> Result<()> {
    let provided = x.modules[from].provided.clone();
    let exports = exported_by_all(x, from, &provided)?;
    let mut names = Vec::new();
    for (name, binding) in selected(exports, specification)? {
        if !x.globals.import(&name, x.module, binding) {
            let message = format!("`{name}` is imported from two modules");
            return Err(SyntaxError::new(message, specification.span)
                .with_hint("leave one out with `except-in`, or rename it with `rename-in`"));
        }
        names.push(name);
    }
    let imported = &mut x.modules[x.module].imported;
    let path = path_text(source(specification));
    imported.entry(path).or_default().extend(names);
    Ok(())
}

fn path_text(path: &Form) -> String {
    let parts = || path.children().map(path_text).collect::<Vec<_>>().join(" ");
    let atom = path.string().or(path.word());
    atom.map_or_else(|| descend(parts), str::to_owned)
}

fn selected(exports: Names, specification: &Form) -> Result<Names> {
    let (Some(inner), Some((word, parts))) = (inner(specification), specification.tagged()) else {
        return Ok(exports);
    };
    let names = descend(|| selected(exports, inner))?;
    let rest = &parts[1..];
    match (word, rest) {
        ("only-in" | "only", _) => chosen(&names, renamings(rest)?),
        ("rename", [new, old]) => chosen(&names, vec![(old, new)]),
        ("rename-in", _) => {
            let renamings = renamings(rest)?;
            let renamed = chosen(&names, renamings.clone())?;
            let others = without(names, renamings.iter().map(|(old, _)| *old))?;
            Ok([others, renamed].concat())
        }
        ("except-in" | "all-except", _) => without(names, rest),
        ("prefix-in" | "prefix" | "prefix-all-except", _) => {
            prefixed(&parts[0], without(names, &rest[1..])?)
        }
        _ => Err(malformed(specification)),
    }
}

/// Each `name` or `[old new]`, as the old name and the new.
fn renamings(forms: &[Form]) -> Result<Vec<(&Form, &Form)>> {
    let renaming = |form| match Form::list(form) {
        None => Ok((form, form)),
        Some([old, new]) => Ok((old, new)),
        Some(_) => Err(malformed(form)),
    };
    forms.iter().map(renaming).collect()
}

fn chosen(names: &Names, renamings: Vec<(&Form, &Form)>) -> Result<Names> {
    let by_name: FxHashMap<_, _> = names.iter().map(|(name, it)| (name, it)).collect();
    let choose = |(old, new): (&Form, &Form)| {
        let binding = by_name.get(&identifier(old)?.name).ok_or_else(|| {
            let message = format!("the module does not provide `{}`", old.brief());
            SyntaxError::new(message, old.span)
        })?;
        Ok((identifier(new)?.name.clone(), (*binding).clone()))
    };
    renamings.into_iter().map(choose).collect()
}

fn without<'a>(names: Names, unwanted: impl IntoIterator<Item = &'a Form>) -> Result<Names> {
    let unwanted = chosen(&names, unwanted.into_iter().map(|it| (it, it)).collect())?;
    Ok(less(names, unwanted))
}

fn less(mut names: Names, unwanted: Names) -> Names {
    let unwanted: FxHashSet<Name> = unwanted.into_iter().map(|(name, _)| name).collect();
    names.retain(|(name, _)| !unwanted.contains(name));
    names
}

fn prefixed(prefix: &Form, names: Names) -> Result<Names> {
    let prefix = &identifier(prefix)?.name;
    let rename = |(name, binding)| (format!("{prefix}{name}").into(), binding);
    Ok(names.into_iter().map(rename).collect())
}

fn exported_by_all(x: &mut Expander, module: ModuleId, specifications: &[Form]) -> Result<Names> {
    let mut names = Vec::new();
    for specification in specifications {
        names.extend(descend(|| exported(x, module, specification))?);
    }
    Ok(names)
}

/// One part of a `provide` or a `#%provide`.
fn exported(x: &mut Expander, module: ModuleId, specification: &Form) -> Result<Names> {
    let Some((word, parts)) = specification.tagged() else {
        return renamed(x, module, vec![(specification, specification)]);
    };
    match (word, parts) {
        ("all-defined-out" | "all-defined" | "all-defined-except", unwanted) => {
            let names = x.globals.defined(module);
            without(by_name(x, module, &names), unwanted)
        }
        ("prefix-all-defined" | "prefix-all-defined-except", [prefix, unwanted @ ..]) => {
            let names = x.globals.defined(module);
            prefixed(prefix, without(by_name(x, module, &names), unwanted)?)
        }
        ("all-from-out" | "all-from", paths) => Ok(all_from(x, module, paths)),
        ("all-from-except", [path, unwanted @ ..]) => {
            let mut names = all_from(x, module, std::slice::from_ref(path));
            names.retain(|(name, _)| unwanted.iter().all(|it| it.word() != Some(name)));
            Ok(names)
        }
        ("rename-out", _) => renamed(x, module, renamings(parts)?),
        ("rename", [old, new]) => renamed(x, module, vec![(old, new)]),
        ("struct-out" | "struct", [name, ..]) => {
            let binding = x.globals.binding(identifier(name)?, module);
            let names = binding.and_then(|it| it.structure.clone()).ok_or_else(|| {
                let message = format!("`{}` is not the name of a structure", name.brief());
                SyntaxError::new(message, name.span)
            })?;
            Ok(by_name(x, module, &names))
        }
        ("except-out", [all, unwanted @ ..]) => Ok(less(
            exported(x, module, all)?,
            exported_by_all(x, module, unwanted)?,
        )),
        ("prefix-out", [prefix, inner]) => prefixed(prefix, exported(x, module, inner)?),
        ("combine-out" | "protect-out" | "protect", _) => exported_by_all(x, module, parts),
        ("for-syntax" | "for-label" | "for-template", _) => Ok(Vec::new()),
        _ => Err(left_out(
            &format!("`{word}` in a `provide` is"),
            specification.span,
        )),
    }
}

/// A library's names are everywhere, so only those from modules need handing on.
fn all_from(x: &mut Expander, module: ModuleId, paths: &[Form]) -> Names {
    let imported = |path| x.modules[module].imported.get(&path_text(path));
    let mut names: Vec<Name> = paths
        .iter()
        .filter_map(imported)
        .flatten()
        .cloned()
        .collect();
    names.retain(|name| x.is_imported(&Identifier::plain(name), module));
    by_name(x, module, &names)
}

fn by_name(x: &mut Expander, module: ModuleId, names: &[Name]) -> Names {
    let export = |name: &Name| (name.clone(), binding(x, module, &Identifier::plain(name)));
    names.iter().map(export).collect()
}

fn renamed(x: &mut Expander, module: ModuleId, renamings: Vec<(&Form, &Form)>) -> Result<Names> {
    let export = |(old, new)| {
        let binding = binding(x, module, identifier(old)?);
        Ok((identifier(new)?.name.clone(), binding))
    };
    renamings.into_iter().map(export).collect()
}

/// A module may also hand on a keyword or one of the library's procedures.
fn binding(x: &mut Expander, module: ModuleId, identifier: &Identifier) -> Binding {
    let bound = x.globals.binding(identifier, module).cloned();
    bound.unwrap_or_else(|| {
        let meaning = match x.globals.meaning(identifier, module) {
            Meaning::Free(_) => Meaning::Free(x.globals.variable(identifier, module)),
            keyword => keyword,
        };
        Binding::new(meaning, Origin::Defined)
    })
}

fn identifier(form: &Form) -> Result<&Identifier> {
    form.identifier().ok_or_else(|| malformed(form))
}

fn malformed(form: &Form) -> SyntaxError {
    let message = format!("`{}` is no name to provide or import", form.brief());
    SyntaxError::new(message, form.span)
}
