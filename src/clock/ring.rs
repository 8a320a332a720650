//! A queue of fixed size. `VecDeque` does the same in twice the instructions, and these are the hottest of a timed run.

pub struct Ring<T> {
    /// A power of two of them.
    slots: Box<[Option<T>]>,
    head: usize,
    len: usize,
    capacity: usize,
}

impl<T> Ring<T> {
    pub fn new(capacity: usize) -> Self {
        // One more, so that the slot after the last is always empty.
        Self { slots: (0..(capacity + 1).next_power_of_two()).map(|_| None).collect(), head: 0, len: 0, capacity }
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
    fn wrap(&self, index: usize) -> usize {
        index & (self.slots.len() - 1)
    }

    #[inline(always)]
    pub fn front(&self) -> Option<&T> {
        self.slots[self.head].as_ref()
    }

    pub fn back_mut(&mut self) -> Option<&mut T> {
        self.slots[self.wrap((self.head + self.len).wrapping_sub(1))].as_mut()
    }

    /// Only after `has_room`.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        debug_assert!(self.has_room());
        // The slot is empty; forgetting that spares the check for something to drop.
        std::mem::forget(self.slots[self.wrap(self.head + self.len)].replace(item));
        self.len += 1;
    }

    /// Only when it is not empty.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        let item = self.slots[self.head].take().expect("the ring is not empty");
        (self.head, self.len) = (self.wrap(self.head + 1), self.len - 1);
        item
    }
}
