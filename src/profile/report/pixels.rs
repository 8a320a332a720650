//! Which pixels each draw touched.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::chip::kind_of;
use crate::chip::packet::Payload;
use crate::replay::Events;

/// The quads of a row, as the map counts them.
const ROW_SHIFT: u32 = 12;

/// For each job, its quads: a place above four bits for the lanes that were written, and four for those rasterized.
#[derive(Default)]
pub struct Pixels(Vec<Vec<u32>>);

fn push_number(bytes: &mut Vec<u8>, mut number: u32) {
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
                if let (Payload::Quad(quad), Some(quads)) =
                    (&packet.payload, self.0.get_mut((packet.job_id() as usize).wrapping_sub(1)))
                {
                    quads.push(
                        (u32::from(quad.y / 2) << ROW_SHIFT | u32::from(quad.x / 2)) << 8 | quad.live_lanes() << shift,
                    );
                }
            }
        }
    }

    /// Runs of like quads, in base 64. Each is the quads skipped and its length, in LEB128, and then its lanes.
    pub fn take_map(&mut self, job: u32) -> String {
        let mut quads = std::mem::take(&mut self.0[job as usize - 1]);
        quads.sort_unstable();
        quads.dedup_by(|later, first| {
            let is_same = *later >> 8 == *first >> 8;
            *first |= if is_same { *later } else { 0 };
            is_same
        });
        let (mut bytes, mut end) = (Vec::new(), 0);
        for run in quads.chunk_by(|first, next| first.wrapping_add(1 << 8) == *next) {
            push_number(&mut bytes, (run[0] >> 8) - end);
            push_number(&mut bytes, run.len() as u32);
            bytes.push(run[0] as u8);
            end = (run[0] >> 8) + run.len() as u32;
        }
        BASE64_STANDARD.encode(bytes)
    }
}
