//! The state and the textures of a frame's draws. Each is kept once, and a draw names its own by number.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::embed;
use crate::chip::command::{Groups, registers as reg};
use crate::chip::memory::View;
use crate::chip::{Gpu, JobView, Picture};
use crate::error::Result;
use crate::profile::draws::place_of;
use crate::source::trace::text::Spelled;

const THUMBNAIL_SIDE: u32 = 48;
/// Further textures are described, but not shown.
const MOST_THUMBNAILS: usize = 150;

/// Values in the order in which they were first met.
struct Table<T>(BTreeMap<T, usize>);

impl<T: Ord + Clone> Table<T> {
    fn number(&mut self, value: T) -> usize {
        let next = self.0.len();
        *self.0.entry(value).or_insert(next)
    }

    fn list(&self) -> Vec<T> {
        let in_order: BTreeMap<_, _> = self.0.iter().map(|(value, number)| (number, value.clone())).collect();
        in_order.into_values().collect()
    }
}

pub struct States {
    lines: Table<String>,
    /// Each texture's slot, place in it, and epoch, and what there is to show of it.
    known: Table<(u32, usize, u64)>,
    textures: Vec<(String, Picture)>,
    /// For each job, the registers that name its textures, with the textures' numbers.
    used: Vec<Vec<(String, usize)>>,
    /// Those of the draws that are listed, by their description and their pixels.
    shown: Table<(String, [u32; 2], Vec<u8>)>,
}

fn describe(levels: &[View]) -> String {
    let View { width, height, layers, format, .. } = levels[0];
    let layers = if layers > 1 { format!("×{layers}") } else { String::new() };
    let levels = if levels.len() > 1 { format!(", {} levels", levels.len()) } else { String::new() };
    format!("{width}×{height}{layers} {}{levels}", format.name())
}

impl States {
    pub fn new() -> Self {
        Self {
            lines: Table(BTreeMap::new()),
            known: Table(BTreeMap::new()),
            textures: Vec::new(),
            used: Vec::new(),
            shown: Table(BTreeMap::new()),
        }
    }

    /// Call as the job is launched, when its textures are as it reads them.
    pub fn launch(&mut self, job: &JobView, gpu: &Gpu) {
        let mut used = Vec::new();
        for (register, levels) in job.textures() {
            let number = self.known.number((levels[0].slot.0, levels[0].offset, job.texture_epoch()));
            if number == self.textures.len() {
                let small = levels.iter().rfind(|level| level.width.max(level.height) >= THUMBNAIL_SIDE);
                self.textures.push((describe(&levels), gpu.thumbnail(small.unwrap_or(&levels[0]), THUMBNAIL_SIDE)));
            }
            used.push((register, number));
        }
        self.used.push(used);
    }

    /// Adds `state` and `textures` to a job's row. Matrices and the places of vertices say little, and differ for each draw.
    pub fn add_to(&mut self, row: &mut Value, job: &JobView) {
        let telling = job.registers().iter().filter(|(register, _)| {
            let is_left_out = [reg::STREAM.id.number, reg::INDICES.id.number].contains(&register.id.number);
            register.declaration.group != Groups::TRANSFORM && !is_left_out
        });
        let lines = telling.map(|(register, cells)| {
            let values =
                register.declaration.kinds.iter().zip(cells).map(|(&kind, &cell)| format!(" {}", Spelled(kind, cell)));
            self.lines.number(register.name.clone() + &String::from_iter(values))
        });
        row["state"] = lines.collect();
        let textures = self.used[place_of(job.id)].iter().map(|(register, number)| {
            let (description, Picture { width, height, rgb }) = self.textures[*number].clone();
            json!([register, self.shown.number((description, [width, height], rgb))])
        });
        row["textures"] = textures.collect();
    }

    /// The lines of state, and the textures.
    pub fn finish(self) -> Result<(Vec<String>, Vec<Value>)> {
        let textures = self.shown.list().into_iter().enumerate().map(|(place, (description, [width, height], rgb))| {
            let picture =
                (place < MOST_THUMBNAILS).then(|| embed::jpeg(&Picture { width, height, rgb }, THUMBNAIL_SIDE));
            Ok(json!({"description": description, "picture": picture.transpose()?}))
        });
        Ok((self.lines.list(), textures.collect::<Result<_>>()?))
    }
}
