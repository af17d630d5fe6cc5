//! Constants, `quote` and `quasiquote`.

use rustc_hash::FxHashSet;

use super::Expander;
use super::build::At;
use super::form::{Form, FormKind};
use super::keywords::Use;
use crate::error::Result;
use crate::{Datum, DatumKind, Expr, ExprKind, Span, SyntaxError, descend};

pub(super) fn quote(_: &mut Expander, form: &Use) -> Result<Expr> {
    Ok(constant(&form.parts[0], form.span)?.standing_for(crate::Surface::Quote))
}

/// A form that evaluates to itself.
pub(super) fn literal(form: &Form) -> Result<Expr> {
    let labelled = match &form.kind {
        FormKind::Atom(DatumKind::Labelled(_, datum)) => {
            !matches!(datum.kind, DatumKind::Vector(_) | DatumKind::String(_))
        }
        _ => false,
    };
    if labelled {
        return Err(SyntaxError::new(
            "a datum label can only stand in quoted data",
            form.span,
        ));
    }
    constant(form, form.span)
}

pub(super) fn constant(form: &Form, span: Span) -> Result<Expr> {
    let datum = form.datum();
    check_labels(&datum, &mut FxHashSet::default())?;
    Ok(At(span).expr(ExprKind::Constant(datum)))
}

/// Each constant is built by itself, so it must hold the labels that it refers to.
fn check_labels(datum: &Datum, labels: &mut FxHashSet<u32>) -> Result<()> {
    let (items, last) = match &datum.kind {
        DatumKind::List(items) | DatumKind::Vector(items) => (&items[..], None),
        DatumKind::Dotted(items, tail) => (&items[..], Some(&**tail)),
        DatumKind::Labelled(label, inner) => {
            labels.insert(*label);
            (&[][..], Some(&**inner))
        }
        DatumKind::Reference(label) if !labels.contains(label) => {
            let message = format!("`#{label}#` and its label must stand in the same quoted datum");
            return Err(SyntaxError::new(message, datum.span));
        }
        _ => return Ok(()),
    };
    descend(|| {
        items
            .iter()
            .chain(last)
            .try_for_each(|item| check_labels(item, labels))
    })
}

pub(super) fn stray_unquote(_: &mut Expander, form: &Use) -> Result<Expr> {
    let message = format!(
        "a comma (`{}`) stands outside any quasiquote",
        form.keyword.name
    );
    Err(SyntaxError::new(message, form.span)
        .with_hint("spaces separate operands, not commas; a template starts with a backquote"))
}

pub(super) fn quasiquote(x: &mut Expander, form: &Use) -> Result<Expr> {
    let template = &form.parts[0];
    match computed(x, template, 1)? {
        Some(expr) => Ok(expr),
        None => constant(template, form.span),
    }
}

/// What builds a template inside `level` quasiquotes, or `None` if it is a constant.
fn computed(x: &mut Expander, template: &Form, level: usize) -> Result<Option<Expr>> {
    let span = template.span;
    x.nested(0, span, |x| match &template.kind {
        FormKind::List(items) => pairs(x, items, None, level, span),
        FormKind::Dotted(items, tail) => pairs(x, items, Some(tail), level, span),
        FormKind::Vector(items) => {
            let end = Form::joined(Vec::new(), None, span);
            let list = pairs(x, items, Some(&end), level, span)?;
            let convert = match x.is_lazy {
                true => "lazy:list->vector",
                false => "list->vector",
            };
            Ok(list.map(|list| At(span).library(convert, vec![list])))
        }
        _ => Ok(None),
    })
}

/// What an item of a template adds to the list.
enum Piece {
    Constant,
    One(Expr),
    Spliced(Expr),
}

fn pairs(
    x: &mut Expander,
    items: &[Form],
    tail: Option<&Form>,
    level: usize,
    span: Span,
) -> Result<Option<Expr>> {
    let at = At(span);
    // `(a . ,b)` is `(a unquote b)`, so the last two items may be one mark and its operand.
    let (mut items, mut last_level, mut rest) = (items, level, None);
    if let ([before @ .., mark, operand], None) = (items, tail) {
        let (unquote, splicing) = (x.means(mark, "unquote"), x.means(mark, "unquote-splicing"));
        if splicing && level == 1 {
            return Err(SyntaxError::new(
                "`,@` must stand among the items of a list",
                mark.span.to(operand.span),
            ));
        } else if unquote && level == 1 {
            rest = Some(x.nested(before.len(), span, |x| x.expression(operand))?);
            items = before;
        } else if unquote || splicing {
            last_level -= 1;
        } else if x.means(mark, "quasiquote") {
            last_level += 1;
        }
    }
    let mut pieces = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let level = if index + 1 == items.len() {
            last_level
        } else {
            level
        };
        pieces.push(piece(x, item, level, index + 1)?);
    }
    if let Some(tail) = tail {
        rest = computed(x, tail, level)?;
    }
    let mut built = match rest {
        Some(rest) => rest,
        None => {
            let Some(last) = pieces
                .iter()
                .rposition(|piece| !matches!(piece, Piece::Constant))
            else {
                return Ok(None);
            };
            pieces.truncate(last + 1);
            let end = Form::joined(items[last + 1..].to_vec(), tail.cloned(), span);
            let ends_list = end.list().is_some_and(<[Form]>::is_empty);
            match pieces.pop_if(|piece| ends_list && matches!(piece, Piece::Spliced(_))) {
                Some(Piece::Spliced(shared)) => shared,
                _ => constant(&end, span)?,
            }
        }
    };
    x.nested(pieces.len(), span, |_| Ok(()))?;
    for (piece, item) in std::iter::zip(pieces, items).rev() {
        built = match piece {
            Piece::Constant => at.library("cons", vec![constant(item, item.span)?, built]),
            Piece::One(element) => at.library("cons", vec![element, built]),
            Piece::Spliced(list) => At(item.span).library("append", vec![list, built]),
        };
    }
    Ok(Some(built))
}

/// `position` counts from 1, and is how deep the item's `cons` will lie.
fn piece(x: &mut Expander, item: &Form, level: usize, position: usize) -> Result<Piece> {
    if item.size == 1 {
        return Ok(Piece::Constant);
    }
    x.nested(position, item.span, |x| match item.list() {
        Some([mark, operand]) if level == 1 && x.means(mark, "unquote-splicing") => {
            Ok(Piece::Spliced(x.expression(operand)?))
        }
        _ => Ok(computed(x, item, level)?.map_or(Piece::Constant, Piece::One)),
    })
}
