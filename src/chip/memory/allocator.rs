//! Gives buffers and images the addresses that caches and DRAM see. They decide timing only, so they may wrap or overlap.

use super::layout::page_bytes;
use super::{Address, Layout};
use crate::chip::command::{ImageKind, ImageShape};
use crate::chip::config::Chip;

/// What has no placement lies from here up, clear of what has.
const UNPLACED: Address = 1 << 30;
const ALIGNMENT: Address = 1024;

#[derive(Clone)]
pub struct Allocator {
    next_address: Address,
    /// How many resources with a placement have had their address.
    placed: u32,
}

impl Allocator {
    pub fn new() -> Self {
        Self { next_address: UNPLACED, placed: 0 }
    }

    /// For a resource that asks for an address. Each such one is staggered once more than the one before.
    pub fn place_at(&mut self, chip: &Chip, placement: Address) -> Address {
        let address = placement.wrapping_add(stagger(chip).wrapping_mul(self.placed));
        self.placed += 1;
        address
    }

    pub fn place_buffer(&mut self, chip: &Chip, bytes: u32) -> Address {
        self.take(chip, bytes, 1)
    }

    pub fn place_image(&mut self, chip: &Chip, shape: &ImageShape) -> Address {
        let level_bytes =
            |level| Layout::new(chip, shape, level, 0).layer_bytes.wrapping_mul(shape.level_size(level)[2]);
        let bytes = (0..shape.levels).map(level_bytes).fold(0, Address::wrapping_add);
        if shape.kind != ImageKind::Surface {
            return self.take(chip, bytes, 1);
        }
        // A gap of a page starts surfaces of equal size in different banks.
        let page = page_bytes(chip);
        self.take(chip, bytes.wrapping_add(page), if chip.memory.screen_pages { page } else { 1 })
    }

    fn take(&mut self, chip: &Chip, bytes: u32, alignment: u32) -> Address {
        let address = aligned(self.next_address, alignment);
        let end = address.wrapping_add(bytes).wrapping_add(stagger(chip));
        self.next_address = aligned(end, ALIGNMENT).max(UNPLACED);
        address
    }
}

fn stagger(chip: &Chip) -> u32 {
    chip.memory.stagger * 1024
}

fn aligned(address: Address, alignment: u32) -> Address {
    address.wrapping_add(alignment - 1) & !(alignment - 1)
}
