//! Which pixels each draw touched.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::chip::kind_of;
use crate::chip::packet::Payload;
use crate::profile::draws::place_of;
use crate::replay::Events;

/// A quad's place is its row above this many bits of its column.
const ROW_SHIFT: u32 = 12;
/// The bits below a quad's place.
const LANE_BITS: u32 = 8;

/// For each job, its quads: a place above four bits for the lanes that were written, and four for those rasterized.
#[derive(Default)]
pub struct Pixels(Vec<Vec<u32>>);

fn push_leb128(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

impl Pixels {
    pub fn notice(&mut self, events: &Events) {
        self.0.extend(events.launched.iter().map(|_| Vec::new()));
        for (name, packets) in &events.taps {
            let shift = match kind_of(name) {
                "early_z" => 0,
                "framebuffer" => 4,
                _ => continue,
            };
            for packet in packets {
                if let Payload::Quad(quad) = &packet.payload
                    && let Some(quads) = self.0.get_mut(place_of(packet.job_id()))
                {
                    let place = u32::from(quad.y / 2) << ROW_SHIFT | u32::from(quad.x / 2);
                    quads.push(place << LANE_BITS | quad.live_lanes() << shift);
                }
            }
        }
    }

    /// Runs of like quads, in base 64. Each is the quads skipped and its length, in LEB128, and then its lanes.
    pub fn take_map(&mut self, job: u32) -> String {
        let mut quads = std::mem::take(&mut self.0[place_of(job)]);
        quads.sort_unstable();
        quads.dedup_by(|later, first| {
            let is_same = *later >> LANE_BITS == *first >> LANE_BITS;
            *first |= if is_same { *later } else { 0 };
            is_same
        });
        let mut bytes = Vec::new();
        let mut end = 0;
        for run in quads.chunk_by(|first, next| first.wrapping_add(1 << LANE_BITS) == *next) {
            let start = run[0] >> LANE_BITS;
            push_leb128(&mut bytes, start - end);
            push_leb128(&mut bytes, run.len() as u32);
            bytes.push(run[0] as u8);
            end = start + run.len() as u32;
        }
        BASE64_STANDARD.encode(bytes)
    }
}
