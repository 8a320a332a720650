//! The commands that take a chip from one state to another, as far as some frames can tell them apart.

use std::collections::BTreeMap;

use crate::chip::Checkpoint;
use crate::chip::command::{
    Command, Format, Handle, ImageKind, ImageShape, REGISTERS, Slice, registers as reg, routine,
};
use crate::chip::memory::{Store, View};
use crate::chip::rehearsal::{PixelBytes, Plane};
use crate::error::{Result, bail};
use crate::replay::skip::Footprint;
use crate::source::Encoder;

pub struct Difference<'a> {
    pub present: &'a Checkpoint,
    pub wanted: &'a Checkpoint,
    pub footprint: &'a Footprint,
}

type Step = fn(&Difference) -> Result<Vec<Command>>;

/// The rows of one sample of a view's first layer, without their padding.
fn rows<'a>(view: &View, store: &'a Store, sample: u32) -> impl Iterator<Item = &'a [u8]> {
    let length = view.format.bytes([view.width, 1, 1]) as usize;
    let count = view.height.div_ceil(view.format.block_side()) as i32;
    (0..count).map(move |row| &store.bytes(view.slot)[view.position(0, row, sample)..][..length])
}

fn is_same<'a>(rows: impl Iterator<Item = (&'a [u8], &'a [u8])>, plane: &Plane, needed: PixelBytes) -> bool {
    let is_needed = |at: usize| needed >> (at % plane.pixel_size) & 1 == 1;
    rows.filter(|(one, other)| one != other)
        .all(|(one, other)| (0..one.len()).all(|at| one[at] == other[at] || !is_needed(at)))
}

impl Difference<'_> {
    /// In this order, each once the one before has been carried out.
    pub const STEPS: [Step; 4] = [|it| it.resources(), |it| it.images(), |it| it.buffers(), |it| it.registers()];

    /// Even those that the frames never touch, since they decide the addresses of the others.
    fn resources(&self) -> Result<Vec<Command>> {
        let present: BTreeMap<_, _> = self.present.store.declarations().collect();
        let wanted: BTreeMap<_, _> = self.wanted.store.declarations().collect();
        let gone = present.iter().filter(|(handle, declaration)| wanted.get(handle) != Some(declaration));
        let new = wanted.iter().filter(|(handle, declaration)| present.get(handle) != Some(declaration));
        let destroyed = gone.map(|(&handle, _)| Command::Destroy { handle });
        Ok(destroyed.chain(new.map(|(_, declaration)| declaration.clone())).collect())
    }

    fn images(&self) -> Result<Vec<Command>> {
        let mut encoder = Encoder::default();
        let store = &self.wanted.store;
        for (plane, &needed) in &self.footprint.needs {
            let levels = (0..).zip(store.levels(plane.image)?);
            let Some((level, first)) = levels.take_while(|(_, view)| view.offset <= plane.offset).last() else {
                continue;
            };
            let slice =
                Slice { image: plane.image, level, layer: ((plane.offset - first.offset) / plane.length) as u32 };
            let (wanted, present) = (store.view(slice)?, self.present.store.view(slice)?);
            let is_right = |sample| {
                is_same(rows(&wanted, store, sample).zip(rows(&present, &self.present.store, sample)), plane, needed)
            };
            if (0..wanted.samples).all(is_right) {
                continue;
            }
            let is_like_first =
                |sample| is_same(rows(&wanted, store, sample).zip(rows(&wanted, store, 0)), plane, needed);
            if !(1..wanted.samples).all(is_like_first) {
                bail!(
                    "it cannot be cut out: it needs the samples that earlier frames left in image {}, and a trace can \
                     write only whole pixels; start the list at a frame that clears the image",
                    plane.image
                );
            }
            self.write_image(slice, &wanted, &mut encoder)?;
        }
        Ok(std::iter::from_fn(|| encoder.pop()).collect())
    }

    fn write_image(&self, slice: Slice, view: &View, encoder: &mut Encoder) -> Result<()> {
        let store = &self.wanted.store;
        let size = [view.width, view.height, 1];
        let data = rows(view, store, 0).collect::<Vec<_>>().concat();
        let is_surface = store.shape(slice.image)?.kind == ImageKind::Surface;
        if !is_surface || !matches!(view.format, Format::Rgba8 | Format::Rgbx8) {
            let origin = [0, 0, slice.layer];
            encoder.push(Command::WriteImage { handle: slice.image, level: slice.level, origin, size, data });
            return Ok(());
        }
        // Another chip may store this surface in 16 bits, and could not take the data as it is.
        let handle = (1..).map(Handle).find(|&handle| !store.has(handle)).unwrap_or_default();
        let shape = ImageShape { kind: ImageKind::Texture2d, format: Format::Rgba8, size, levels: 1, samples: 1 };
        encoder.push(Command::CreateImage { handle, shape, placement: None });
        encoder.push(Command::WriteImage { handle, level: 0, origin: [0; 3], size, data });
        // Whatever the last blit left in its other registers must not bend this one.
        for register in REGISTERS.registers.iter().filter(|register| register.name.starts_with("blit.")) {
            encoder.force_cells(register.id, REGISTERS.defaults[register.cells.clone()].into());
        }
        encoder.force(reg::BLIT_SOURCE, Slice::of(handle));
        encoder.force(reg::BLIT_TARGET, slice);
        encoder.force(reg::BLIT_ORIGIN, [0, 0]);
        encoder.force(reg::BLIT_RECT, view.rect());
        encoder.call(routine::COPY, &[]);
        encoder.push(Command::Destroy { handle });
        Ok(())
    }

    fn buffers(&self) -> Result<Vec<Command>> {
        let mut commands = Vec::new();
        for (&handle, buffer) in self.footprint.buffers.iter().flatten() {
            for bytes in buffer.needed.iter().map(|bytes| bytes.start as usize..bytes.end as usize) {
                let wanted = &self.wanted.store.bytes(self.wanted.store.buffer(handle)?.slot)[bytes.clone()];
                let present = &self.present.store.bytes(self.present.store.buffer(handle)?.slot)[bytes.clone()];
                if wanted != present {
                    commands.push(Command::WriteBuffer { handle, offset: bytes.start as u32, data: wanted.into() });
                }
            }
        }
        Ok(commands)
    }

    fn registers(&self) -> Result<Vec<Command>> {
        let (present, wanted) = (&self.present.registers, &self.wanted.registers);
        let changed = REGISTERS.registers.iter().filter(|register| present.cells(register) != wanted.cells(register));
        Ok(changed
            .map(|register| Command::Set { register: register.id, cells: wanted.cells(register).into() })
            .collect())
    }
}
