//! Vertices in the trace itself: `begin`, `mesh`, `shape` and `patches`, and the `draw` that shows them.

use super::interpreter::Interpreter;
use super::objects::{Layout, Object, components};
use super::shapes::{self, Shape, Surface};
use super::words::Words;
use super::{calls, data};
use crate::chip::command::routine::{MAX_PATCH_STEPS, PATCH_BYTES};
use crate::chip::command::{Attribute, Cells, Command, Component, Handle, IndexType, Indices, Topology, routine};
use crate::error::Result;
use crate::source::Encoder;

const MAX_SHAPE_STEPS: u32 = 1024;

/// `ATTRIBUTE[:SIZE]...`, or `position` if there are none.
fn layout(words: &mut Words) -> Result<Layout> {
    use Attribute::*;
    let mut layout = Layout::new();
    while let Some(word) = words.next() {
        let (name, size) = word.split_once(':').map_or((word, None), |(name, size)| (name, Some(size)));
        let attribute = Attribute::ALL[words.line.choose("attribute", name, Attribute::NAMES)?];
        let usual = match attribute {
            FogCoord | EdgeFlag | FrontShininess | BackShininess => 1,
            _ if attribute.name().starts_with("texcoord") => 2,
            _ => 3,
        };
        let size = size.map_or(Some(usual), |size| size.parse().ok().filter(|size| (1..=4).contains(size)));
        if layout.iter().any(|(known, _)| *known == attribute) {
            return Err(words.error("this attribute is listed twice"));
        }
        layout.push((attribute, size.ok_or_else(|| words.error("an attribute has 1 to 4 components"))?));
    }
    Ok(if layout.is_empty() { vec![(Position, 3)] } else { layout })
}

impl Interpreter {
    /// `begin TOPOLOGY ATTRIBUTE...`, and a block of vertices, which are drawn at once.
    pub(super) fn begin(&mut self, words: &mut Words) -> Result<()> {
        let handle = self.handles.named("inline vertices", words)?;
        self.read_mesh(handle, words)?;
        self.draw_object(handle, words)
    }

    /// `mesh NAME TOPOLOGY ATTRIBUTE...`, and a block of vertices.
    pub(super) fn mesh(&mut self, words: &mut Words) -> Result<()> {
        let handle = self.handles.define(words)?;
        self.read_mesh(handle, words)
    }

    fn read_mesh(&mut self, handle: Handle, opening: &mut Words) -> Result<()> {
        let topology = Topology::ALL[opening.choice("topology", Topology::NAMES)?];
        let layout = layout(opening)?;
        let count = components(&layout) as usize;
        let sizes: Vec<_> = layout.iter().map(|(attribute, size)| format!("{}:{size}", attribute.name())).collect();
        let vertex = format!("a vertex of `{}`", sizes.join(" "));
        let mut vertices = Vec::new();
        let mut indices = None::<Vec<u32>>;
        self.script.block(opening, |words| {
            if words.accept("indices") {
                indices.get_or_insert_default();
            }
            let Some(indices) = &mut indices else {
                return data::append_row(words, Component::F32, count, &vertex, &mut vertices);
            };
            while !words.is_empty() {
                indices.push(words.integer(0, (vertices.len() / 4 / count) as i64 - 1)? as u32);
            }
            data::check_size(words, vertices.len() + 4 * indices.len())
        })?;
        if vertices.is_empty() {
            return Err(opening.line_error("this has no vertices"));
        }
        self.doubts.note_vertices(opening.line.number, &layout, &vertices);
        self.store_mesh(handle, topology, layout, vertices, indices);
        Ok(())
    }

    /// `shape NAME SHAPE COLUMNSxROWS [thickness RADIUS] [tangents]`
    pub(super) fn shape(&mut self, words: &mut Words) -> Result<()> {
        let handle = self.handles.define(words)?;
        let mut surface = Surface { shape: Shape::ALL[words.choice("shape", Shape::NAMES)?], thickness: 0.2 };
        let [columns, rows, _] = words.size(2, 1)?;
        if ![columns, rows].iter().all(|steps| (1..=MAX_SHAPE_STEPS).contains(steps)) {
            return Err(words.error(format_args!("a shape has 1 to {MAX_SHAPE_STEPS} steps each way")));
        }
        let mut layout = vec![(Attribute::Position, 3), (Attribute::Normal, 3), (Attribute::TexCoord0, 2)];
        while let Some(option) = words.option(&["thickness", "tangents"])? {
            match option {
                "thickness" => surface.thickness = words.float()?,
                _ => layout.resize(4, (Attribute::Tangent, 3)),
            }
        }
        let mut vertices = Vec::new();
        for (row, column) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column))) {
            let vertex = surface.vertex(f64::from(column) / f64::from(columns), f64::from(row) / f64::from(rows));
            vertices.extend(vertex[..components(&layout) as usize].iter().flat_map(|number| number.to_le_bytes()));
        }
        self.store_mesh(
            handle,
            Topology::Triangles,
            layout,
            vertices,
            Some(shapes::triangles(columns, rows).collect()),
        );
        Ok(())
    }

    /// `patches NAME STEPS`, and a block of control points, 16 a patch.
    pub(super) fn patches(&mut self, opening: &mut Words) -> Result<()> {
        let handle = self.handles.define(opening)?;
        let steps = opening.integer(1, MAX_PATCH_STEPS.into())? as u32;
        let mut points = Vec::new();
        self.script.block(opening, |words| data::append_row(words, Component::Fixed, 3, "a point", &mut points))?;
        if points.is_empty() || points.len() % PATCH_BYTES != 0 {
            let cause = format_args!("each patch has 16 points, and there are {}", points.len() * 16 / PATCH_BYTES);
            return Err(opening.line_error(cause));
        }
        self.store(handle, Object::Patches { count: (points.len() / PATCH_BYTES) as u32, steps }, points);
        Ok(())
    }

    fn store_mesh(
        &mut self,
        buffer: Handle,
        topology: Topology,
        layout: Layout,
        mut data: Vec<u8>,
        list: Option<Vec<u32>>,
    ) {
        let vertices = data.len() as u32 / 4 / components(&layout);
        let index_type = if vertices <= 1 << 16 { IndexType::U16 } else { IndexType::U32 };
        let indices = list.is_some().then_some(Indices { buffer, offset: data.len() as u32, index_type });
        let count = list.as_ref().map_or(vertices, |list| list.len() as u32);
        data.extend(list.iter().flatten().flat_map(|index| index.to_le_bytes().into_iter().take(index_type.bytes())));
        self.store(buffer, Object::Mesh { topology, layout, count, indices }, data);
    }

    fn store(&mut self, handle: Handle, object: Object, data: Vec<u8>) {
        self.objects.define(handle, object);
        self.encoder.push(Command::CreateBuffer { handle, bytes: data.len() as u32, placement: None });
        self.encoder.push(Command::WriteBuffer { handle, offset: 0, data });
    }

    /// `draw NAME`, or the routine: `draw TOPOLOGY FIRST COUNT`.
    pub(super) fn draw(&mut self, words: &mut Words) -> Result<()> {
        let is_topology = |word: &str| Topology::NAMES.iter().any(|name| name.eq_ignore_ascii_case(word));
        let is_lone_topology = words.peek().is_some_and(|word| is_topology(word) && self.handles.find(word).is_none());
        if words.clone().count() != 1 || is_lone_topology {
            return self.routine(&calls::DRAW, words);
        }
        let handle = self.handles.read(words)?;
        self.draw_object(handle, words)
    }

    fn draw_object(&mut self, handle: Handle, words: &Words) -> Result<()> {
        match self.objects.get(handle).cloned() {
            Some(Object::Mesh { topology, layout, count, indices }) => {
                self.transforms.flush(&mut self.encoder);
                self.objects.bind(&mut self.encoder, handle, &layout, indices);
                let draw = if indices.is_some() { Encoder::draw_indexed } else { Encoder::draw };
                draw(&mut self.encoder, topology, 0, count);
            }
            Some(Object::Patches { count, steps }) => {
                let work = self.handles.named("patch vertices", words)?;
                for offset in (0..count).map(|patch| patch * PATCH_BYTES as u32) {
                    // A new buffer each time, so that the firmware need not wait for the last patch to be drawn.
                    let bytes = routine::patch_work_bytes(steps);
                    self.encoder.push(Command::CreateBuffer { handle: work, bytes, placement: None });
                    let arguments: Cells = [handle.0, offset, work.0, steps].into_iter().map(i64::from).collect();
                    self.launch(routine::PATCH.into(), arguments);
                }
            }
            None => return Err(words.expected("a mesh, a shape or patches")),
        }
        Ok(())
    }
}
