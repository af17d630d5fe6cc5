//! Chooses the events to show of a run that has too many.
//!
//! Short forms are shown whole, and long ones share what is left. Each shows its first events, those
//! around a cause, and its last ones.

use std::ops::Range;

/// How many events are shown before a cause, and how many from it on.
const BEFORE: u64 = 10;
const AFTER: u64 = 30;
/// A form that is shown at all has its first event and its last.
const LEAST: u64 = 2;

pub(super) struct Choice {
    /// In order, with no two touching. Event 0 is among them.
    pub events: Vec<Range<u64>>,
    /// How many events of the wanted forms are left out.
    pub left_out: u64,
    /// Whether that includes the end of the last.
    pub is_cut: bool,
}

/// `wanted` are the events of each form to show, and `causes` are events, each with its form.
/// The causes are shown whatever `most` is.
pub(super) fn choose(wanted: &[Range<u64>], causes: &[(u64, Range<u64>)], most: u64) -> Choice {
    let mut around = Vec::new();
    let reach = |events: u64| events.min(most / 8 / causes.len().max(1) as u64);
    for (event, form) in causes {
        let start = event.saturating_sub(reach(BEFORE)).max(form.start);
        let end = (event + 1 + reach(AFTER)).min(form.end);
        around.extend([
            start..end,
            form.start..form.start + 1,
            form.end - 1..form.end,
        ]);
    }
    let all: u64 = wanted.iter().map(length).sum();
    let spent: u64 = around.iter().map(length).sum();
    let budget = if all <= most {
        all
    } else {
        most.saturating_sub(spent)
    };
    let count = usize::try_from(budget / LEAST).unwrap_or(usize::MAX);
    let shown = if all <= most {
        wanted
    } else {
        &wanted[..count.min(wanted.len())]
    };
    let mut events = around;
    events.push(0..1);
    for (form, share) in shown.iter().zip(shares(shown, budget)) {
        let last = (share / 5).max(1);
        events.extend([
            form.start..form.start + share - last,
            form.end - last..form.end,
        ]);
    }
    let events = merged(events);
    let kept = |form: &Range<u64>| -> u64 {
        let later = &events[events.partition_point(|it| it.end <= form.start)..];
        let inside = later.iter().take_while(|it| it.start < form.end);
        inside
            .map(|it| it.end.min(form.end) - it.start.max(form.start))
            .sum()
    };
    let end = |ranges: &[Range<u64>]| ranges.last().map_or(0, |last| last.end);
    Choice {
        left_out: all - wanted.iter().map(kept).sum::<u64>(),
        is_cut: end(&events) < end(wanted),
        events,
    }
}

fn length(range: &Range<u64>) -> u64 {
    range.end - range.start
}

/// Equal shares, except that no form gets more than it has.
fn shares(forms: &[Range<u64>], mut budget: u64) -> Vec<u64> {
    let mut order: Vec<usize> = (0..forms.len()).collect();
    order.sort_by_key(|&form| length(&forms[form]));
    let mut shares = vec![0; forms.len()];
    for (done, &form) in order.iter().enumerate() {
        shares[form] = length(&forms[form]).min(budget / (forms.len() - done) as u64);
        budget -= shares[form];
    }
    shares
}

fn merged(mut ranges: Vec<Range<u64>>) -> Vec<Range<u64>> {
    ranges.retain(|range| !range.is_empty());
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    ranges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_forms_share_what_short_ones_leave() {
        let choice = choose(&[1..4, 4..1004, 1004..2004, 2004..2011], &[], 110);
        assert_eq!(choice.events, [0..44, 994..1044, 1994..2011]);
        assert_eq!((choice.left_out, choice.is_cut), (1900, false));
    }

    #[test]
    fn a_cause_is_shown_in_the_middle_of_a_long_form() {
        let choice = choose(&[1..3, 3..9000], &[(5000, 3..9000)], 1000);
        assert_eq!(choice.events[1], 4990..5031);
        assert!(choice.events.iter().map(length).sum::<u64>() <= 1001);
    }

    #[test]
    fn too_many_forms_are_cut_short() {
        let choice = choose(&[1..4, 4..7, 7..10], &[], 5);
        assert_eq!(choice.events, [0..2, 3..7]);
        assert_eq!((choice.left_out, choice.is_cut), (4, true));
    }
}
