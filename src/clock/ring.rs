//! A queue of fixed size whose entries each wait for something: a cycle, or a ticket from memory.
//!
//! `VecDeque` does the same in twice the instructions, and these are the hottest of a timed run.

/// What an empty ring waits for.
const NOTHING: u64 = u64::MAX;

pub struct Ring<T> {
    /// A power of two of them.
    slots: Box<[(u64, Option<T>)]>,
    head: usize,
    len: usize,
    capacity: usize,
    /// What the oldest entry waits for, or `u64::MAX`.
    pub awaited: u64,
}

impl<T> Ring<T> {
    pub fn new(capacity: usize) -> Self {
        // One more, so that the slot after the last is always empty.
        let slots = (0..(capacity + 1).next_power_of_two()).map(|_| (NOTHING, None)).collect();
        Self { slots, head: 0, len: 0, capacity, awaited: NOTHING }
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.len < self.capacity
    }

    #[inline(always)]
    fn slot(&mut self, index: usize) -> &mut (u64, Option<T>) {
        &mut self.slots[index & (self.slots.len() - 1)]
    }

    /// Changes what the newest entry waits for, and returns it.
    pub fn update_newest(&mut self, awaited: u64) -> Option<&mut T> {
        if self.len == 1 {
            self.awaited = awaited;
        }
        let slot = self.slot(self.head + self.len.checked_sub(1)?);
        slot.0 = awaited;
        slot.1.as_mut()
    }

    /// Only after `has_room`.
    #[inline(always)]
    pub fn push(&mut self, awaited: u64, item: T) {
        debug_assert!(self.has_room());
        self.awaited = std::hint::select_unpredictable(self.len == 0, awaited, self.awaited);
        self.len += 1;
        let slot = self.slot(self.head + self.len - 1);
        slot.0 = awaited;
        // The slot is empty; forgetting that spares the check for something to drop.
        std::mem::forget(slot.1.replace(item));
    }

    /// Only when it is not empty.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        (self.head, self.len) = (self.head + 1, self.len - 1);
        self.awaited = self.slot(self.head).0;
        let slot = self.slot(self.head - 1);
        slot.0 = NOTHING;
        slot.1.take().expect("the ring is not empty")
    }
}
