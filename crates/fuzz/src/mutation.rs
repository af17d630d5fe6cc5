//! Changes to a program that keep its parentheses balanced, as changes to its bytes seldom do.

use std::ops::Range;
use std::sync::LazyLock;

use crate::{pick, seeds};

static NAMES: LazyLock<Vec<String>> = LazyLock::new(seeds::names);

/// Operands at the edges of what a procedure or a keyword may expect.
const OPERANDS: &str = r#"0 1 -1 2 37 1/3 -0.0 2.5 1e308 +nan.0 -inf.0 55296 100000000000
    1152921504606846975 -1152921504606846976 4611686018427387904 -9223372036854775808
    18446744073709551616 #t #f #\a #\λ "" "aλb" "~a~s" 'a '() '(1.2) '#() '#(1) '#0=(#0#)
    '((a)) () ... _ . else => #!default #!optional #!eof car list (values) (delay(car))
    (make-equal-hash-table) (current-output-port) (call/cc(lambda(k)k)) (lambda(x)x)"#;

/// Changes the first `size` bytes in place, and gives their new size, which is at most `most`.
/// `None` leaves this turn to the fuzzer's own changes.
pub fn mutate(bytes: &mut [u8], size: usize, most: usize, seed: u32) -> Option<usize> {
    let mut random = fastrand::Rng::with_seed(seed.into());
    let (text, parts) = (&bytes[..size], parts(&bytes[..size]));
    if parts.is_empty() || random.u8(..4) == 0 {
        return None;
    }
    let place = pick(&mut random, &parts);
    let old = &text[place.clone()];
    let operands: Vec<&str> = OPERANDS.split_whitespace().collect();
    let name = pick(&mut random, &NAMES).into_bytes();
    let mut some = || match random.bool() {
        true => &text[pick(&mut random, &parts)],
        false => pick(&mut random, &operands).as_bytes(),
    };
    let (first, second) = (some(), some());
    let new = match random.u8(..8) {
        0 => vec![],
        1 => vec![&name[..]],
        2 | 3 => vec![first],
        4 => vec![old, first],
        5 => vec![b"(", &name[..], old, b")"],
        6 => vec![b"(", &name[..], old, first, b")"],
        _ => vec![b"(", &name[..], first, second, old, b")"],
    };
    let changed = [&text[..place.start], &new.join(&b' '), &text[place.end..]].concat();
    let room = bytes.get_mut(..changed.len().min(most))?;
    (room.len() == changed.len()).then(|| room.copy_from_slice(&changed))?;
    Some(changed.len())
}

/// Each word, and each pair of parentheses with what it holds.
fn parts(text: &[u8]) -> Vec<Range<usize>> {
    let (mut parts, mut open, mut word) = (Vec::new(), Vec::new(), 0);
    for (at, &byte) in text.iter().enumerate() {
        if !b"() \n".contains(&byte) {
            continue;
        }
        parts.extend((word < at).then_some(word..at));
        word = at + 1;
        match byte {
            b'(' => open.push(at),
            b')' => parts.extend(open.pop().map(|start| start..at + 1)),
            _ => {}
        }
    }
    parts
}
