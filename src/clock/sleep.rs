//! How a stage that has nothing to do is woken.

use super::Cycle;

/// What must make a stage tick again. Its FIFOs wake it in any case.
#[derive(Debug, Clone, Copy)]
pub struct Sleep {
    /// The cycle in which it must tick, at the latest.
    pub wake: Cycle,
    /// Whether it must tick when its memory port passes a request on.
    pub awaits_room: bool,
    /// Whether it must tick when its oldest read comes back, at a time that is not yet known.
    pub awaits_read: bool,
}

impl Sleep {
    #[inline(always)]
    pub fn until(wake: Cycle) -> Self {
        Self { wake, awaits_room: false, awaits_read: false }
    }
}
