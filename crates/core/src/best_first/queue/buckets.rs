//! A radix queue: each node is filed under the highest digit in which its key differs from a pivot.

use crate::best_first::node::Node;

const DIGIT_BITS: u32 = 6;
const DIGITS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = u128::BITS.div_ceil(DIGIT_BITS) as usize;
/// Buckets are chains of blocks of this many nodes. Blocks are reused, so spreading a large bucket
/// over smaller ones takes no extra memory.
const BLOCK: usize = 32;
const NO_BLOCK: usize = usize::MAX;

#[derive(Clone, Copy)]
struct Block {
    len: usize,
    /// The next block of the same bucket, or of the free list.
    next: usize,
}

pub(super) struct Buckets<D> {
    /// No key is below it.
    pivot: u128,
    /// The first block of each bucket. Lower levels, and then lower digits, hold the lower keys.
    first: [[usize; DIGITS]; LEVELS],
    /// A bit for each bucket in use.
    used: [u64; LEVELS],
    blocks: Vec<Block>,
    slots: Vec<Node<D>>,
    free: usize,
}

impl<D: Copy> Buckets<D> {
    pub(super) fn new() -> Self {
        Self {
            pivot: 0,
            first: [[NO_BLOCK; DIGITS]; LEVELS],
            used: [0; LEVELS],
            blocks: Vec::new(),
            slots: Vec::new(),
            free: NO_BLOCK,
        }
    }

    #[inline]
    pub(super) fn push(&mut self, node: Node<D>) {
        let key = node.key();
        debug_assert!(key >= self.pivot);
        let level = ((key ^ self.pivot) | 1).ilog2() / DIGIT_BITS;
        let (level, digit) = (level as usize, (key >> (level * DIGIT_BITS)) as usize % DIGITS);
        let mut block = self.first[level][digit];
        if self.blocks.get(block).is_none_or(|block| block.len == BLOCK) {
            block = self.new_block(block, node);
            self.first[level][digit] = block;
            self.used[level] |= 1 << digit;
        }
        let len = &mut self.blocks[block].len;
        self.slots[block * BLOCK + *len] = node;
        *len += 1;
    }

    /// Moves the few lowest nodes into `out`, and returns a key that parts them from the others.
    pub(super) fn take_first(&mut self, out: &mut Vec<Node<D>>) -> u128 {
        while let Some(level) = self.used.iter().position(|&digits| digits != 0) {
            let digit = self.used[level].trailing_zeros() as usize;
            self.used[level] &= !(1 << digit);
            let mut block = std::mem::replace(&mut self.first[level][digit], NO_BLOCK);
            let shift = level as u32 * DIGIT_BITS;
            self.pivot = ((self.pivot >> shift) & !(DIGITS as u128 - 1) | digit as u128) << shift;
            // Keys differ, so the lowest level has one node a bucket, and this loop ends.
            if self.blocks[block].next == NO_BLOCK {
                out.extend_from_slice(&self.slots[self.span(block)]);
                self.release(block);
                return self.pivot | ((1 << shift) - 1);
            }
            while block != NO_BLOCK {
                self.span(block).for_each(|slot| self.push(self.slots[slot]));
                block = self.release(block);
            }
        }
        u128::MAX
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Node<D>> {
        (0..self.blocks.len()).flat_map(|block| &self.slots[self.span(block)])
    }

    pub(super) fn into_nodes(mut self) -> Vec<Node<D>> {
        let mut kept = 0;
        for block in 0..self.blocks.len() {
            let span = self.span(block);
            self.slots.copy_within(span, kept);
            kept += self.blocks[block].len;
        }
        self.slots.truncate(kept);
        self.slots
    }

    fn span(&self, block: usize) -> std::ops::Range<usize> {
        block * BLOCK..block * BLOCK + self.blocks[block].len
    }

    fn new_block(&mut self, next: usize, filler: Node<D>) -> usize {
        if self.free == NO_BLOCK {
            self.blocks.push(Block { len: 0, next });
            self.slots.resize(self.blocks.len() * BLOCK, filler);
            return self.blocks.len() - 1;
        }
        let block = self.free;
        self.free = std::mem::replace(&mut self.blocks[block].next, next);
        block
    }

    /// Frees a block, and returns the one that followed it.
    fn release(&mut self, block: usize) -> usize {
        let freed = Block { len: 0, next: std::mem::replace(&mut self.free, block) };
        std::mem::replace(&mut self.blocks[block], freed).next
    }
}
