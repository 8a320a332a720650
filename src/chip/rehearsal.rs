//! Carries out commands but leaves their jobs undrawn, and tells what each job would read and write.
//!
//! Jobs write only images, and firmware reads only registers and buffers. So registers, buffers and faults come out as
//! in a real run, whatever the firmware, and only the images that jobs write go wrong.

use std::ops::Range;
use std::sync::Arc;

use super::command::{Command, Format, Handle, Numbered, Rect, Slice, registers as reg};
use super::config::Chip;
use super::memory::{Address, Store, View};
use super::microcode::Firmware;
use super::pipeline::Machine;
use super::stage::command::{Action, Counters};
use super::state::job::Draw;
use super::state::{Job, Work};
use super::untimed::Untimed;
use super::{Checkpoint, Fault};
use crate::error::Result;

/// A bit for each byte of a stored pixel.
pub type PixelBytes = u8;
const STENCIL: PixelBytes = 1;

/// One layer of one level of an image, with all its samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Plane {
    pub image: Handle,
    /// Its bytes among the image's.
    pub offset: usize,
    pub length: usize,
    /// 1 if it is compressed.
    pub pixel_size: usize,
}

impl Plane {
    pub fn of(view: &View, store: &Store) -> Self {
        Self {
            image: store.handle(view.slot),
            offset: view.offset,
            length: view.plane_bytes * view.samples as usize,
            pixel_size: if view.format.is_compressed() { 1 } else { view.format.block_bytes() },
        }
    }

    /// The plane that lies `layers` further on.
    pub fn after(self, layers: u32) -> Self {
        Self { offset: self.offset + self.length * layers as usize, ..self }
    }

    pub fn whole_pixel(&self) -> PixelBytes {
        (1 << self.pixel_size) - 1
    }

    fn bytes_where(&self, mask: i32, holds: fn(u8) -> bool) -> PixelBytes {
        (0..self.pixel_size).map(|byte| u8::from(holds(mask.to_le_bytes()[byte])) << byte).sum()
    }
}

pub enum Effect {
    /// A job reads this many layers from the plane on.
    Sample(Plane, u32),
    /// An undrawn job `reads` and may `change` these bytes of any pixel, and sets those that it `replaces` in all.
    Target {
        plane: Plane,
        reads: PixelBytes,
        changes: PixelBytes,
        replaces: PixelBytes,
    },
    /// A job goes through the depth units, whose time may depend on all that the plane holds.
    DepthWork(Plane),
    /// A write that has been carried out, to all of a plane or a part.
    Written {
        plane: Plane,
        is_whole: bool,
    },
    /// A blit has been carried out after all.
    Copied,
    /// Nothing is left of what the handle held.
    Renewed(Handle),
    BufferRead(Handle, Range<u64>),
    BufferWritten(Handle, Range<u64>),
    /// The firmware reads a word.
    Load(Address),
}

pub trait Observer {
    /// Sees an effect, and the store as it is just before.
    fn note(&mut self, effect: Effect, store: &Store);

    /// Whether no undrawn job has touched the plane. A blit from such planes is carried out, as an upload would be.
    fn is_exact(&self, plane: &Plane) -> bool;
}

pub struct Rehearsal {
    machine: Machine,
    untimed: Untimed,
    counters: Counters,
}

impl Rehearsal {
    pub fn resume(chip: &Chip, firmware: Arc<Firmware>, start: &Checkpoint) -> Result<Self> {
        let machine = start.machine(chip, firmware)?;
        Ok(Self { machine, untimed: Untimed::new(chip), counters: Counters::default() })
    }

    /// Only between frames.
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint::of(&mut self.machine)
    }

    /// Forgets all that a frame does not inherit.
    pub fn start_frame(&mut self) {
        self.machine.processor.start_frame(&mut self.machine.store);
    }

    /// The depth target, as [`super::Gpu::depth_stencil`] reads it.
    pub fn depth_target(&self) -> Option<Plane> {
        let Machine { processor, store, .. } = &self.machine;
        let view = store.view(processor.registers.get(reg::TARGET_DEPTH)).ok()?;
        Some(Plane::of(&view, store))
    }

    pub fn execute(&mut self, numbered: &Numbered, observer: &mut impl Observer) -> Result<(), Fault> {
        let locate = |error| Fault { number: numbered.number, line: numbered.line, error };
        // Most commands are these, and need not be copied.
        if let Command::Set { register, cells } = &numbered.command {
            return self.machine.processor.registers.write(*register, cells).map(drop).map_err(locate);
        }
        self.carry_out(numbered.command.clone(), observer).map_err(locate)?;
        if numbered.command.is_swap() {
            self.flip(observer).map_err(locate)?;
        }
        Ok(())
    }

    fn carry_out(&mut self, command: Command, observer: &mut impl Observer) -> Result<()> {
        let mut action = self.machine.processor.begin(command, &mut self.counters)?;
        loop {
            let Machine { processor, store, .. } = &mut self.machine;
            match action {
                Action::Change(command) => {
                    note_change(&command, store, observer);
                    processor.change(command, store)?;
                    store.release(|_| false);
                }
                Action::Load(address) => observer.note(Effect::Load(address), store),
                Action::Launch(job) => self.launch(&job, observer),
                Action::Nothing | Action::Present => {}
            }
            let Machine { processor, store, .. } = &mut self.machine;
            if !processor.is_running() {
                return Ok(());
            }
            action = processor.run_instruction(store, &mut self.counters)?;
        }
    }

    fn launch(&mut self, job: &Job, observer: &mut impl Observer) {
        let store = &self.machine.store;
        for source in job.sources() {
            observer.note(Effect::Sample(Plane::of(source, store), source.layers), store);
        }
        if let Some(depth) = job.targets.depth.filter(|_| job.uses_depth()) {
            observer.note(Effect::DepthWork(Plane::of(&depth, store)), store);
        }
        match (&job.work, &job.targets.color) {
            (Work::Draw(draw), _) => note_draw(job, draw, store, observer),
            (Work::Fill(fill), _) => {
                for (view, value) in [(&job.targets.color, fill.color), (&job.targets.depth, fill.depth)] {
                    if let (Some(view), Some(value)) = (view, value) {
                        observer.note(fill_effect(view, fill.rect, value.mask, store), store);
                    }
                }
            }
            (Work::Blit(blit), Some(target)) => {
                let plane = Plane::of(target, store);
                let is_exact =
                    |view: &View| (0..view.layers).all(|layer| observer.is_exact(&Plane::of(view, store).after(layer)));
                let replaces = !job.color.reads && job.color.writes_all_of(target.format);
                if blit.is_resolve() {
                    // The chip may have just made this image for itself.
                    observer.note(Effect::Renewed(plane.image), store);
                } else if replaces && blit.sources().all(is_exact) {
                    observer.note(Effect::Written { plane, is_whole: blit.rect == target.rect() }, store);
                    observer.note(Effect::Copied, store);
                    return self.untimed.run(&mut self.machine, job);
                }
                if job.color.reads {
                    observer.note(Effect::Target { plane, reads: plane.whole_pixel(), changes: 0, replaces: 0 }, store);
                }
                observer.note(fill_effect(target, blit.rect, job.color.write_mask, store), store);
            }
            (Work::Blit(_), None) => {}
        }
    }

    fn flip(&mut self, observer: &mut impl Observer) -> Result<()> {
        let Machine { processor, store, .. } = &self.machine;
        let flip = processor.plan_flip(store)?;
        for read in [flip.back, flip.shown] {
            observer.note(Effect::Sample(Plane::of(&read, store), 1), store);
        }
        if let Some(front) = flip.front.filter(|front| !front.is(&flip.back)) {
            observer.note(fill_effect(&front, front.rect(), -1, store), store);
        }
        self.start_frame();
        Ok(())
    }
}

/// That of setting the bits `mask` of every pixel in `rect`.
fn fill_effect(view: &View, rect: Rect, mask: i32, store: &Store) -> Effect {
    let plane = Plane::of(view, store);
    let replaces = if rect == view.rect() { plane.bytes_where(mask, |byte| byte == 0xff) } else { 0 };
    Effect::Target { plane, reads: 0, changes: plane.bytes_where(mask, |byte| byte != 0), replaces }
}

fn note_draw(job: &Job, draw: &Draw, store: &Store, observer: &mut impl Observer) {
    for (slot, [start, end]) in draw.buffer_ranges() {
        observer.note(Effect::BufferRead(store.handle(slot), start..end), store);
    }
    if let Some(view) = job.targets.color.filter(|_| job.writes_color()) {
        let plane = Plane::of(&view, store);
        let reads = if job.color.reads { plane.whole_pixel() } else { 0 };
        let changes = plane.bytes_where(job.color.write_mask, |byte| byte != 0);
        observer.note(Effect::Target { plane, reads, changes, replaces: 0 }, store);
    }
    if let Some(view) = job.targets.depth {
        let plane = Plane::of(&view, store);
        let state = &draw.context.pixel.depth;
        let stencil = if view.format == Format::Depth24Stencil8 { STENCIL } else { 0 };
        let depth = plane.whole_pixel() & !stencil;
        let only_if = |holds: bool, bytes: PixelBytes| if holds { bytes } else { 0 };
        let reads = only_if(state.func.is_some(), depth) | only_if(state.uses_stencil(), stencil);
        let changes = only_if(state.write, depth) | only_if(state.writes_stencil(), stencil);
        observer.note(Effect::Target { plane, reads, changes, replaces: 0 }, store);
    }
}

/// A command that is about to fault may be noted wrongly, or not at all.
fn note_change(command: &Command, store: &Store, observer: &mut impl Observer) {
    match *command {
        Command::CreateBuffer { handle, .. } | Command::CreateImage { handle, .. } | Command::Destroy { handle } => {
            observer.note(Effect::Renewed(handle), store);
        }
        Command::WriteBuffer { handle, offset, ref data } => {
            let start = u64::from(offset);
            observer.note(Effect::BufferWritten(handle, start..start + data.len() as u64), store);
        }
        Command::WriteImage { handle, level, origin: [x, y, z], size: [width, height, layers], .. } => {
            let Ok(view) = store.view(Slice { image: handle, level, layer: z }) else { return };
            let is_whole = [x, y] == [0, 0] && width >= view.width && height >= view.height;
            for layer in 0..layers.min(view.layers) {
                observer.note(Effect::Written { plane: Plane::of(&view, store).after(layer), is_whole }, store);
            }
        }
        Command::Set { .. } | Command::Call { .. } => {}
    }
}
