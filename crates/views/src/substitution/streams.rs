//! The library's calls that make even streams, written again with `stream-cons`.

use thunklab_syntax::{Dialect, Expr, ExprKind};

use super::templates::{Converter, Piece, form, word};

/// Why a call that the expander made has no step of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unseen {
    /// It stays as it is written, within the `stream-cons` around it.
    Delayed,
    /// It stands for the value of its operand.
    Eager,
}

impl Converter<'_> {
    /// `None` for any other expression.
    pub(super) fn even_stream(&mut self, expr: &Expr) -> Option<Piece> {
        let is_racket = self.templates.dialect == Dialect::Racket;
        Some(match library_call(expr)? {
            ("%no-stream", []) if is_racket => word("empty-stream"),
            ("%no-stream", []) => word("stream-null"),
            ("%stream-pair" | "%stream-cons", [first, rest]) => {
                let parts = [first, rest].map(|part| self.stream_part(part, is_racket));
                form("stream-cons", parts.into_iter().flatten())
            }
            ("%eager" | "%any-stream", [operand]) => {
                self.templates.unseen.insert(expr.id(), Unseen::Eager);
                self.part(operand)
            }
            ("%stream", [promise]) => {
                let inner = promised(promise)?;
                self.node(promise);
                let stream = Piece::Node(inner.id());
                match library_call(inner) {
                    // It delays all that it holds already.
                    Some(("%stream-pair", _)) => stream,
                    _ if is_racket => form("stream-lazy", [stream]),
                    _ => {
                        let parts = [Piece::List(Vec::new()), Piece::Body(inner.id())];
                        Piece::List(vec![form("stream-lambda", parts)])
                    }
                }
            }
            _ => return None,
        })
    }

    /// An operand of `stream-cons`, without what delays it.
    fn stream_part(&mut self, part: &Expr, is_racket: bool) -> Vec<Piece> {
        let whole = self.part(part);
        let delayed = match library_call(part) {
            Some(("%eager" | "%any-stream", _)) if is_racket => {
                return vec![word("#:eager"), whole];
            }
            Some(("%stream", [promise])) => promised(promise),
            Some(("%stream-pair" | "%no-stream", _)) => Some(part),
            _ => promised(part),
        };
        let Some(delayed) = delayed else {
            return vec![whole];
        };
        self.templates.unseen.insert(part.id(), Unseen::Delayed);
        vec![Piece::Node(delayed.id())]
    }
}

fn library_call(expr: &Expr) -> Option<(&str, &[Expr])> {
    let ExprKind::Call(call) = &expr.kind else {
        return None;
    };
    match call.operator.kind {
        ExprKind::Library(name) => Some((name, &call.operands)),
        _ => None,
    }
}

fn promised(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Delay(inner) | ExprKind::DelayForce(inner) => Some(inner),
        _ => None,
    }
}
