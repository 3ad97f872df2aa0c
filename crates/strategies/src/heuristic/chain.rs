use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;
use piyavskii_core::Sample;

/// Samples in order of x, with a score for each interval that may change. An interval goes by the
/// index of the sample at its left end, and the first sample is the leftmost.
#[derive(Debug, Clone, Default)]
pub(super) struct Chain {
    links: Vec<Link>,
    /// Holds outdated scores too. They are dropped as they come to the top.
    scores: BinaryHeap<(OrderedFloat<f64>, Reverse<usize>)>,
}

#[derive(Debug, Clone, Copy)]
struct Link {
    sample: Sample,
    before: Option<usize>,
    after: Option<usize>,
    score: OrderedFloat<f64>,
}

impl Chain {
    pub(super) fn len(&self) -> usize {
        self.links.len()
    }

    pub(super) fn before(&self, index: usize) -> Option<usize> {
        self.links[index].before
    }

    pub(super) fn after(&self, index: usize) -> Option<usize> {
        self.links[index].after
    }

    /// The two ends of an interval. The rightmost sample has none.
    pub(super) fn ends(&self, index: usize) -> Option<(Sample, Sample)> {
        Some((self.links[index].sample, self.links[self.after(index)?].sample))
    }

    /// Adds a sample right of the one at `before`, and returns its index.
    pub(super) fn insert(&mut self, before: Option<usize>, sample: Sample) -> usize {
        let index = self.links.len();
        let after = before.and_then(|before| self.links[before].after.replace(index));
        if let Some(after) = after {
            self.links[after].before = Some(index);
        }
        self.links.push(Link { sample, before, after, score: OrderedFloat(f64::NAN) });
        index
    }

    /// Scores anew the intervals that `changed`, or with `all` every one.
    pub(super) fn score(
        &mut self,
        all: bool,
        changed: impl IntoIterator<Item = usize>,
        score: impl Fn(&Self, usize) -> Option<f64>,
    ) {
        let everything = 0..self.len();
        if all {
            self.scores.clear();
        }
        let update = |index: usize| {
            if let Some(score) = score(self, index).map(OrderedFloat) {
                self.links[index].score = score;
                self.scores.push((score, Reverse(index)));
            }
        };
        if all { everything.for_each(update) } else { changed.into_iter().for_each(update) }
    }

    /// The interval with the highest score.
    pub(super) fn top(&mut self) -> Option<usize> {
        while let Some(&(score, Reverse(index))) = self.scores.peek() {
            if self.links[index].score == score {
                return Some(index);
            }
            self.scores.pop();
        }
        None
    }
}
