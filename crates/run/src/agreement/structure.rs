//! Compares two values, each given as the text of its structure.
//!
//! The evaluator writes that text, and a plain value's is just what `write` prints. Results of the
//! first release have only the printed value, which is unknown from where it begins to hide something.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Verdict;

/// How printed objects, streams and omissions start.
const HIDING: [&str; 4] = ["#[", "#<", "{", "…"];

/// Whether a printed value may leave out some of its structure.
pub(super) fn may_hide(text: &str) -> bool {
    HIDING.iter().any(|it| text.contains(it)) || text.contains("#(struct:")
}

/// Each text comes with whether `...` in it stands for what the print limit cut off.
pub(super) fn compare(a: (&str, bool), b: (&str, bool)) -> Verdict {
    let is_whole =
        |(text, is_cut): (&str, bool)| !is_cut && !may_hide(text) && !text.contains("#un");
    if is_whole(a) && is_whole(b) {
        let has_labels = |text: &str| text.contains("#0=");
        if a.0 == b.0 {
            return Verdict::Agree;
        } else if !has_labels(a.0) && !has_labels(b.0) {
            return Verdict::Differ;
        }
    }
    match (Graph::read(a), Graph::read(b)) {
        (Some(a), Some(b)) => a.compare(&b),
        _ => Verdict::Undecided,
    }
}

/// The first node is the whole value.
struct Graph<'a> {
    nodes: Vec<Node<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Node<'a> {
    Unknown,
    Unforced,
    Atom(&'a str),
    /// The position of its car. Its cdr is the next node.
    Pair(usize),
    /// Such as `#record(`, with the position of the list of its parts.
    Compound(&'a str, usize),
    /// `#0#`, or `#0=` with what follows. Only through one of these can a node be met twice.
    Label(usize),
}

/// What the next token fills.
#[derive(Clone, Copy)]
enum Slot {
    Value(usize),
    /// The rest of a list.
    Rest(usize),
    /// Nothing, but a dotted list has to be closed.
    Close,
}

impl<'a> Graph<'a> {
    /// `None` for text that is no value.
    fn read((text, is_cut): (&'a str, bool)) -> Option<Self> {
        let mut nodes = vec![Node::Unknown];
        let mut labels: FxHashMap<&str, usize> = FxHashMap::default();
        let mut slots = vec![Slot::Value(0)];
        let mut tokens = tokens(text).peekable();
        while let Some(slot) = slots.pop() {
            let (token, next) = (*tokens.peek()?, nodes.len());
            let starts_hidden = HIDING.iter().any(|it| token.starts_with(it));
            if starts_hidden || token.starts_with("struct:") || (is_cut && token == "...") {
                // What is open around it may have been a vector or a record.
                if token.starts_with("struct:") {
                    *nodes
                        .iter_mut()
                        .rfind(|it| matches!(it, Node::Compound(..)))? = Node::Unknown;
                }
                return Some(Self { nodes });
            }
            match (slot, token) {
                (Slot::Close, ")") => {}
                (Slot::Close, _) | (Slot::Value(_), ")") => return None,
                (Slot::Rest(at), ")") => nodes[at] = Node::Atom("()"),
                (Slot::Rest(at), ".") => slots.extend([Slot::Close, Slot::Value(at)]),
                (Slot::Rest(at), _) => {
                    nodes[at] = Node::Pair(next);
                    nodes.extend([Node::Unknown; 2]);
                    slots.extend([Slot::Rest(next + 1), Slot::Value(next)]);
                    continue;
                }
                (Slot::Value(at), "(") => slots.push(Slot::Rest(at)),
                (Slot::Value(_), "#unknown") => {}
                (Slot::Value(at), "#unforced") => nodes[at] = Node::Unforced,
                (Slot::Value(at), _) => {
                    nodes[at] = if let Some(number) = label(token, '#') {
                        Node::Label(*labels.get(number)?)
                    } else if let Some(number) = label(token, '=') {
                        labels.insert(number, next);
                        nodes.push(Node::Unknown);
                        slots.push(Slot::Value(next));
                        Node::Label(next)
                    } else if token.ends_with('(') && !token.starts_with("#\\") {
                        nodes.push(Node::Unknown);
                        slots.push(Slot::Rest(next));
                        Node::Compound(token, next)
                    } else {
                        Node::Atom(token)
                    }
                }
            }
            tokens.next();
        }
        tokens.next().is_none().then_some(Self { nodes })
    }

    /// Each pair of labelled nodes is compared only once, so that a cycle ends.
    fn compare(&self, other: &Self) -> Verdict {
        // Cycles of m and n nodes can make m × n pairs, so the work has a bound.
        let mut work = 1_000_000 + 4 * (self.nodes.len() + other.nodes.len());
        let (mut pending, mut met) = (vec![(0, 0)], FxHashSet::default());
        let mut verdict = Verdict::Agree;
        while let Some((a, b)) = pending.pop() {
            let nodes = (self.nodes[a], other.nodes[b]);
            let may_recur = matches!(nodes, (Node::Label(_), _) | (_, Node::Label(_)));
            match nodes {
                _ if work == 0 => return Verdict::Undecided,
                _ if may_recur && !met.insert((a, b)) => {}
                (Node::Label(a), Node::Label(b)) => pending.push((a, b)),
                (Node::Label(a), _) => pending.push((a, b)),
                (_, Node::Label(b)) => pending.push((a, b)),
                (Node::Unforced, _) | (_, Node::Unforced) => {}
                (Node::Unknown, _) | (_, Node::Unknown) => verdict = Verdict::Undecided,
                (Node::Pair(a), Node::Pair(b)) => pending.extend([(a + 1, b + 1), (a, b)]),
                (Node::Compound(x, a), Node::Compound(y, b)) if x == y => pending.push((a, b)),
                (Node::Atom(x), Node::Atom(y)) if x == y => {}
                _ => return Verdict::Differ,
            }
            work -= 1;
        }
        verdict
    }
}

/// Parentheses, labels, starts such as `#(`, and whatever else stands between spaces.
fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let text = rest.trim_start_matches(' ');
        let token;
        (token, rest) = text.split_at(token_length(text));
        (!token.is_empty()).then_some(token)
    })
}

fn token_length(text: &str) -> usize {
    let (mut quote, mut escaped) = (None, false);
    for (at, c) in text.char_indices() {
        match c {
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            _ if quote == Some(c) => quote = None,
            _ if quote.is_some() => {}
            '"' | '|' => quote = Some(c),
            '=' if label(&text[..=at], '=').is_some() => return at + 1,
            '(' => return at + 1,
            ')' | ' ' => return at.max(1),
            _ => {}
        }
    }
    text.len()
}

/// The number in `#0=` or `#0#`.
fn label(token: &str, end: char) -> Option<&str> {
    let number = token.strip_prefix('#')?.strip_suffix(end)?;
    (!number.is_empty() && number.bytes().all(|it| it.is_ascii_digit())).then_some(number)
}

#[cfg(test)]
mod tests {
    use thunklab_evaluator::SplitMix;

    use super::Verdict::{Agree, Differ, Undecided};
    use super::*;

    fn verdict(a: &str, b: &str) -> Verdict {
        let [a, b] = [a, b].map(|text| (text, text.ends_with("...)")));
        assert_eq!(compare(a, b), compare(b, a));
        compare(a, b)
    }

    #[test]
    fn sharing_and_the_length_of_a_cycle_are_no_difference() {
        assert_eq!(verdict("(#0=(1) #0#)", "((1) (1))"), Agree);
        assert_eq!(verdict("#0=(1 . #0#)", "(1 . #0=(1 1 . #0#))"), Agree);
        assert_eq!(verdict("#0=(1 . #0#)", "#0=(1 2 . #0#)"), Differ);
        assert_eq!(verdict("#0=(1 . #0#)", "(1 1 1)"), Differ);
    }

    #[test]
    fn what_is_unknown_hides_no_difference_beside_it() {
        assert_eq!(verdict("(#unknown 2)", "(1 2)"), Undecided);
        assert_eq!(verdict("(#unknown 2)", "(1 3)"), Differ);
        assert_eq!(verdict("(1 . (#unknown . #unknown))", "(1)"), Differ);
        assert_eq!(verdict("#promise(#unforced)", "#promise(5)"), Agree);
    }

    #[test]
    fn strings_and_characters_are_atoms_whatever_they_hold() {
        let text = r##"("#unknown" "#[a" #\( #\) #\" #\\ #\{ |a (b| . #0=(1 . #0#))"##;
        assert_eq!(verdict(text, text), Agree);
        assert_eq!(verdict(text, &text.replace("#[a", "#[b")), Differ);
    }

    #[test]
    fn printed_text_is_unknown_from_where_it_hides_something() {
        for text in ["#<p>", "(1 #[p 12])", "{1 ...}", "(1 ...)", "#(struct:p 1)"] {
            assert_eq!(verdict(text, text), Undecided, "{text}");
        }
        assert_eq!(verdict("#(struct:p 1)", "#record(p 1)"), Undecided);
        assert_eq!(verdict("(1 #[p 12])", "(2 #[p 12])"), Differ);
        assert_eq!(verdict("(1 2 ...)", "(1 3 4)"), Differ);
    }

    #[test]
    fn no_text_differs_from_itself() {
        let pieces = "( ) #( #0= #0# #1= #1# . a \" | \\ #unknown #unforced #[ … struct: é";
        let pieces: Vec<&str> = pieces.split(' ').chain([" "; 4]).collect();
        let mut random = SplitMix(1);
        for length in (0..50_000).map(|round| round % 12) {
            let piece = |_| pieces[random.draw() as usize % pieces.len()];
            let text: String = (0..length).map(piece).collect();
            assert_ne!(verdict(&text, &text), Differ, "{text}");
        }
    }
}
