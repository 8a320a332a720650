//! Holds back a read of a pixel while a write to it is still inside the stage's latency.

use super::{Effects, Note, Spec};
use crate::chip::clock::Cycle;
use crate::chip::packet::Entry;

pub struct Interlock {
    /// The cycles after a write's last for which its pixels cannot be read.
    wait: Cycle,
    /// The latest writes, each with the cycle from which it can be read. It is a ring of a power of two.
    writes: Box<[(Note, Cycle)]>,
    /// All writes so far.
    count: usize,
    /// The primitive of the last write. It covers no pixel twice, so its reads can wait only for other primitives.
    entry: Entry,
    /// The cycle from which those others' writes can be read, and the one from which all can.
    others_until: Cycle,
    all_until: Cycle,
}

impl Interlock {
    pub fn new(spec: &Spec, has_forwarding: bool) -> Self {
        let wait = if has_forwarding { 0 } else { spec.latency };
        let most = ((wait + 2) * (spec.shortest.width() + 1)).next_power_of_two();
        let writes = vec![Default::default(); most as usize].into();
        Self { wait: wait.into(), writes, count: 0, entry: Entry::default(), others_until: 0, all_until: 0 }
    }

    #[inline(always)]
    pub fn clear_at(&self, now: Cycle, note: &Note) -> Cycle {
        let until = if note.entry() == self.entry { self.others_until } else { self.all_until };
        if until > now && note.has(Effects::READS) { self.search(now, note) } else { 0 }
    }

    #[inline(never)]
    fn search(&self, now: Cycle, note: &Note) -> Cycle {
        let newest_first =
            (1..=self.writes.len()).map(|age| &self.writes[self.count.wrapping_sub(age) & (self.writes.len() - 1)]);
        let overlaps = |write: &Note| write.has(Effects::ANYWHERE) || write.shares_a_pixel_with(*note);
        newest_first
            .take_while(|(_, until)| *until > now)
            .find(|(write, _)| overlaps(write))
            .map_or(0, |(_, until)| *until)
    }

    #[inline(always)]
    pub fn start(&mut self, last: Cycle, note: Note) {
        if note.has(Effects::WRITES) {
            if self.entry != note.entry() {
                self.entry = note.entry();
                self.others_until = self.all_until;
            }
            self.all_until = last + self.wait + 1;
            self.writes[self.count & (self.writes.len() - 1)] = (note, self.all_until);
            self.count += 1;
        }
    }
}
