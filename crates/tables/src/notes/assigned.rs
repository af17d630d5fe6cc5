//! Notices an assignment to a parameter that is passed by name. In SICP that changes only the
//! parameter. In Algol, and so in most other textbooks, it changes the operand.

use std::collections::HashMap;

use thunklab_evaluator::{NamedStrategy, Place};
use thunklab_run::Program;
use thunklab_strategies::Settings;
use thunklab_syntax::{
    Declaration, Dialect, Expander, Expr, ExprKind, FileId, LambdaKind, Parameter, Surface,
};
use thunklab_text::cut;

/// The note for the first such assignment in the program's own files, under any of `strategies`.
pub fn assigned_by_name(program: &Program, strategies: &[NamedStrategy]) -> Option<String> {
    let has = |strategy: &NamedStrategy, setting| {
        Settings::of(strategy).is_some_and(|it| it.all().any(|it| it == setting))
    };
    let by_name = strategies.iter().find(|it| has(it, ("passing", "name")));
    let honours = strategies
        .iter()
        .any(|it| has(it, ("declarations", "honor")));
    let mentions = |word| program.sources.iter().any(|it| it.text().contains(word));
    if !mentions("set!") || !(by_name.is_some() || (honours && mentions("by-name"))) {
        return None;
    }
    let declared = || program.sources.iter().find_map(|it| Dialect::of(it.text()));
    let dialect = program
        .options
        .dialect
        .or_else(declared)
        .unwrap_or_default();
    let mut expander = Expander::new(dialect).within(program.options.limits.memory);
    let text = |span: thunklab_syntax::Span| {
        let source = program.sources.get(span.file.0 as usize)?;
        Some(Place::new(
            source.clone(),
            span.start as usize..span.end as usize,
        ))
    };
    let note = |parameter: &Parameter, assignment: &Expr| {
        let (name, place) = (cut(&parameter.variable.name, 40), text(assignment.span)?);
        let says_by_name = parameter.declaration == Some(Declaration::Lazy)
            && text(parameter.span)?.text().contains("by-name");
        let (when, remedy) = if says_by_name && honours {
            (
                "as it is declared by-name".to_owned(),
                "declare it by-algol-name",
            )
        } else {
            let is_plain = |it: &&NamedStrategy| {
                parameter.declaration.is_none() || !has(it, ("declarations", "honor"))
            };
            (
                format!("under {}", by_name.filter(is_plain)?.name()),
                "give -s algol-name",
            )
        };
        Some(format!(
            "the set! at {place} changes only the parameter `{name}`, {when}\n\
             for Algol's call by name, which assigns to the operand, {remedy}"
        ))
    };
    for (source, file) in program.sources.iter().zip((0..).map(FileId)) {
        expander.open_program(file, source.text());
        while let Some(read) = expander.read(file, source.text()) {
            let Ok(form) = read.and_then(|datum| expander.expand(&datum)) else {
                continue;
            };
            let mut assignments = assigned_parameters(&form).into_iter();
            if let Some(note) = assignments.find_map(|(parameter, set)| note(parameter, set)) {
                return Some(note);
            }
        }
    }
    None
}

/// The parameters of procedures, and not the variables of a `let`, each with a `set!` of it.
fn assigned_parameters(form: &Expr) -> Vec<(&Parameter, &Expr)> {
    let lambdas = form.descendants().flat_map(Expr::lambdas);
    let procedures = lambdas.filter(|it| matches!(it.kind, LambdaKind::Procedure | LambdaKind::Mu));
    let parameters = procedures.flat_map(|it| &it.parameters);
    let parameters: HashMap<u32, &Parameter> = parameters.map(|it| (it.variable.id, it)).collect();
    let assignments = form.descendants().filter_map(|expr| match &expr.kind {
        ExprKind::Set { target, .. } if expr.surface == Surface::Assignment => match &target.kind {
            ExprKind::Local(variable) => Some((*parameters.get(&variable.id)?, expr)),
            _ => None,
        },
        _ => None,
    });
    assignments.collect()
}
