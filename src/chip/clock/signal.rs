//! A registered wire from one stage to another.

/// Writes go to `next`; readers see them after the clock's edge.
#[derive(Debug, Default)]
pub struct Signal<T> {
    current: T,
    next: T,
    written: bool,
}

impl<T: Copy> Signal<T> {
    pub fn get(&self) -> &T {
        &self.current
    }

    pub fn next(&mut self) -> &mut T {
        self.written = true;
        &mut self.next
    }

    /// The clock's edge. Returns whether the signal was written.
    #[inline(always)]
    pub fn latch(&mut self) -> bool {
        if self.written {
            self.current = self.next;
        }
        std::mem::take(&mut self.written)
    }
}
