//! The bits of storage on the chip: the cost against which experiments weigh cycles.

use super::Pipeline;
use super::socket::Stage;
use crate::chip::clock::Storage;
use crate::chip::config::Chip;
use crate::chip::packet::Widths;
use crate::chip::state::Demands;

/// The bits of each kind that `chip` needs for frames with these demands.
pub fn storage_bits(chip: &Chip, demands: Demands) -> Vec<(&'static str, u64)> {
    let pipeline = Pipeline::new(chip);
    let widths = Widths::new(chip, demands);
    let mut storage = Storage::default();
    // A host that does the geometry holds all that lies between the command processor and the pipes.
    let is_on_host = |stage: &&dyn Stage| {
        let status = stage.status();
        chip.has_host_geometry() && !status.is_beside && status.name != "command"
    };
    let front = pipeline.front.stages().filter(|stage| !is_on_host(stage));
    for stage in front.chain(pipeline.pipes.iter().flat_map(|pipe| pipe.stages.stages())) {
        if stage.status().is_present {
            stage.count_storage(chip, &widths, &mut storage);
        }
    }
    pipeline.memory.count_storage(&mut storage);
    storage.list()
}
