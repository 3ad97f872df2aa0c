use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::Node;

/// The open intervals: highest first, and leftmost first among equals.
#[derive(Debug)]
pub(super) struct Queue<D>(BinaryHeap<Node<D>>);

impl<D> Queue<D> {
    pub(super) fn new() -> Self {
        Self(BinaryHeap::new())
    }

    pub(super) fn push(&mut self, node: Node<D>) {
        self.0.push(node);
    }

    pub(super) fn pop(&mut self) -> Option<Node<D>> {
        self.0.pop()
    }

    pub(super) fn top_height(&self) -> f64 {
        self.0.peek().map_or(f64::NEG_INFINITY, |node| node.height)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Node<D>> {
        self.0.iter()
    }
}

impl<D> Ord for Node<D> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.height.total_cmp(&other.height).then(other.left.x.total_cmp(&self.left.x))
    }
}

impl<D> PartialOrd for Node<D> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<D> PartialEq for Node<D> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<D> Eq for Node<D> {}
