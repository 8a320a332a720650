//! A scene as commands for the chip, a frame at a time.

mod csg;
mod frame;
mod material;
mod shadow;
mod temporal;
mod upload;
mod volume;

use self::frame::Frame;
use self::upload::Geometry;
use super::Scene;
use super::geometry::bsp::{Bsp, MAX_BSP_TRIANGLES};
use super::options::{Antialias, Order};
use super::view::View;
use crate::chip::command::{DisplayFilter, Format, Handle, ImageShape, MAX_IMAGE_SIDE, Numbered, registers as reg};
use crate::error::{Result, bail};
use crate::source::{Caveats, Encoder, Source};

/// The handles of all but the palette's images, which follow these.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Color = 1,
    Depth,
    Shadow,
    Environment,
    LightMap,
    Patches,
    PatchWork,
    Strokes,
    History,
    /// From here on each stands for two buffers: vertices, then indices.
    Model = 10,
    Operand = 12,
    Floor = 14,
    Volume = 16,
    /// One buffer: the corners of the window.
    Corners = 18,
    Images = 20,
}

impl Slot {
    fn handle(self) -> Handle {
        self.nth(0)
    }

    fn nth(self, offset: usize) -> Handle {
        Handle(self as u32 + offset as u32)
    }
}

/// The commands that draw a scene.
pub struct Commands {
    scene: Scene,
    encoder: Encoder,
    bsp: Option<Bsp>,
    model: Geometry,
    operand: Option<Geometry>,
    floor: Option<Geometry>,
    next_frame: u32,
    next_number: u64,
}

impl Commands {
    pub fn new(mut scene: Scene) -> Result<Self> {
        let bsp = scene.options.is_sorted().then(|| Bsp::build(&mut scene.model, MAX_BSP_TRIANGLES)).transpose()?;
        let mut encoder = Encoder::default();
        create_targets(&mut encoder, &scene)?;
        upload::images(&mut encoder, &scene);
        upload::strokes(&mut encoder, &scene)?;
        let mut upload = |slot, model| Geometry::upload(&mut encoder, &scene, slot, model);
        let model = upload(Slot::Model, &scene.model)?;
        let operand = scene.operand.as_ref().map(|operand| upload(Slot::Operand, operand)).transpose()?;
        let floor = scene.floor.as_ref().map(|floor| upload(Slot::Floor, floor)).transpose()?;
        Ok(Self { scene, encoder, bsp, model, operand, floor, next_frame: 0, next_number: 0 })
    }

    /// The triangles of the model and any second solid, after any cutting.
    pub fn triangles(&self) -> usize {
        self.scene.solids().map(|solid| solid.triangles.len()).sum()
    }

    fn encode_frame(&mut self) -> Result<()> {
        let scene = &self.scene;
        let view = View::new(&self.scene.options, self.next_frame);
        let last = self.next_frame.checked_sub(1).map(|frame| View::new(&scene.options, frame));
        let has_moved = last.is_none_or(|last| last.to_eye != view.to_eye);
        if let Some(bsp) = self.bsp.as_ref().filter(|_| has_moved) {
            let mut order = bsp.back_to_front(&scene.model, view.eye);
            if scene.options.order == Order::FrontToBack {
                order.reverse();
            }
            self.model.upload_order(&mut self.encoder, &order)?;
        }
        let model = &self.model;
        let operand = self.operand.as_ref();
        let floor = self.floor.as_ref();
        Frame { scene, number: self.next_frame, view, has_moved, encoder: &mut self.encoder, model, operand, floor }
            .draw()
    }
}

impl Source for Commands {
    fn next_command(&mut self) -> Result<Option<Numbered>> {
        loop {
            if let Some(command) = self.encoder.pop() {
                self.next_number += 1;
                return Ok(Some(Numbered { number: self.next_number - 1, line: None, command }));
            }
            if self.next_frame == self.scene.options.frame_count() {
                return Ok(None);
            }
            self.encode_frame()?;
            self.next_frame += 1;
        }
    }

    fn caveats(&self) -> Caveats {
        self.scene.caveats.clone()
    }
}

fn create_targets(encoder: &mut Encoder, scene: &Scene) -> Result<()> {
    let mut samples = 1;
    let mut scale = 1;
    match scene.options.antialias {
        Some(Antialias::Multisample(count)) => samples = count,
        Some(Antialias::Supersample(side)) => scale = side,
        Some(Antialias::Edges) => encoder.set(reg::DISPLAY_FILTER, DisplayFilter::Edges),
        Some(Antialias::Temporal) => temporal::create_history(encoder, scene.options.size)?,
        None => {}
    }
    let [width, height] = scene.options.size.map(|side| side * scale);
    if width.max(height) > MAX_IMAGE_SIDE {
        bail!("supersampling makes the surface {width}x{height}, past the limit of {MAX_IMAGE_SIDE} pixels a side");
    }
    encoder.set(reg::DISPLAY_SCALE, scale);
    for (slot, format) in [(Slot::Color, Format::Rgba8), (Slot::Depth, Format::Depth24Stencil8)] {
        upload::create_image(
            encoder,
            slot.handle(),
            ImageShape { samples, ..ImageShape::surface(format, width, height) },
        );
    }
    Ok(())
}
