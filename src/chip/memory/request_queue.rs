//! The requests that a channel chooses among, first come, first served or first ready (FR-FCFS).
//!
//! They lie in order of age, with gaps, and each thing that the scheduler heeds is a mask with a bit for each place.
//! So a choice takes a few instructions, however many wait.

use super::TRAFFIC;
use super::port::Request;
use crate::chip::clock::{Cycle, ones};
use crate::chip::config::{SchedulingPolicy, WaitingRequest};

/// The most requests that a channel can hold.
const PLACES: usize = u64::BITS as usize;
/// No address lies in this row.
const NO_ROW: u32 = u32::MAX;
/// After being passed over this often, the oldest request goes next, so that none waits for ever.
const MOST_BYPASSES: u32 = 16;

#[derive(Clone, Copy, Default)]
pub struct Queued {
    pub request: Request,
    pub bank: u8,
    pub row: u32,
    /// Whether it goes before all others.
    pub is_urgent: bool,
}

/// Who goes first, after the urgent requests.
#[derive(Clone, Copy)]
pub struct Policy {
    pub reads_first: bool,
    /// Requests whose row is open, and among equals those that do not turn the bus.
    pub row_hits_first: bool,
}

#[derive(Clone, Copy)]
struct Bank {
    open_row: u32,
    requests: u64,
}

pub struct RequestQueue {
    places: [Queued; PLACES],
    banks: Vec<Bank>,
    pub len: usize,
    /// The place after the newest request's.
    end: usize,
    waiting: u64,
    /// These may also have the bits of requests that are gone.
    urgent: u64,
    writes: u64,
    row_hits: u64,
    /// How often in a row the oldest request has been passed over.
    bypasses: u32,
}

/// The `preferred` among the candidates, or else all of them.
#[inline(always)]
fn prefer(candidates: u64, preferred: u64) -> u64 {
    std::hint::select_unpredictable(candidates & preferred != 0, candidates & preferred, candidates)
}

impl RequestQueue {
    pub fn new(banks: usize) -> Self {
        let places = [Queued::default(); PLACES];
        let banks = vec![Bank { open_row: NO_ROW, requests: 0 }; banks];
        Self { places, banks, len: 0, end: 0, waiting: 0, urgent: 0, writes: 0, row_hits: 0, bypasses: 0 }
    }

    #[inline(always)]
    pub fn push(&mut self, queued: Queued) {
        if self.end == PLACES {
            self.close_gaps();
        }
        // The remainder changes nothing, and spares the host a check of bounds.
        let place = self.end % PLACES;
        let bank = &mut self.banks[usize::from(queued.bank)];
        let bit_if = |condition: bool| u64::from(condition) << place;
        self.places[place] = queued;
        self.end = place + 1;
        self.len += 1;
        self.waiting |= 1 << place;
        bank.requests |= 1 << place;
        self.urgent |= bit_if(queued.is_urgent);
        self.writes |= bit_if(queued.request.is_write());
        self.row_hits |= bit_if(bank.open_row == queued.row);
    }

    #[cold]
    fn close_gaps(&mut self) {
        let waiting = std::mem::take(&mut self.waiting);
        self.len = 0;
        self.end = 0;
        self.urgent = 0;
        self.writes = 0;
        self.row_hits = 0;
        self.banks.iter_mut().for_each(|bank| bank.requests = 0);
        ones(waiting).for_each(|place| self.push(self.places[place]));
    }

    /// Takes out the request to serve next. Only when there is one.
    #[inline(always)]
    pub fn choose(&mut self, policy: Policy, last_was_write: bool) -> Queued {
        let mut best = prefer(self.waiting, self.urgent);
        if policy.reads_first {
            best = prefer(best, !self.writes);
        }
        if policy.row_hits_first {
            let same_direction = if last_was_write { self.writes } else { !self.writes };
            best = prefer(best, self.row_hits);
            best = prefer(best, same_direction);
        }
        self.take(best)
    }

    /// The same by a user's policy.
    #[cold]
    pub fn choose_by(&mut self, policy: &mut dyn SchedulingPolicy, now: Cycle) -> Queued {
        let describe = |place: usize| {
            let Queued { request, bank, row, .. } = self.places[place];
            WaitingRequest {
                client: TRAFFIC[request.traffic()].0,
                address: request.address,
                bytes: request.bytes,
                is_write: request.is_write(),
                bank: bank.into(),
                row,
                is_row_open: self.row_hits >> place & 1 == 1,
            }
        };
        let offered = if self.bypasses < MOST_BYPASSES { self.len } else { 1 };
        let waiting: Vec<_> = ones(self.waiting).take(offered).map(describe).collect();
        let chosen = policy.choose(&waiting, now);
        assert!(chosen < offered, "a scheduling policy chose request {chosen} of {offered}");
        self.take(ones(self.waiting).nth(chosen).map_or(self.waiting, |place| 1 << place))
    }

    /// Takes out the oldest of the `best`.
    #[inline(always)]
    fn take(&mut self, best: u64) -> Queued {
        let place = if self.bypasses < MOST_BYPASSES { best } else { self.waiting }.trailing_zeros();
        self.bypasses = (self.bypasses + 1) * u32::from(place != self.waiting.trailing_zeros());
        self.waiting ^= 1 << place;
        self.len -= 1;
        self.places[place as usize % PLACES]
    }

    pub fn close_all(&mut self) {
        self.row_hits = 0;
        self.banks.iter_mut().for_each(|bank| bank.open_row = NO_ROW);
    }

    /// Opens a row, and returns the one that was open in its bank.
    #[inline(always)]
    pub fn open(&mut self, bank: u8, row: u32) -> Option<u32> {
        let bank = &mut self.banks[usize::from(bank)];
        let before = std::mem::replace(&mut bank.open_row, row);
        if before != row {
            self.row_hits &= !bank.requests;
            for place in ones(bank.requests & self.waiting) {
                self.row_hits |= u64::from(self.places[place].row == row) << place;
            }
        }
        (before != NO_ROW).then_some(before)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::chip::memory::Purpose;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn the_masks_choose_what_a_sorted_list_would(
            (reads_first, row_hits_first) in any::<(bool, bool)>(),
            depth in 1..=PLACES,
            requests in prop::collection::vec((0..8u32, any::<bool>(), prop::bool::weighted(0.1)), 300),
        ) {
            let mut queue = RequestQueue::new(4);
            let mut list = Vec::<Queued>::new();
            let mut open_rows = [None; 4];
            let mut last_was_write = false;
            let mut bypasses = 0;
            for (address, (row, is_write, is_urgent)) in (0..).zip(requests) {
                let request = Request::new(0, address, 64, (!is_write).then_some(1), Purpose::Own);
                list.push(Queued { request, bank: row as u8 % 4, row, is_urgent });
                queue.push(list[list.len() - 1]);
                if list.len() < depth {
                    continue;
                }
                let order = |&place: &usize| {
                    let Queued { bank, row, is_urgent, .. } = list[place];
                    let is_write = list[place].request.is_write();
                    let costs = (open_rows[usize::from(bank)] != Some(row), is_write != last_was_write);
                    (!is_urgent, reads_first && is_write, row_hits_first.then_some(costs))
                };
                let place = if bypasses < MOST_BYPASSES { (0..depth).min_by_key(order).unwrap() } else { 0 };
                bypasses = if place == 0 { 0 } else { bypasses + 1 };
                let Queued { request, bank, row, .. } = queue.choose(Policy { reads_first, row_hits_first }, last_was_write);
                prop_assert_eq!(request.address, list.remove(place).request.address);
                prop_assert_eq!(queue.open(bank, row), open_rows[usize::from(bank)].replace(row));
                last_was_write = request.is_write();
            }
        }
    }
}
