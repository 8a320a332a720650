//! Meshes and curves, and the operations that shape a workload. Nothing here knows the chip.

pub mod bsp;
pub mod curve;
mod edges;
pub mod field;
pub mod fit;
pub mod isosurface;
mod mesh;
mod model;
mod normals;
pub mod shapes;
pub mod simplify;
pub mod subdivide;
pub mod surface;
pub mod vertex_cache;

pub use edges::{Edges, is_convex};
pub use mesh::{
    Attributes, Corner, Mesh, POINT_PIXELS, Stroke, StrokeKind, box_axes, check_face, check_size, finite_uv, weld,
};
pub use model::{Model, Triangle, Vertex};
