//! The bits of each packet, as hardware would build it for a trace, and at least for two texture units.

use crate::chip::clock::bits_for;
use crate::chip::config::Chip;
use crate::chip::state::Demands;

/// Of a coordinate, a varying, a coefficient of a plane, or an rgba8 colour.
const WORD_BITS: u64 = 32;
/// Fog and two sets of three coordinates.
const LEAST_VARYING_BITS: u64 = 16 + 2 * 3 * WORD_BITS;
/// Primary and secondary.
const COLOR_BITS: u64 = 2 * WORD_BITS;
const DEPTH_BITS: u64 = 24;
/// Of a quad's column or row in the largest image, which has 4096 of each.
const QUAD_PLACE_BITS: u64 = 12;
/// Of what tells one kind of packet on the host bus from another.
const KIND_BITS: u64 = 8;
const JOB_BITS: u64 = 80;
/// The pixels of a quad.
const LANES: u64 = 4;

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
        let varyings = LEAST_VARYING_BITS.max(WORD_BITS * demands.varyings);
        let vertex = 4 * WORD_BITS + COLOR_BITS * (1 + demands.back_colors) + varyings;
        let quad = 2 * QUAD_PLACE_BITS + LANES * demands.samples.max(1) + bits_for(chip.setup.primitives);
        // Three edges, depth, 1/w and each of a vertex's values have a plane, which is three times as wide as they are.
        let planes = 3 * (3 * WORD_BITS + 2 * WORD_BITS + COLOR_BITS + varyings);
        Self {
            demands,
            command: 8 * u64::from(chip.host.burst.0) + KIND_BITS,
            job: JOB_BITS,
            vertex,
            triangle: 3 * vertex,
            primitive: planes,
            quad,
            shaded_quad: quad + LANES * (WORD_BITS + DEPTH_BITS * demands.replacements),
        }
    }
}
