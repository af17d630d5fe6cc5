//! The longest chain of thunks.
//!
//! Running thunks form a stack. Depth alone is no leak, since plain recursion makes a new thunk
//! at each level. A chain is a part of the stack whose thunks get older towards the top, so that
//! all of them lay waiting at once: a longest falling subsequence of their numbers. It is kept
//! as patience sorting keeps one, with each push undone by its pop.

/// No position in the stack.
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(in crate::machine) struct Chains {
    running: Vec<Running>,
    /// For each length from 1, the youngest thunk that ends such a chain.
    ends: Vec<End>,
    /// The position and site of each thunk in the longest chain so far.
    longest: Vec<(u32, u32)>,
    /// The stack below this position has not changed since `longest` was taken from it.
    unchanged: usize,
}

#[derive(Clone, Copy)]
struct End {
    position: u32,
    /// Repeated here, so that a search stays within one vector.
    number: u64,
}

struct Running {
    number: u64,
    site: u32,
    /// The thunk before it in its chain, and how many there are.
    previous: u32,
    before: u32,
    /// What it took the place of in `ends`.
    displaced: u32,
}

impl Chains {
    #[inline(always)]
    pub fn begin(&mut self, number: u64, site: usize) {
        let before = self.younger_ends(number);
        let position = self.running.len() as u32;
        let end = End { position, number };
        let displaced = match self.ends.get_mut(before) {
            Some(old) => std::mem::replace(old, end).position,
            None => {
                self.ends.push(end);
                NONE
            }
        };
        self.running.push(Running {
            number,
            site: site as u32,
            previous: before
                .checked_sub(1)
                .map_or(NONE, |at| self.ends[at].position),
            before: before as u32,
            displaced,
        });
        if before == self.longest.len() {
            self.record(position);
        }
    }

    /// A thunk mostly goes on with the chain of the one that forces it, or is the youngest of all.
    #[inline(always)]
    fn younger_ends(&self, number: u64) -> usize {
        let next = self.running.last().map_or(0, |top| top.before as usize + 1);
        let is_younger = |end: &End| end.number > number;
        let (below, above) = self.ends.split_at(next);
        if !self.ends.first().is_some_and(is_younger) {
            0
        } else if !below.last().is_none_or(is_younger) {
            below.partition_point(is_younger)
        } else if above.first().is_some_and(is_younger) {
            next + above.partition_point(is_younger)
        } else {
            next
        }
    }

    /// Copies only the part that differs from the last record, or a long chain would be quadratic.
    #[cold]
    fn record(&mut self, mut position: u32) {
        self.longest.push((NONE, 0));
        let mut awaited = 0;
        for link in self.longest.iter_mut().rev() {
            // Of the thunks that fit, a lower one was waiting, and a higher one is its passing helper.
            while let Some(lower) = self
                .running
                .get(self.running[position as usize].displaced as usize)
                && lower.number > awaited
            {
                position = self.running[position as usize].displaced;
            }
            if link.0 == position && (position as usize) < self.unchanged {
                break;
            }
            let thunk = &self.running[position as usize];
            *link = (position, thunk.site);
            (position, awaited) = (thunk.previous, thunk.number);
        }
        self.unchanged = self.running.len();
    }

    /// A thunk that began before the stack was [abandoned](Chains::abandon) is not on it.
    #[inline(always)]
    pub fn end(&mut self, number: u64) {
        let Some(thunk) = self.running.pop_if(|thunk| thunk.number == number) else {
            return;
        };
        match thunk.displaced {
            NONE => _ = self.ends.pop(),
            position => {
                let number = self.running[position as usize].number;
                self.ends[thunk.before as usize] = End { position, number };
            }
        }
        self.unchanged = self.unchanged.min(self.running.len());
    }

    /// After an error or an escape, nobody knows which thunks are still running.
    pub fn abandon(&mut self) {
        self.running.clear();
        self.ends.clear();
        self.unchanged = 0;
    }

    /// The site of each thunk in the longest chain.
    pub fn longest(&self) -> impl ExactSizeIterator<Item = usize> {
        self.longest.iter().map(|&(_, site)| site as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn longest_falling(stack: &[u64]) -> usize {
        let mut lengths: Vec<usize> = Vec::new();
        for number in stack {
            let younger = lengths.iter().zip(stack).filter(|(_, it)| *it > number);
            lengths.push(1 + younger.map(|(&length, _)| length).max().unwrap_or(0));
        }
        lengths.into_iter().max().unwrap_or(0)
    }

    #[test]
    fn the_record_is_the_longest_falling_subsequence_that_the_stack_ever_held() {
        let mut state = 1u64;
        let mut random = |below: u64| {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            (state >> 33) % below
        };
        for _ in 0..200 {
            let (mut chains, mut stack, mut best) = (Chains::default(), Vec::new(), 0);
            for _ in 0..80 {
                if random(5) < 2
                    && let Some(number) = stack.pop()
                {
                    chains.end(number);
                    continue;
                }
                let number = random(30);
                stack.push(number);
                chains.begin(number, number as usize);
                let found: Vec<usize> = chains.longest().collect();
                if longest_falling(&stack) > best {
                    best += 1;
                    let mut rest = stack.iter();
                    assert!(found.iter().all(|&n| rest.any(|&it| it == n as u64)));
                }
                assert_eq!(found.len(), best);
                assert!(found.is_sorted_by(|a, b| a > b));
            }
        }
    }
}
