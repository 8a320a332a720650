//! The bits of each packet, as hardware would build it for a trace, and at least for two texture units.

use crate::chip::clock::bits_for;
use crate::chip::config::Chip;
use crate::chip::state::Demands;

/// Fog and two sets of three coordinates.
const LEAST_VARYING_BITS: u64 = 16 + 2 * 3 * 32;
const COLOR_BITS: u64 = 2 * 32;

pub struct Widths {
    pub demands: Demands,
    /// A burst of the host bus, and what kind it is.
    pub command: u64,
    pub job: u64,
    pub vertex: u64,
    pub triangle: u64,
    pub primitive: u64,
    /// Place, mask, and the entry of its primitive. Depths are worked out from that entry when they are tested.
    pub quad: u64,
    pub shaded_quad: u64,
}

impl Widths {
    pub fn new(chip: &Chip, demands: Demands) -> Self {
        let varyings = LEAST_VARYING_BITS.max(32 * demands.varyings);
        let vertex = 4 * 32 + COLOR_BITS * (1 + demands.back_colors) + varyings;
        let quad = 2 * 12 + 4 * demands.samples.max(1) + bits_for(chip.setup.primitives);
        Self {
            demands,
            command: 8 * u64::from(chip.host.burst.0) + 8,
            job: 80,
            vertex,
            triangle: 3 * vertex,
            // Three edges, and planes of depth, 1/w and each of a vertex's values.
            primitive: 3 * 96 + 3 * (2 * 32 + COLOR_BITS + varyings),
            quad,
            shaded_quad: quad + 4 * 32 + 4 * 24 * demands.replacements,
        }
    }
}
