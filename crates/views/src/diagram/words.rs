//! Users' text, made to fit.

use thunklab_text::{counted, escape, excerpt};

use crate::layout::{Overflow, Term, lay_out};

/// No figure shows more of an expression than this many characters, or this many parts.
const ENOUGH: usize = 300;
const PARTS: usize = 100;

/// On one line, with no control characters.
pub(super) fn cut(text: &str, room: usize) -> String {
    thunklab_text::cut(&escape::visible(text), room)
}

/// Source text, indented by its structure, in at most `most` lines of about `width` columns.
pub(super) fn indented(source: &str, width: usize, most: usize) -> Vec<String> {
    let terms = Term::read(source, PARTS);
    let laid_out = terms
        .iter()
        .flat_map(|term| lay_out(term, width, Overflow::PassMargin));
    let mut lines: Vec<String> = laid_out.map(|line| cut(&line.text, width + 10)).collect();
    if lines.len() > most {
        lines.truncate(most);
        if !lines[most - 1].ends_with('…') {
            lines[most - 1] += " …";
        }
    }
    lines
}

pub(super) fn one_line(source: &str) -> String {
    excerpt(source, ENOUGH)
}

/// `… 1 more frame`, `… 2 more frames`.
pub(super) fn more(count: usize, noun: &str) -> String {
    format!("… {}", counted(count as u64, &format!("more {noun}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_body_is_broken_by_its_structure() {
        let body = "(f 'a) ; why\n (if (null? items) (g (car items)) (h 1 2))";
        assert_eq!(
            indented(body, 24, 4),
            [
                "(f 'a)",
                "(if (null? items)",
                "    (g (car items))",
                "    (h 1 2))"
            ]
        );
        assert_eq!(indented(body, 24, 2), ["(f 'a)", "(if (null? items) …"]);
    }
}
