//! The driver's hold on the chip: the command buffer, video memory, and the ring that vertices stream through.

mod budget;

use std::collections::BTreeSet;

use crossbeam_channel::{Receiver, Sender};

use crate::chip::command::{
    Buffers, Channels, Command, Handle, ImageShape, MAX_BUFFER_BYTES, Rect, Slice, registers as reg, routine,
};
use crate::error::{Result, bail};
use crate::source::Encoder;

pub use budget::{Budget, HostCopy, Share};

/// The ring grows from this to hold several of the largest draws, so that a write seldom waits for a fetch.
const RING_BYTES: usize = 512 << 10;

const DRAWS_IN_RING: usize = 4;

/// What one recorded call may set off, through display lists, meshes and arrays: a vertex or an attribute costs 1,
/// and so do 32 bytes sent to the chip. It bounds the time and the commands between two looks at the recording.
const MAX_WORK: u64 = 1 << 24;

const BYTES_PER_WORK: usize = 32;

/// The work of a call inside a display list, or of a draw.
pub const CALL_WORK: u64 = 16;

/// A buffer or an image in video memory. It is freed some time after it is dropped.
pub struct Allocation {
    pub handle: Handle,
    on_drop: Sender<Handle>,
}

impl Drop for Allocation {
    fn drop(&mut self) {
        // If the device has gone, so has its memory.
        let _ = self.on_drop.send(self.handle);
    }
}

/// What a blit does to pixels besides moving them.
#[derive(Clone, Copy)]
pub struct BlitEffects {
    pub channels: Channels,
    /// Of a depth image.
    pub planes: Buffers,
    pub table: Handle,
}

impl BlitEffects {
    pub const NONE: Self = Self { channels: Channels::all(), planes: Buffers::all(), table: Handle::NONE };
}

struct Ring {
    buffer: Allocation,
    bytes: usize,
    next: usize,
}

pub struct Device {
    pub encoder: Encoder,
    pub list_budget: Budget,
    pub copy_budget: Budget,
    pub vertex_budget: Budget,
    pub stack_budget: Budget,
    handles_made: u32,
    free_handles: BTreeSet<Handle>,
    /// The two ends of the queue in which dropped allocations wait to be destroyed.
    on_drop: Sender<Handle>,
    dropped: Receiver<Handle>,
    ring: Option<Ring>,
    work: u64,
}

impl Default for Device {
    fn default() -> Self {
        let (on_drop, dropped) = crossbeam_channel::unbounded();
        Self {
            encoder: Encoder::default(),
            list_budget: Budget::new("display lists"),
            copy_budget: Budget::new("buffer objects and compressed textures"),
            vertex_budget: Budget::new("vertex arrays and unfinished primitives"),
            stack_budget: Budget::new("attribute stacks"),
            handles_made: 0,
            free_handles: BTreeSet::new(),
            on_drop,
            dropped,
            ring: None,
            work: 0,
        }
    }
}

impl Device {
    pub fn start_call(&mut self) {
        self.work = 0;
    }

    pub fn spend(&mut self, work: u64) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.work > MAX_WORK {
            bail!("this one call sets off more than the limit of {MAX_WORK} steps; does a display list call itself?");
        }
        Ok(())
    }

    /// Destroys what has been dropped.
    pub fn collect(&mut self) {
        for handle in self.dropped.try_iter() {
            self.encoder.push(Command::Destroy { handle });
            self.free_handles.insert(handle);
        }
    }

    fn allocate(&mut self) -> Allocation {
        self.collect();
        let handle = self.free_handles.pop_first().unwrap_or_else(|| {
            self.handles_made += 1;
            Handle(self.handles_made)
        });
        Allocation { handle, on_drop: self.on_drop.clone() }
    }

    pub fn create_buffer(&mut self, bytes: u64) -> Result<Allocation> {
        check_bytes(bytes)?;
        let buffer = self.allocate();
        self.encoder.push(Command::CreateBuffer { handle: buffer.handle, bytes: bytes.max(1) as u32, placement: None });
        Ok(buffer)
    }

    pub fn create_image(&mut self, shape: ImageShape) -> Result<Allocation> {
        shape.check()?;
        check_bytes(shape.format.bytes(shape.size))?;
        let image = self.allocate();
        self.encoder.push(Command::CreateImage { handle: image.handle, shape, placement: None });
        Ok(image)
    }

    pub fn write_buffer(&mut self, handle: Handle, offset: usize, data: Vec<u8>) -> Result<()> {
        self.spend((data.len() / BYTES_PER_WORK) as u64)?;
        if !data.is_empty() {
            self.encoder.push(Command::WriteBuffer { handle, offset: offset as u32, data });
        }
        Ok(())
    }

    /// Writes a box of pixels whose first layer is `slice`.
    pub fn write_image(&mut self, slice: Slice, [x, y]: [u32; 2], size: [u32; 3], data: Vec<u8>) -> Result<()> {
        self.spend((data.len() / BYTES_PER_WORK) as u64)?;
        let origin = [x, y, slice.layer];
        self.encoder.push(Command::WriteImage { handle: slice.image, level: slice.level, origin, size, data });
        Ok(())
    }

    pub fn aim_blit(&mut self, source: Slice, origin: [i32; 2], target: Slice, rect: Rect) {
        self.encoder.force(reg::BLIT_SOURCE, source);
        self.encoder.force(reg::BLIT_ORIGIN, origin);
        self.encoder.force(reg::BLIT_TARGET, target);
        self.encoder.force(reg::BLIT_RECT, rect);
    }

    pub fn copy(&mut self, source: Slice, origin: [i32; 2], target: Slice, rect: Rect) {
        self.aim_blit(source, origin, target, rect);
        self.encoder.call(routine::COPY, &[]);
    }

    /// Runs one blit with these effects. All other blits have none.
    pub fn with_effects(&mut self, effects: BlitEffects, blit: impl FnOnce(&mut Self)) {
        self.write_effects(effects);
        blit(self);
        self.write_effects(BlitEffects::NONE);
    }

    fn write_effects(&mut self, effects: BlitEffects) {
        self.encoder.set(reg::BLIT_WRITE, effects.channels);
        self.encoder.set(reg::BLIT_BUFFERS, effects.planes);
        self.encoder.set(reg::BLIT_TABLE, effects.table);
    }

    /// Puts the data of one draw in the ring, at a multiple of `alignment`, and says where.
    pub fn stream(&mut self, data: Vec<u8>, alignment: usize) -> Result<(Handle, usize)> {
        let roomy = (DRAWS_IN_RING * data.len()).next_power_of_two().clamp(RING_BYTES, MAX_BUFFER_BYTES as usize);
        let bytes = roomy.max(data.len());
        let mut ring = match self.ring.take() {
            Some(ring) if ring.bytes >= bytes => ring,
            _ => Ring { buffer: self.create_buffer(bytes as u64)?, bytes, next: 0 },
        };
        let aligned = ring.next.next_multiple_of(alignment.max(4));
        let offset = if aligned + data.len() <= ring.bytes { aligned } else { 0 };
        ring.next = offset + data.len();
        let handle = self.ring.insert(ring).buffer.handle;
        self.write_buffer(handle, offset, data)?;
        Ok((handle, offset))
    }
}

/// Refuses a buffer or an image that is too large, before anything is allocated for it.
pub fn check_bytes(bytes: u64) -> Result<()> {
    if bytes > u64::from(MAX_BUFFER_BYTES) {
        bail!("a buffer or image of {bytes} bytes is past the limit of {MAX_BUFFER_BYTES}");
    }
    Ok(())
}
