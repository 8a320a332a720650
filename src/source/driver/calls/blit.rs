//! glBlitFramebuffer, and the copies that glCopyPixels and glCopyTexImage make.

use super::clear::masked_planes;
use crate::chip::command::{
    BlitFilter, Buffers, Channels, Format, Handle, ImageKind, ImageShape, Rect, Scalar as _, Slice, registers as reg,
    routine,
};
use crate::error::Result;
use crate::source::driver::api::{Arguments, Outcome, Stop, either, gl, require};
use crate::source::driver::device::{Allocation, BlitEffects, CALL_WORK};
use crate::source::driver::instance::{Driver, Entry, listed};
use crate::source::driver::state::surface::Surface;
use crate::source::reals;

pub const CALLS: &[Entry] = &[listed("glBlitFramebuffer", Driver::blit_framebuffer)];

/// How one axis of a blit's target lies over its source.
#[derive(Clone, Copy)]
struct Span {
    source: [f64; 2],
    target: [f64; 2],
}

impl Span {
    /// Source pixels for each target pixel. It is negative if the blit mirrors.
    fn step(self) -> f64 {
        (self.source[1] - self.source[0]) / (self.target[1] - self.target[0])
    }

    fn source_at(self, target: i32) -> f64 {
        self.source[0] + (f64::from(target) - self.target[0]) * self.step()
    }

    /// The edges of the target pixels whose centres fall in a source that has `side` pixels.
    fn inside(self, side: u32) -> [i32; 2] {
        let clipped = self.source.map(|edge| edge.clamp(0.0, side.into()));
        let [first, last] = clipped.map(|edge| self.target[0] + (edge - self.source[0]) / self.step());
        [first.min(last), first.max(last)].map(|edge| edge.round() as i32)
    }
}

/// The part of a rectangle that lies in a buffer of size `bounds`, and how far its corner has moved.
pub fn clip_read(corner: [i32; 2], size: [u32; 2], bounds: [u32; 2]) -> Outcome<(Rect, [u32; 2])> {
    let whole = Rect { x: corner[0], y: corner[1], width: size[0], height: size[1] };
    let inside = whole.intersect(Rect::of_size(bounds[0], bounds[1]));
    require(!inside.is_empty())?;
    Ok((inside, [inside.x.abs_diff(whole.x), inside.y.abs_diff(whole.y)]))
}

impl Driver {
    fn blit_framebuffer(&mut self, arguments: &Arguments) -> Outcome {
        let edges: [f64; 8] = arguments.reals(0);
        let spans = [0, 1]
            .map(|axis| Span { source: [edges[axis], edges[axis + 2]], target: [edges[axis + 4], edges[axis + 6]] });
        let mask = arguments.unsigned(8);
        let is_linear = either(arguments.unsigned(9), gl::LINEAR, gl::NEAREST)?;
        require(mask & !(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT) == 0)?;
        require((!is_linear || mask == gl::COLOR_BUFFER_BIT) && spans.iter().all(|span| span.step().is_normal()))?;
        self.start_drawing()?;
        let (from, to) = (self.read_targets()?, self.targets.clone());
        let is_scaled = spans.iter().any(|span| span.step().abs() != 1.0);
        require(!is_scaled || from.samples.max(to.samples) == 1)?;

        let [[left, right], [bottom, top]] = [0, 1].map(|axis| spans[axis].inside(from.size[axis]));
        let rect = Rect::between([left.max(0), bottom.max(0)], [right, top]).intersect(self.scissored_rect());
        require(!rect.is_empty())?;
        let filter = if is_linear && is_scaled { BlitFilter::Linear } else { BlitFilter::Nearest };
        let planes = masked_planes(mask) & from.planes() & to.planes();
        for target in to.colors.iter().filter(|_| planes.contains(Buffers::COLOR)) {
            let effects = BlitEffects { channels: target.channels, ..BlitEffects::NONE };
            self.stretch(&from.colors[0], target, spans, rect, filter, effects)?;
        }
        let splitting = if from.is_split() { &from } else { &to };
        for part in splitting.parts(planes - Buffers::COLOR) {
            let (source, target) = from.depth_stencil(part).zip(to.depth_stencil(part)).ok_or(Stop::Invalid)?;
            self.stretch(source, target, spans, rect, filter, BlitEffects { planes: part, ..BlitEffects::NONE })?;
        }
        if from.samples.min(to.samples) > 1 { Err(Stop::Unsupported("sample by sample")) } else { Ok(()) }
    }

    fn stretch(
        &mut self,
        source: &Surface,
        target: &Surface,
        [across, up]: [Span; 2],
        rect: Rect,
        filter: BlitFilter,
        effects: BlitEffects,
    ) -> Result<()> {
        self.device.spend(CALL_WORK)?;
        let copy = (source.slice == target.slice).then(|| source.duplicate(&mut self.device)).transpose()?;
        let source = copy.as_ref().unwrap_or(source).slice;
        self.device.with_effects(effects, |device| {
            device.aim_blit(source, [0, 0], target.slice, rect);
            let mapping = [across.source_at(rect.x), up.source_at(rect.y), across.step(), up.step()];
            device.encoder.set(reg::BLIT_STRETCH, reals(mapping));
            device.encoder.call(routine::BLIT, &[filter.to_cell()]);
        });
        Ok(())
    }

    /// Copies `inside` from a read buffer to a corner of `target`, through the pixel transfer of `planes`.
    pub fn copy_transferred(
        &mut self,
        source: &Surface,
        inside: Rect,
        (target, [x, y]): (Slice, [i32; 2]),
        planes: Buffers,
        channels: Channels,
    ) -> Result<()> {
        let copy = (source.slice == target).then(|| source.duplicate(&mut self.device)).transpose()?;
        let source = copy.as_ref().unwrap_or(source).slice;
        let table = self.transfer_table(planes)?;
        let handle = table.as_ref().map_or(Handle::NONE, |table| table.handle);
        self.device.with_effects(BlitEffects { channels, table: handle, ..BlitEffects::NONE }, |device| {
            device.copy(source, [inside.x, inside.y], target, Rect { x, y, ..inside });
        });
        if planes.contains(Buffers::DEPTH) && self.gl.transfer.changes_depth() {
            self.omissions.count("a copy of depth", "with scale or bias");
        }
        Ok(())
    }

    /// Scale, bias and maps treat each byte on its own, so together they are one table for the chip to look up.
    fn transfer_table(&mut self, planes: Buffers) -> Result<Option<Allocation>> {
        let conversion = self.gl.conversion();
        let entries: Vec<u8> = if planes.contains(Buffers::COLOR) && conversion.transfer.changes_color() {
            let color = |byte: u8| conversion.color([f64::from(byte) / 255.0; 4]);
            (0..=255).flat_map(|byte| color(byte).map(|part| (part * 255.0).round() as u8)).collect()
        } else if planes.contains(Buffers::STENCIL) && conversion.transfer.changes_stencil() {
            (0..=255).flat_map(|byte: u8| [conversion.stencil(byte.into()), 0, 0, 0]).collect()
        } else {
            return Ok(None);
        };
        let shape = ImageShape { kind: ImageKind::Texture1d, ..ImageShape::surface(Format::Rgba8, 256, 1) };
        let table = self.device.create_image(shape)?;
        self.device.write_image(Slice::of(table.handle), [0, 0], shape.size, entries)?;
        Ok(Some(table))
    }
}
