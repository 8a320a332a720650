//! The contents of video memory: buffers and images, by handle.

use std::collections::BTreeMap;

use super::allocator::Allocator;
use super::bytes::Bytes;
use super::image::strides;
use super::{Address, Layout, View};
use crate::chip::command::{Command, Handle, ImageShape, MAX_BUFFER_BYTES, Slice};
use crate::chip::config::Chip;
use crate::error::{Result, bail};

/// The most buffers and images that may exist at once.
const MAX_RESOURCES: usize = 1 << 20;

/// A resource's place in the store. It outlives the handle, for the draws still in flight.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Slot(pub u32);

#[derive(Debug, Clone, Copy)]
pub struct BufferView {
    pub slot: Slot,
    pub bytes: u32,
    pub address: Address,
}

#[derive(Clone)]
struct Resource {
    handle: Handle,
    bytes: Bytes,
    /// `None` for a buffer.
    shape: Option<ImageShape>,
    placement: Option<Address>,
    address: Address,
}

#[derive(Clone)]
pub struct Store {
    chip: Chip,
    slots: Vec<Resource>,
    handles: BTreeMap<Handle, Slot>,
    /// Slots that have lost their handle, but that draws in flight may still use.
    orphans: Vec<Slot>,
    free: Vec<Slot>,
    live_bytes: u64,
    allocator: Allocator,
}

impl Store {
    pub fn new(chip: &Chip) -> Self {
        Self {
            chip: chip.clone(),
            slots: Vec::new(),
            handles: BTreeMap::new(),
            orphans: Vec::new(),
            free: Vec::new(),
            live_bytes: 0,
            allocator: Allocator::new(),
        }
    }

    /// A copy for `chip` that shares all data with this store.
    pub fn copy_for(&self, chip: &Chip) -> Result<Store> {
        let store = Store { chip: chip.clone(), ..self.clone() };
        store.check_capacity(0)?;
        Ok(store)
    }

    /// Makes later copies cheap.
    pub fn share(&mut self) {
        self.slots.iter_mut().for_each(|resource| resource.bytes.share());
    }

    #[inline(always)]
    pub fn bytes(&self, slot: Slot) -> &[u8] {
        self.slots[slot.0 as usize].bytes.as_slice()
    }

    #[inline(always)]
    pub fn bytes_mut(&mut self, slot: Slot) -> &mut [u8] {
        self.slots[slot.0 as usize].bytes.as_mut_slice()
    }

    /// Copies the first `count` bytes of one resource to another, as far as both have them.
    pub fn copy_start(&mut self, from: Slot, to: Slot, count: usize) {
        let source = std::mem::replace(&mut self.slots[from.0 as usize].bytes, Bytes::Owned(Vec::new()));
        let target = self.bytes_mut(to);
        let count = count.min(target.len());
        target[..count].copy_from_slice(&source.as_slice()[..count]);
        self.slots[from.0 as usize].bytes = source;
    }

    pub fn has(&self, handle: Handle) -> bool {
        self.handles.contains_key(&handle)
    }

    /// The handle that a slot has, or had.
    pub fn handle(&self, slot: Slot) -> Handle {
        self.slots[slot.0 as usize].handle
    }

    pub fn slot(&self, handle: Handle) -> Option<Slot> {
        self.handles.get(&handle).copied()
    }

    /// Each buffer and image, with the command that would make it.
    pub fn declarations(&self) -> impl Iterator<Item = (Handle, Command)> {
        self.handles.iter().map(|(&handle, &slot)| {
            let Resource { shape, placement, .. } = self.slots[slot.0 as usize];
            let buffer = Command::CreateBuffer { handle, bytes: self.bytes(slot).len() as u32, placement };
            (handle, shape.map_or(buffer, |shape| Command::CreateImage { handle, shape, placement }))
        })
    }

    pub fn create_buffer(&mut self, handle: Handle, bytes: u32, placement: Option<Address>) -> Result<()> {
        if bytes > MAX_BUFFER_BYTES {
            bail!("a buffer holds at most {MAX_BUFFER_BYTES} bytes, not {bytes}");
        }
        self.create(handle, bytes.into(), None, placement)
    }

    pub fn create_image(&mut self, handle: Handle, shape: ImageShape, placement: Option<Address>) -> Result<()> {
        shape.check()?;
        self.create(handle, stored_bytes(&shape), Some(shape), placement)
    }

    fn create(
        &mut self,
        handle: Handle,
        bytes: u64,
        shape: Option<ImageShape>,
        placement: Option<Address>,
    ) -> Result<()> {
        if !handle.is_some() {
            bail!("handle 0 means none, and cannot name a buffer or an image");
        }
        self.destroy(handle);
        self.check_capacity(bytes)?;
        if self.handles.len() >= MAX_RESOURCES {
            bail!("at most {MAX_RESOURCES} buffers and images may exist at once");
        }
        self.live_bytes += bytes;
        let resource = Resource { handle, bytes: Bytes::Owned(vec![0; bytes as usize]), shape, placement, address: 0 };
        let slot = self.free.pop().unwrap_or(Slot(self.slots.len() as u32));
        match self.slots.get_mut(slot.0 as usize) {
            Some(free) => *free = resource,
            None => self.slots.push(resource),
        }
        self.handles.insert(handle, slot);
        self.place(slot);
        Ok(())
    }

    fn check_capacity(&self, more: u64) -> Result<()> {
        let needed = (self.live_bytes + more).div_ceil(1 << 20);
        let capacity = self.chip.memory.capacity;
        if needed > u64::from(capacity) {
            bail!("buffers and images need {needed} MiB of video memory, but `memory.capacity` is {capacity}");
        }
        Ok(())
    }

    /// Takes the handle away, if anything has it. The data stays until [`Store::release`].
    pub fn destroy(&mut self, handle: Handle) {
        if let Some(slot) = self.handles.remove(&handle) {
            self.live_bytes -= self.bytes(slot).len() as u64;
            self.orphans.push(slot);
        }
    }

    /// Frees the destroyed resources that are no longer in use.
    pub fn release(&mut self, in_use: impl Fn(Slot) -> bool) {
        for slot in self.orphans.extract_if(.., |slot| !in_use(*slot)) {
            self.slots[slot.0 as usize].bytes = Bytes::Owned(Vec::new());
            self.free.push(slot);
        }
    }

    /// The destroyed resources that are not yet freed, and their bytes.
    pub fn orphans(&self) -> (usize, usize) {
        (self.orphans.len(), self.orphans.iter().map(|&slot| self.bytes(slot).len()).sum())
    }

    /// Gives out addresses afresh, so that a frame's do not depend on the frames before it.
    pub fn place_all(&mut self) {
        self.allocator = Allocator::new();
        for slot in self.handles.values().copied().collect::<Vec<_>>() {
            self.place(slot);
        }
    }

    fn place(&mut self, slot: Slot) {
        let resource = &mut self.slots[slot.0 as usize];
        resource.address = match (resource.placement, &resource.shape) {
            (Some(placement), _) => self.allocator.place_at(&self.chip, placement),
            (None, Some(shape)) => self.allocator.place_image(&self.chip, shape),
            (None, None) => self.allocator.place_buffer(&self.chip, resource.bytes.as_slice().len() as u32),
        };
    }

    /// Where an image starts, and the bytes of all its levels with no padding.
    pub fn extent(&self, slot: Slot) -> (Address, u64) {
        let Resource { shape, address, .. } = &self.slots[slot.0 as usize];
        let levels =
            shape.iter().flat_map(|shape| (0..shape.levels).map(|level| shape.format.bytes(shape.level_size(level))));
        (*address, levels.sum())
    }

    pub fn buffer(&self, handle: Handle) -> Result<BufferView> {
        match self.handles.get(&handle).map(|&slot| (slot, &self.slots[slot.0 as usize])) {
            Some((slot, Resource { shape: None, address, .. })) => {
                Ok(BufferView { slot, bytes: self.bytes(slot).len() as u32, address: *address })
            }
            Some(_) => bail!("{handle} is an image, not a buffer"),
            None => bail!("there is no buffer {handle}"),
        }
    }

    fn image(&self, handle: Handle) -> Result<(Slot, &ImageShape, Address)> {
        match self.handles.get(&handle).map(|&slot| (slot, &self.slots[slot.0 as usize])) {
            Some((slot, Resource { shape: Some(shape), address, .. })) => Ok((slot, shape, *address)),
            Some(_) => bail!("{handle} is a buffer, not an image"),
            None => bail!("there is no image {handle}"),
        }
    }

    pub fn shape(&self, handle: Handle) -> Result<ImageShape> {
        Ok(*self.image(handle)?.1)
    }

    /// Every level of an image, the largest first.
    pub fn levels(&self, handle: Handle) -> Result<impl Iterator<Item = View>> {
        let (slot, shape, mut address) = self.image(handle)?;
        let mut offset = 0;
        Ok((0..shape.levels).map(move |level| {
            let [width, height, layers] = shape.level_size(level);
            let (pitch, plane_bytes) = strides(shape, level);
            let pitch = pitch as usize;
            let plane_bytes = plane_bytes as usize;
            let layout = Layout::new(&self.chip, shape, level, address);
            let ImageShape { format, samples, .. } = *shape;
            let view = View { slot, format, width, height, layers, samples, offset, plane_bytes, pitch, layout };
            offset += plane_bytes * (layers * samples) as usize;
            address = address.wrapping_add(layout.layer_bytes.wrapping_mul(layers));
            view
        }))
    }

    pub fn view(&self, Slice { image, level, layer }: Slice) -> Result<View> {
        match self.levels(image)?.nth(level as usize) {
            Some(view) if layer < view.layers => Ok(view.at_layer(layer)),
            Some(view) => bail!("level {level} of image {image} has {} layers, so no layer {layer}", view.layers),
            None => bail!("image {image} has {} levels, so no level {level}", self.shape(image)?.levels),
        }
    }
}

/// The padding lets the texture unit read a whole word at any texel.
fn stored_bytes(shape: &ImageShape) -> u64 {
    let level_bytes = |level| strides(shape, level).1 * u64::from(shape.level_size(level)[2] * shape.samples);
    (0..shape.levels).map(level_bytes).sum::<u64>() + 3
}
