//! The baseline: `parabola` as one would first write it, on a binary heap, with no checks.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// Forty bytes: the peak's height, and x and f(x) at both ends.
#[derive(PartialEq)]
struct Node(f64, [f64; 2], [f64; 2]);

impl Eq for Node {}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0).then(other.1[0].total_cmp(&self.1[0]))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Maximizes `f` on [a, b], and returns the number of evaluations.
pub fn maximize(f: impl Fn(f64) -> f64, [a, b]: [f64; 2], m: f64, epsilon: f64) -> u64 {
    let offset = |[x, y]: [f64; 2], [u, v]: [f64; 2]| (u - x) / 2.0 + (v - y) / (m * (u - x));
    let node = |left: [f64; 2], right: [f64; 2]| {
        let (offset, width) = (offset(left, right), right[0] - left[0]);
        let climb = if right[1] > left[1] { width - offset } else { offset }.max(0.0);
        Node(left[1].max(right[1]) + m / 2.0 * climb * climb, left, right)
    };
    let (first, last) = ([a, f(a)], [b, f(b)]);
    let (mut best, mut evaluations) = (first[1].max(last[1]), 2);
    let mut heap = BinaryHeap::from([node(first, last)]);
    while let Some(Node(height, left, right)) = heap.pop()
        && height - best > epsilon
    {
        let x = left[0] + offset(left, right);
        let new = [x, f(x)];
        (best, evaluations) = (best.max(new[1]), evaluations + 1);
        heap.push(node(left, new));
        heap.push(node(new, right));
    }
    evaluations
}
