//! One stage at a time.

use fillrate::stage;
use fillrate::state::Topology;
use pyo3::prelude::*;

use crate::replay::{Pixels, bytes, words};
use crate::{Chip, Trace, raise};

type Vertex = ([f64; 4], [f64; 4], Vec<f64>);
type Quad = (u16, u16, u32, [u32; 4], [u32; 4]);

fn packed((x, y, mask, color, replacement): Quad) -> stage::Quad {
    let mut quad = stage::Quad::new(x, y, mask);
    (quad.color, quad.replacement) = (color, replacement);
    quad
}

fn plain(quad: stage::Quad) -> Quad {
    (quad.x, quad.y, quad.mask, quad.color, quad.replacement)
}

fn each<T, U>(items: fillrate::Result<Vec<T>>, wrap: fn(T) -> U) -> PyResult<Vec<U>> {
    Ok(items.map_err(raise)?.into_iter().map(wrap).collect())
}

#[pyclass(unsendable)]
pub struct Shape(stage::Shape);

#[pymethods]
impl Shape {
    fn to_json(&self) -> PyResult<String> {
        self.0.to_json().map_err(raise)
    }
}

#[pyclass(unsendable)]
pub struct Primitive(stage::Primitive);

#[pymethods]
impl Primitive {
    fn to_json(&self) -> PyResult<String> {
        self.0.to_json().map_err(raise)
    }
}

#[pyclass(unsendable)]
pub struct Datapaths(stage::Datapaths);

#[pymethods]
impl Datapaths {
    #[new]
    fn new(trace: &Trace, chip: &Chip) -> PyResult<Self> {
        stage::Datapaths::new(&trace.0, &chip.0).map(Self).map_err(raise)
    }

    fn shape(&self, vertices: Vec<Vertex>) -> PyResult<Shape> {
        let vertex = |(position, color, varyings): Vertex| {
            let mut vertex = stage::Vertex::at(position);
            (vertex.color, vertex.varyings) = (color, varyings);
            vertex
        };
        self.0.shape(&vertices.into_iter().map(vertex).collect::<Vec<_>>()).map(Shape).map_err(raise)
    }

    fn vertex(&self, topology: &str, first: u32, count: u32) -> PyResult<Vec<Shape>> {
        let topology = match topology {
            "points" => Topology::Points,
            "lines" => Topology::Lines,
            "line_strip" => Topology::LineStrip,
            "line_loop" => Topology::LineLoop,
            "triangles" => Topology::Triangles,
            "triangle_strip" => Topology::TriangleStrip,
            "triangle_fan" => Topology::TriangleFan,
            "quads" => Topology::Quads,
            "quad_strip" => Topology::QuadStrip,
            "polygon" => Topology::Polygon,
            _ => return Err(raise(format!("`{topology}` is no topology, as `triangles` is"))),
        };
        each(self.0.vertex(topology, first, count), Shape)
    }

    fn clip(&self, shape: &Shape) -> PyResult<Vec<Shape>> {
        each(self.0.clip(&shape.0), Shape)
    }

    fn setup(&mut self, shape: &Shape) -> PyResult<Vec<Primitive>> {
        each(self.0.setup(&shape.0), Primitive)
    }

    fn raster(&self, primitive: &Primitive) -> PyResult<Vec<Quad>> {
        each(self.0.raster(&primitive.0), plain)
    }

    fn depth(&mut self, primitive: &Primitive, quad: Quad) -> PyResult<Quad> {
        self.0.depth(&primitive.0, packed(quad)).map(plain).map_err(raise)
    }

    fn fragment(&self, primitive: &Primitive, quad: Quad) -> PyResult<Quad> {
        self.0.fragment(&primitive.0, packed(quad)).map(plain).map_err(raise)
    }

    fn framebuffer(&mut self, quad: Quad) -> PyResult<()> {
        self.0.framebuffer(packed(quad)).map_err(raise)
    }

    fn picture(&self) -> Option<Pixels> {
        self.0.picture().map(|picture| (picture.height, picture.width, picture.rgb))
    }

    fn depth_buffer(&self) -> Option<Pixels> {
        self.0.depth_buffer().map(words)
    }

    fn stencil_buffer(&self) -> Option<Pixels> {
        self.0.stencil_buffer().map(bytes)
    }
}
