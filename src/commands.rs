//! A typed builder of command traces.
//!
//! It writes a text trace. That keeps one reader of meshes, textures and matrices, and lets a user save what they built.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};

use xxhash_rust::xxh3::xxh3_128;

pub use crate::chip::command::{BlendFactor, Compare, Filter, StencilOp, Topology, Wrap};
use crate::replay::Trace;

fn spaced<T: Display>(values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(" ")
}

/// Vertices to draw. Each attribute must have a value for each position.
#[derive(Debug, Clone)]
pub struct Mesh {
    topology: Topology,
    /// Each with the number of its components, and its values for each vertex.
    attributes: Vec<(String, usize, Vec<String>)>,
    indices: Option<Vec<u32>>,
}

impl Mesh {
    /// Positions have 2 to 4 components.
    pub fn new<const N: usize>(topology: Topology, positions: &[[f32; N]]) -> Self {
        Self { topology, attributes: Vec::new(), indices: None }.with("position".into(), positions)
    }

    /// The same for separate triangles.
    pub fn triangles<const N: usize>(positions: &[[f32; N]]) -> Self {
        Self::new(Topology::Triangles, positions)
    }

    /// Red, green, blue and perhaps alpha, from 0 to 1.
    pub fn colors<const N: usize>(self, colors: &[[f32; N]]) -> Self {
        self.with("color".into(), colors)
    }

    /// For lighting.
    pub fn normals(self, normals: &[[f32; 3]]) -> Self {
        self.with("normal".into(), normals)
    }

    /// For a texture unit, from 0 to 7.
    pub fn tex_coords<const N: usize>(self, unit: u32, coordinates: &[[f32; N]]) -> Self {
        self.with(format!("texcoord{unit}"), coordinates)
    }

    /// Draws these vertices, from 0, in place of all in their order.
    pub fn indices(self, indices: &[u32]) -> Self {
        Self { indices: Some(indices.into()), ..self }
    }

    fn with<const N: usize>(mut self, attribute: String, values: &[[f32; N]]) -> Self {
        self.attributes.retain(|(known, ..)| *known != attribute);
        self.attributes.push((attribute, N, values.iter().map(spaced).collect()));
        self
    }

    /// What follows its name in a `mesh` statement.
    fn definition(&self) -> String {
        let layout = spaced(self.attributes.iter().map(|(name, size, _)| format!("{name}:{size}")));
        let count = self.attributes.iter().map(|(.., values)| values.len()).max().unwrap_or(0);
        let row = |vertex| spaced(self.attributes.iter().filter_map(|(.., values)| values.get(vertex)));
        let indices =
            self.indices.iter().flat_map(|all| ["indices".into()].into_iter().chain(all.chunks(24).map(spaced)));
        let rows: String = (0..count).map(row).chain(indices).map(|row| format!("  {row}\n")).collect();
        format!("{} {layout}\n{rows}end", self.topology.name())
    }
}

/// A 2D texture with all its mipmaps.
#[derive(Debug, Clone)]
pub struct Texture {
    definition: String,
    filter: Filter,
    wrap: Wrap,
}

impl Texture {
    /// `texels` are red, green, blue and alpha, top row first. It is filtered linearly, and repeats.
    pub fn new(width: u32, height: u32, texels: &[[u8; 4]]) -> Self {
        let row = |row: &[[u8; 4]]| spaced(row.iter().map(|&texel| format!("{:08x}", u32::from_be_bytes(texel))));
        let rows: String = texels.chunks(16).map(|texels| format!("  {}\n", row(texels))).collect();
        Self { definition: format!("{width}x{height}\n{rows}end"), filter: Filter::Linear, wrap: Wrap::Repeat }
    }

    /// Both to magnify and to minify. `Nearest` uses no mipmaps, and the others blend two levels.
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }

    /// In both directions.
    pub fn wrap(self, wrap: Wrap) -> Self {
        Self { wrap, ..self }
    }
}

/// Commands for the chip. A mistake in them is an error of the replay, which shows the line of [`Commands::text`].
///
/// ```
/// use fillrate::{Chip, Commands, Mesh};
///
/// let triangle = Mesh::triangles(&[[-1.0, -1.0], [1.0, -1.0], [0.0, 1.0]]).colors(&[[1.0, 0.0, 0.0]; 3]);
/// let frame = Commands::new(64, 48).clear([0.0, 0.0, 1.0, 1.0]).draw(&triangle).trace().frame(&Chip::default())?;
/// assert_eq!(frame.picture.rgb[..3], [0, 0, 255]);
/// # Ok::<(), fillrate::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Commands {
    text: String,
    /// The names of the meshes and textures that have been sent, by a hash of their definitions.
    sent: BTreeMap<u128, String>,
}

impl Commands {
    /// Starts with a window that has colour, depth and stencil, and state as OpenGL's at the start.
    pub fn new(width: u32, height: u32) -> Self {
        let mut commands = Self { text: String::new(), sent: BTreeMap::new() };
        commands.statement("fillrate 1").window(width, height, 1);
        commands
    }

    /// Replaces the window with one of 1, 2, 4 or 8 samples.
    pub fn window(&mut self, width: u32, height: u32, samples: u32) -> &mut Self {
        self.statement(format_args!("window {width}x{height} samples {samples}"))
    }

    /// Sets the window to a colour, its depth to the farthest, and its stencil to 0.
    pub fn clear(&mut self, color: [f32; 4]) -> &mut Self {
        self.statement(format_args!("set clear.color {}\nclear", spaced(color)))
    }

    /// Replaces the projection. The angle is vertical, and the aspect is the window's.
    pub fn perspective(&mut self, degrees: f64, near: f64, far: f64) -> &mut Self {
        self.statement(format_args!("perspective {degrees} {near} {far}"))
    }

    /// Replaces the projection with one that shows this rectangle, and z from −1 to 1.
    pub fn ortho(&mut self, left: f64, right: f64, bottom: f64, top: f64) -> &mut Self {
        self.statement(format_args!("ortho {left} {right} {bottom} {top}"))
    }

    /// Replaces the model-view matrix, row by row.
    pub fn model_view(&mut self, rows: [[f64; 4]; 4]) -> &mut Self {
        self.statement(format_args!("identity\nmultiply {}", spaced(rows.as_flattened())))
    }

    /// Replaces the model-view matrix with that of a camera, whose up is +y.
    pub fn look_at(&mut self, eye: [f64; 3], centre: [f64; 3]) -> &mut Self {
        self.statement(format_args!("identity\nlook_at {} {}", spaced(eye), spaced(centre)))
    }

    /// `None` switches the test off.
    pub fn depth_test(&mut self, test: Option<Compare>, writes: bool) -> &mut Self {
        if let Some(test) = test {
            self.statement(format_args!("set depth.func {}", test.name()));
        }
        self.switch("depth_test", test.is_some()).switch("depth_write", writes)
    }

    /// The test, its reference, and what happens when it fails, when the depth test fails, and when both pass.
    pub fn stencil_test(&mut self, test: Option<(Compare, u8, [StencilOp; 3])>) -> &mut Self {
        if let Some((test, reference, operations)) = test {
            self.statement(format_args!("set stencil.front.test {} {reference}", test.name()));
            self.statement(format_args!("set stencil.front.ops {}", spaced(operations.map(StencilOp::name))));
        }
        self.switch("stencil_test", test.is_some())
    }

    /// Adds the new colour times the first factor to the stored one times the second.
    pub fn blend(&mut self, factors: Option<[BlendFactor; 2]>) -> &mut Self {
        if let Some(factors) = factors.map(|factors| spaced(factors.map(BlendFactor::name))) {
            self.statement(format_args!("set blend.color add {factors}\nset blend.alpha add {factors}"));
        }
        self.switch("blend", factors.is_some())
    }

    /// Whether polygons that run clockwise on the screen are dropped.
    pub fn cull_back(&mut self, culls: bool) -> &mut Self {
        self.switch("cull_back", culls)
    }

    /// Lights vertices with one white light from this direction, as the model-view matrix now has it.
    pub fn sun(&mut self, direction: Option<[f64; 3]>) -> &mut Self {
        if let Some(direction) = direction {
            self.statement(format_args!("place light0.position {} 0", spaced(direction)));
            self.statement("set lighting.color_material front_ambient|front_diffuse");
        }
        self.switch("lighting light0 normalize", direction.is_some())
    }

    /// Gives a unit, from 0 to 7, a texture that multiplies the colour. It is sent to the chip once.
    pub fn texture(&mut self, unit: u32, texture: Option<&Texture>) -> &mut Self {
        let Some(Texture { definition, filter, wrap }) = texture else {
            return self.statement(format_args!("set texture{unit}.image none"));
        };
        let name = self.send("texture", definition);
        let mipmaps = if *filter == Filter::Nearest { "off" } else { "linear" };
        self.statement(format_args!("set texture{unit}.image {name}"));
        self.statement(format_args!("set texture{unit}.filter {0} {0} {mipmaps}", filter.name()));
        self.statement(format_args!("set texture{unit}.wrap {0} {0}", wrap.name()))
    }

    /// Draws a mesh, which is sent to the chip once.
    pub fn draw(&mut self, mesh: &Mesh) -> &mut Self {
        let name = self.send("mesh", &mesh.definition());
        self.statement(format_args!("draw {name}"))
    }

    /// Ends the frame. The last one needs no such call.
    pub fn swap(&mut self) -> &mut Self {
        self.statement("swap")
    }

    /// Adds any statement of `docs/traces.md`, such as `set fog.mode exp`.
    pub fn statement(&mut self, statement: impl Display) -> &mut Self {
        _ = writeln!(self.text, "{statement}");
        self
    }

    /// The commands as the text of a `.frt` file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The commands so far, ready to replay.
    pub fn trace(&self) -> Trace {
        Trace::from_text(&self.text)
    }

    fn switch(&mut self, bits: &str, is_on: bool) -> &mut Self {
        self.statement(format_args!("{} {bits}", if is_on { "enable" } else { "disable" }))
    }

    /// Defines a mesh or a texture unless that has been done, and returns its name.
    fn send(&mut self, keyword: &str, definition: &str) -> String {
        let hash = xxh3_128(definition.as_bytes());
        if let Some(name) = self.sent.get(&hash) {
            return name.clone();
        }
        let name = format!("{keyword}{}", self.sent.len());
        self.statement(format_args!("{keyword} {name} {definition}"));
        self.sent.insert(hash, name.clone());
        name
    }
}
