//! What the clipper and setup have in common: one primitive in, and none or a few out, one after another.

use std::collections::VecDeque;
use std::rc::Rc;

use super::Step;
use crate::chip::clock::{Inlet, Time};
use crate::chip::packet::{Assembled, Marker, Packet};
use crate::chip::state::{Context, Job, job};

pub struct Expander<T> {
    job: Option<Rc<Job>>,
    /// The rest of one primitive's results.
    results: VecDeque<T>,
}

impl<T> Expander<T> {
    pub fn new() -> Self {
        Self { job: None, results: VecDeque::new() }
    }

    pub fn job(&self) -> u32 {
        job::id_of(&self.job)
    }

    /// `run` returns the time to its first result; each further one takes `each`.
    #[inline(always)]
    pub fn step(
        &mut self,
        input: &mut impl Inlet<Packet<Assembled>>,
        each: Time,
        run: impl FnOnce(&Context, Assembled, &mut VecDeque<T>) -> Time,
    ) -> Step<Packet<T>> {
        let mut length = each;
        if self.results.is_empty() {
            match input.pop() {
                None => return Step::Starved,
                Some(Packet::Marker(marker)) => {
                    if let Marker::Begin(job) = &marker {
                        self.job = Some(job.clone());
                    }
                    return Step::Done(Time::CYCLE, Some(Packet::Marker(marker)));
                }
                Some(Packet::Data(primitive)) => {
                    if let Some(draw) = self.job.as_ref().and_then(|job| job.draw()) {
                        length = run(&draw.context, primitive, &mut self.results);
                    }
                }
            }
        }
        Step::Done(length, self.results.pop_front().map(Packet::Data))
    }
}
