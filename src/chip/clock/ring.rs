//! A queue of fixed size whose entries each wait for something: a cycle, or a ticket from memory.
//!
//! `VecDeque` does the same in twice the instructions, and these are the hottest of a timed run.

/// What an empty ring waits for.
const NOTHING: u64 = u64::MAX;

/// No entry waits for less than the one before it. An empty slot holds `T::default()`.
pub struct Ring<T> {
    /// A power of two of them.
    slots: Box<[(u64, T)]>,
    popped: usize,
    pushed: usize,
    /// What `pushed` is when the ring is full.
    limit: usize,
    /// What the oldest entry waits for, or `u64::MAX`.
    pub awaited: u64,
}

impl<T: Default> Ring<T> {
    pub fn new(capacity: usize) -> Self {
        let slots = (0..capacity.next_power_of_two()).map(|_| (NOTHING, T::default())).collect();
        Self { slots, popped: 0, pushed: 0, limit: capacity, awaited: NOTHING }
    }

    pub fn capacity(&self) -> usize {
        self.limit - self.popped
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.pushed == self.popped
    }

    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.pushed != self.limit
    }

    #[inline(always)]
    fn slot(&mut self, index: usize) -> &mut (u64, T) {
        &mut self.slots[index & (self.slots.len() - 1)]
    }

    /// Lowers what the newest entry waits for, and returns it. Only when there is one.
    #[inline(always)]
    pub fn update_newest(&mut self, awaited: u64) -> &mut T {
        self.awaited = self.awaited.min(awaited);
        let slot = self.slot(self.pushed - 1);
        slot.0 = awaited;
        &mut slot.1
    }

    /// Only when it is not empty.
    #[inline(always)]
    pub fn oldest(&self) -> &T {
        &self.slots[self.popped & (self.slots.len() - 1)].1
    }

    /// Only after `has_room`.
    #[inline(always)]
    pub fn push(&mut self, awaited: u64, item: T) {
        debug_assert!(self.has_room());
        self.awaited = self.awaited.min(awaited);
        self.pushed += 1;
        // The slot is empty; forgetting that spares the check for something to drop.
        std::mem::forget(std::mem::replace(self.slot(self.pushed - 1), (awaited, item)));
    }

    /// Only when it is not empty.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        debug_assert!(!self.is_empty());
        let oldest = self.popped;
        self.popped += 1;
        self.limit += 1;
        let item = std::mem::replace(self.slot(oldest), (NOTHING, T::default())).1;
        self.awaited = self.slot(oldest + 1).0;
        item
    }
}
