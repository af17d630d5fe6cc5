//! Surveys a program, with the files that it names for loading, before it runs.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use thunklab_syntax::{Datum, DatumKind, Dialect, Expander, Expr, FileId, Name, Reader, Source};

use crate::compiler::Survey;
use crate::sources::Sources;
use crate::{Host, Strategy, library};

const LOADERS: [&str; 4] = ["load", "load-relative", "include", "require"];

/// How many files are read ahead. A procedure in any other may be refused, and is never misread.
const MOST_FILES: usize = 200;

pub(crate) fn expander(dialect: Dialect, memory: u64) -> Expander {
    Expander::new(dialect)
        .within(memory)
        .with_library(library::has, library::defines)
}

/// `is_whole` says that no more input will come.
pub(crate) fn survey<'a>(
    strategy: &'a dyn Strategy,
    host: &mut dyn Host,
    program: &[Arc<Source>],
    (dialect, memory): (Dialect, u64),
    is_whole: bool,
) -> Survey<'a> {
    let mut survey = Survey::new(strategy, dialect, program);
    expand(program, (dialect, memory), |form, sources| {
        survey.add(&form, sources)
    });
    if is_whole && !survey.evaluates() {
        return survey;
    }
    let mut texts = program.to_vec();
    let mut pending: VecDeque<Arc<Source>> = program.iter().cloned().collect();
    let (mut names, mut bytes) = (FxHashSet::default(), 0);
    while let Some(from) = pending.pop_front() {
        for path in named_files(from.text(), dialect, memory) {
            if names.len() < MOST_FILES
                && bytes < memory
                && names.insert((path.clone(), from.name().to_owned()))
                && let Ok(source) = host.load(&path, from.name())
            {
                bytes += source.text().len() as u64;
                texts.push(Arc::new(source));
                pending.extend(texts.last().cloned());
            }
        }
    }
    let loaded = &texts[program.len()..];
    expand(loaded, (dialect, memory), |form, sources| {
        survey.add(&form, sources)
    });
    survey.open(texts.iter().map(|source| source.text()));
    survey
}

/// What is left of expanding a program, beside its forms.
pub(crate) struct Expansion {
    pub sources: Sources,
    /// The addresses of the names of private globals, which `_names` keeps taken.
    pub private: FxHashSet<usize>,
    _names: Vec<Name>,
    /// Each imported name, with the library's definition of it.
    pub imports: Vec<(Name, Name)>,
}

/// Hands on the forms that read and expand without error.
pub(crate) fn expand(
    program: &[Arc<Source>],
    (dialect, memory): (Dialect, u64),
    mut take: impl FnMut(Expr, &Sources),
) -> Expansion {
    let mut expander = expander(dialect, memory);
    let mut sources = Sources::default();
    let files: Vec<FileId> = (program.iter())
        .map(|source| sources.add(source.clone(), 0))
        .collect();
    for &file in &files {
        expander.open_program(file, sources.get(file).text());
    }
    for file in files {
        while let Some(read) = expander.read(file, sources.get(file).text()) {
            if let Ok(form) = read.and_then(|datum| expander.expand(&datum)) {
                take(form, &sources);
            }
        }
    }
    let names = expander.take_private_names();
    Expansion {
        sources,
        private: names.iter().map(|name| name.as_ptr().addr()).collect(),
        _names: names,
        imports: expander.take_imports(),
    }
}

fn named_files(text: &str, dialect: Dialect, memory: u64) -> Vec<String> {
    let mut reader = Reader::new(FileId::default(), dialect).within(memory);
    let mut paths = Vec::new();
    while let Some(read) = reader.read(text) {
        let mut pending: Vec<(&Datum, bool)> = read.iter().map(|it| (it, false)).collect();
        while let Some((datum, is_loaded)) = pending.pop() {
            match &datum.kind {
                DatumKind::String(path) if is_loaded => paths.push(path.to_string()),
                DatumKind::List(items) => {
                    let loads = matches!(items.first().map(|it| &it.kind),
                        Some(DatumKind::Symbol(head)) if LOADERS.contains(&&**head));
                    pending.extend(items.iter().map(|it| (it, is_loaded || loads)));
                }
                _ => {}
            }
        }
    }
    paths
}
