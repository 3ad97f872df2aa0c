//! The open intervals: highest first, and leftmost first among equals.
//!
//! A child is never ahead of its parent, so keys leave in rising order and a radix queue applies.
//! The next few nodes wait in a short sorted list, which is all that a short run ever uses.

mod buckets;

use buckets::Buckets;

use super::node::Node;

/// The longest that the sorted list may grow, popped nodes aside.
const FRONT: usize = 96;

pub(super) struct Queue<D> {
    /// From `next` on, every node whose key is at most `limit`, in order.
    front: Vec<Node<D>>,
    next: usize,
    limit: u128,
    rest: Option<Box<Buckets<D>>>,
}

impl<D: Copy> Queue<D> {
    pub(super) fn new() -> Self {
        Self { front: Vec::with_capacity(2 * FRONT), next: 0, limit: u128::MAX, rest: None }
    }

    /// Adds a node that is not ahead of the one that [`top`](Self::top) last showed.
    #[inline(always)]
    pub(super) fn push(&mut self, node: Node<D>) {
        if let Some(rest) = &mut self.rest
            && node.key() > self.limit
        {
            return rest.push(node);
        }
        self.front.push(node);
        let waiting = &mut self.front[self.next..];
        let mut place = waiting.len() - 1;
        while place > 0 && node.is_ahead_of(&waiting[place - 1]) {
            waiting[place] = waiting[place - 1];
            place -= 1;
        }
        waiting[place] = node;
    }

    /// The first node.
    #[inline(always)]
    pub(super) fn top(&mut self) -> Option<&Node<D>> {
        if self.next == self.front.len() || self.front.len() + 2 > 2 * FRONT {
            self.restock();
        }
        self.front.get(self.next)
    }

    /// Removes the node that [`top`](Self::top) just showed.
    #[inline(always)]
    pub(super) fn pop(&mut self) {
        self.next += 1;
    }

    #[inline(never)]
    fn restock(&mut self) {
        self.front.drain(..self.next);
        self.next = 0;
        if self.front.len() > FRONT {
            let rest = self.rest.get_or_insert_with(|| Box::new(Buckets::new()));
            self.front.drain(..).for_each(|node| rest.push(node));
        }
        if self.front.is_empty()
            && let Some(rest) = &mut self.rest
        {
            self.limit = rest.take_first(&mut self.front);
            self.front.sort_unstable_by_key(Node::key);
        }
    }

    /// Every node, in no order.
    pub(super) fn iter(&self) -> impl Iterator<Item = &Node<D>> {
        self.front[self.next..].iter().chain(self.rest.iter().flat_map(|rest| rest.iter()))
    }

    /// Every node, in no order, and in the memory that they already take.
    pub(super) fn into_nodes(self) -> Vec<Node<D>> {
        let mut nodes = self.rest.map_or_else(Vec::new, |rest| rest.into_nodes());
        nodes.extend_from_slice(&self.front[self.next..]);
        nodes
    }
}
