//! One stage at a time, as plain functions with no clock.

use std::fmt;
use std::rc::Rc;

use fixed::types::U32F0;

use super::Trace;
use super::feed::Feed;
use super::interlude::Mark;
use crate::chip::command::Topology;
use crate::chip::config::Chip;
use crate::chip::number::{Float, Real, Scaled, to_channel};
use crate::chip::packet::{self, Assembled, Coverage, Rgba8, lanes_of};
use crate::chip::vectors::{PrimitiveVector, ShapeVector, Vector};
use crate::chip::{Alone, Buffer, Gpu, Picture};
use crate::error::{Error, Result, bail};
use crate::source::real;

/// A transformed vertex.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// x, y, z and w in clip space.
    pub position: [f64; 4],
    /// Red, green, blue and alpha, from 0 to 1.
    pub color: [f64; 4],
    /// Texture coordinates and the rest, in the order of `docs/taps.md`. Those left out are 0.
    pub varyings: Vec<f64>,
}

impl Vertex {
    /// A white one.
    pub fn at(position: [f64; 4]) -> Self {
        Self { position, color: [1.0; 4], varyings: Vec::new() }
    }
}

/// Tells one [`Datapaths`] from another, by its address.
type Identity = Rc<()>;

/// A point, line or triangle in clip space, as the clip and setup stages take it.
#[derive(Clone)]
pub struct Shape {
    packet: Assembled,
    maker: Identity,
}

/// Edges and planes, as the rasterizer takes them.
#[derive(Clone)]
pub struct Primitive {
    packet: Rc<packet::Primitive>,
    maker: Identity,
}

/// 2×2 pixels: bottom left, bottom right, top left and top right.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quad {
    /// Of the bottom left pixel, from the left of the target. It is even.
    pub x: u16,
    /// From the bottom of the target. It is even.
    pub y: u16,
    /// The samples that are alive: four bits, one a pixel, for each sample.
    pub mask: u32,
    /// From the fragment stage on, with red in the low byte.
    pub color: [u32; 4],
    /// The depth or stencil that the fragment stage took from `pixels.source`.
    pub replacement: [u32; 4],
}

fn json(vector: &Vector) -> Result<String> {
    serde_json::to_string(vector).map_err(Error::new)
}

impl Shape {
    /// Its one, two or three, with the colours of their front.
    pub fn vertices(&self) -> Vec<Vertex> {
        let plain = |vertex: &Rc<packet::Vertex>| Vertex {
            position: vertex.position.parts.map(|part| libm::ldexp(part as f64, vertex.position.exponent)),
            color: self.packet.provoking.as_ref().unwrap_or(vertex).colors[0][0].map(|channel| channel.to_num()),
            varyings: vertex.varyings.iter().map(|varying| varying.to_num()).collect(),
        };
        self.packet.shape.vertices().iter().map(plain).collect()
    }

    /// All its bits, as a tap gives them.
    pub fn to_json(&self) -> Result<String> {
        json(&Vector::Vertices(ShapeVector::of(&self.packet)))
    }
}

impl Primitive {
    /// x, y, width and height of the pixels that it may cover.
    pub fn bounds(&self) -> [u32; 4] {
        let bounds = self.packet.bounds;
        [bounds.x as u32, bounds.y as u32, bounds.width, bounds.height]
    }

    /// Each is a, b and c. Pixel (x, y) is covered where no a·x + b·y + c is negative.
    pub fn edges(&self) -> [[i64; 3]; 4] {
        self.packet.edges.map(|edge| edge.to_bits())
    }

    /// Whether it faces away.
    pub fn is_back(&self) -> bool {
        self.packet.is_back
    }

    /// All its bits, as a tap gives them.
    pub fn to_json(&self) -> Result<String> {
        json(&Vector::Primitive(PrimitiveVector::of(&self.packet).into()))
    }
}

impl Quad {
    /// A black one.
    pub fn new(x: u16, y: u16, mask: u32) -> Self {
        Self { x, y, mask, ..Self::default() }
    }

    /// The pixels that have a live sample.
    pub fn pixels(&self) -> impl Iterator<Item = (u32, u32)> + use<> {
        Coverage { x: self.x, y: self.y, mask: self.mask }.pixels()
    }

    fn of(quad: &packet::Quad) -> Self {
        let color = quad.color.map(|it| it.0.cast_unsigned());
        let replacement = quad.replacement.map(U32F0::to_bits);
        Self { x: quad.x, y: quad.y, mask: quad.mask, color, replacement }
    }
}

/// The datapath of each stage, with the registers and the memory that a trace has left.
///
/// ```
/// use fillrate::stage::{Datapaths, Vertex};
/// use fillrate::{Chip, Commands};
///
/// let mut stages = Datapaths::new(&Commands::new(8, 8).trace(), &Chip::default())?;
/// let corners = [[-1.0, -1.0], [0.0, -1.0], [-1.0, 0.1]].map(|[x, y]| Vertex::at([x, y, 0.0, 1.0]));
/// let primitives = stages.setup(&stages.shape(&corners)?)?;
/// let quads = stages.raster(&primitives[0])?;
/// assert_eq!(quads.iter().flat_map(|quad| quad.pixels()).count(), 10);
/// # Ok::<(), fillrate::Error>(())
/// ```
pub struct Datapaths {
    alone: Alone,
    /// Shapes and primitives have a clone, since they fit only the state that they were made with.
    identity: Identity,
}

impl Datapaths {
    /// Runs all of `trace` without the clock. A text trace's matrix helpers reach the registers only at a draw.
    pub fn new(trace: &Trace, chip: &Chip) -> Result<Self> {
        let mut feed = Feed::start(trace)?;
        let mut gpu = Gpu::new(chip, trace.firmware.clone())?;
        gpu.set_timed(false);
        while let Some(numbered) = feed.next_command()? {
            if Mark::of(&numbered.command).is_none() {
                gpu.execute(numbered).map_err(|fault| trace.locate(fault))?;
            }
        }
        let alone = Alone::new(chip, trace.firmware.clone(), gpu.checkpoint());
        Ok(Self { alone: alone.map_err(|error| error.in_file(trace.path()))?, identity: Rc::new(()) })
    }

    fn check(&self, identity: &Identity) -> Result<()> {
        if !Rc::ptr_eq(identity, &self.identity) {
            bail!("this packet was made by other datapaths, whose state it needs");
        }
        Ok(())
    }

    fn unpack(&self, quad: Quad, primitive: Option<&Primitive>) -> Result<packet::Quad> {
        primitive.map_or(Ok(()), |primitive| self.check(&primitive.maker))?;
        let Quad { x, y, mask, color, replacement } = quad;
        let color = color.map(|it| Rgba8(it.cast_signed()));
        let replacement = replacement.map(U32F0::from_bits);
        let quad = packet::Quad { x, y, mask, covered: lanes_of(mask) as u8, color, replacement, ..Default::default() };
        self.alone.check(&quad, primitive.map(|primitive| &*primitive.packet)).map(|()| quad)
    }

    fn shapes(&self, shapes: impl IntoIterator<Item = Assembled>) -> Vec<Shape> {
        shapes.into_iter().map(|packet| Shape { packet, maker: self.identity.clone() }).collect()
    }

    /// The point, line or triangle of one, two or three vertices.
    pub fn shape(&self, vertices: &[Vertex]) -> Result<Shape> {
        let count = self.alone.varyings();
        if let Some(vertex) = vertices.iter().find(|vertex| vertex.varyings.len() > count) {
            bail!("in this state a vertex has {count} varyings, not {}", vertex.varyings.len());
        }
        let packed = |Vertex { position, color, varyings }: &Vertex| {
            Rc::new(packet::Vertex {
                position: Scaled::new(position.map(|part| Float::from_f64_bits(part.to_bits()))),
                colors: [[color.map(|channel| to_channel(real(channel))), Default::default()]; 2],
                starts_edge: true,
                varyings: varyings
                    .iter()
                    .map(|&it| real(it))
                    .chain(std::iter::repeat(Real::ZERO))
                    .take(count)
                    .collect(),
                ..Default::default()
            })
        };
        let shape = match vertices {
            [point] => packet::Shape::Point(packed(point)),
            [from, to] => packet::Shape::Line { ends: [from, to].map(packed), restarts_stipple: true },
            [a, b, c] => packet::Shape::Triangle { corners: [a, b, c].map(packed), outline: 0b111 },
            _ => bail!("a shape has 1 to 3 vertices, not {}", vertices.len()),
        };
        Ok(Shape { packet: Assembled { shape, provoking: None }, maker: self.identity.clone() })
    }

    /// Fetches, transforms, lights and joins vertices from the streams that the registers name.
    pub fn vertex(&self, topology: Topology, first: u32, count: u32) -> Result<Vec<Shape>> {
        Ok(self.shapes(self.alone.vertex(topology, first, count)?))
    }

    /// What is left of a shape inside the view.
    pub fn clip(&self, shape: &Shape) -> Result<Vec<Shape>> {
        self.check(&shape.maker).map(|()| self.shapes(self.alone.clip(shape.packet.clone())))
    }

    /// None if the shape is culled or covers no pixel, one as a rule, and up to three for a triangle in outline.
    pub fn setup(&mut self, shape: &Shape) -> Result<Vec<Primitive>> {
        self.check(&shape.maker)?;
        let packets = self.alone.setup(&shape.packet);
        Ok(packets.into_iter().map(|packet| Primitive { packet, maker: self.identity.clone() }).collect())
    }

    /// The quads that a primitive covers, one `raster.tile` after another.
    pub fn raster(&self, primitive: &Primitive) -> Result<Vec<Quad>> {
        self.check(&primitive.maker).map(|()| self.alone.raster(&primitive.packet).iter().map(Quad::of).collect())
    }

    /// Runs the stencil and depth tests, and updates the depth buffer. The result has the samples that passed.
    pub fn depth(&mut self, primitive: &Primitive, quad: Quad) -> Result<Quad> {
        let mut quad = self.unpack(quad, Some(primitive))?;
        self.alone.depth(&primitive.packet, &mut quad);
        Ok(Quad::of(&quad))
    }

    /// Colours a quad, and drops the samples that fail the alpha test.
    pub fn fragment(&self, primitive: &Primitive, quad: Quad) -> Result<Quad> {
        let mut quad = self.unpack(quad, Some(primitive))?;
        self.alone.fragment(&primitive.packet, &mut quad);
        Ok(Quad::of(&quad))
    }

    /// Blends a quad into the colour target.
    pub fn framebuffer(&mut self, quad: Quad) -> Result<()> {
        self.unpack(quad, None).map(|quad| self.alone.framebuffer(&quad))
    }

    /// The colour target, if there is one.
    pub fn picture(&self) -> Option<Picture> {
        self.alone.picture()
    }

    /// The depths of the depth target, if there is one.
    pub fn depth_buffer(&self) -> Option<Buffer<u32>> {
        self.alone.depth_stencil().as_ref().map(Buffer::depth)
    }

    /// The same for its stencil.
    pub fn stencil_buffer(&self) -> Option<Buffer<u8>> {
        self.alone.depth_stencil().as_ref().map(Buffer::stencil)
    }
}

impl fmt::Debug for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Shape").field(&self.vertices()).finish()
    }
}

impl fmt::Debug for Primitive {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Primitive").field("bounds", &self.bounds()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Datapaths {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Datapaths").finish_non_exhaustive()
    }
}
