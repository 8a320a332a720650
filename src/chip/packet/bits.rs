//! The width of each packet, as hardware with two texture units would build it.

pub const COMMAND: u32 = 128;
pub const JOB: u32 = 80;
/// Position, two colours, fog and two sets of coordinates.
const VERTEX: u32 = 4 * 32 + 2 * 32 + 16 + 2 * 3 * 32;
pub const TRIANGLE: u32 = 3 * VERTEX;
/// Three edges, and a plane for each of a vertex's values.
pub const PRIMITIVE: u32 = 3 * 96 + 3 * (VERTEX - 64);
/// Place, mask, and the number of its primitive.
pub const QUAD: u32 = 2 * 12 + 4 + 8;
pub const DEPTHS: u32 = 4 * 24;
pub const COLORS: u32 = 4 * 32;
