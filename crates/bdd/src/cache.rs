//! The direct-mapped table of computed results.

use crate::store::{Edge, MAX_NODES};

/// The operation behind an entry. It is stored in the bits of the third operand that no node number uses.
#[derive(Clone, Copy)]
pub(crate) enum Operation {
    Ite,
    And,
    AndExists,
    Compose,
    Restrict,
    Meet,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key([u32; 3]);

impl Key {
    #[inline(always)]
    pub(crate) fn new(operation: Operation, first: Edge, second: Edge, third: u32) -> Self {
        Self([first.0, second.0, third | (operation as u32 * MAX_NODES as u32)])
    }
}

/// All zeros is `ite(true, true, true)`, which is never looked up, so zeroed memory is an empty cache.
pub(crate) struct Cache {
    entries: Vec<[u32; 4]>,
    shift: u32,
}

impl Cache {
    /// An empty cache with at least `size` entries.
    pub(crate) fn new(size: usize) -> Self {
        let size = size.next_power_of_two();
        Self { entries: vec![[0; 4]; size], shift: u64::BITS - size.ilog2() }
    }

    /// Forgets everything, and grows to at least `size` entries.
    pub(crate) fn reset(&mut self, size: usize) {
        if size > self.entries.len() {
            *self = Self::new(size);
        } else {
            self.entries.fill([0; 4]);
        }
    }

    /// The high bits of a product depend on all bits of the key, the complement bits included.
    #[inline(always)]
    fn index(&self, Key([a, b, c]): Key) -> usize {
        let pair = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((pair.rotate_left(29) ^ u64::from(c)).wrapping_mul(0xd6e8_feb8_6659_fd93) >> self.shift) as usize
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: Key) -> Option<Edge> {
        let [a, b, c, result] = self.entries[self.index(key)];
        (Key([a, b, c]) == key).then_some(Edge(result))
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, key: Key, result: Edge) -> Edge {
        let index = self.index(key);
        self.entries[index] = [key.0[0], key.0[1], key.0[2], result.0];
        result
    }
}
