//! Walks a draw's vertices, through the cache of transformed ones, and joins them into primitives.

use std::rc::Rc;

use super::Counters;
use super::fetch::IndexStream;
use super::shade::{Needs, shade};
use crate::chip::command::{RasterFlags, Topology};
use crate::chip::memory::{Accesses, Store};
use crate::chip::packet::{Assembled, Shape, Vertex};
use crate::chip::state::inputs::read_index;
use crate::chip::state::job::Draw;

/// What one step of the walk did.
pub struct Stride {
    pub shaded: bool,
    pub primitive: Option<Assembled>,
}

#[derive(Default)]
pub struct Assembler {
    needs: Needs,
    index_stream: IndexStream,
    /// The vertices taken so far.
    taken: u32,
    /// The first vertex, then the last four at 1 + their number mod 4.
    window: [Rc<Vertex>; 5],
    /// The second triangle of a quad, or the line that closes a loop.
    second: Option<Assembled>,
    cached_indices: Vec<u32>,
    cached: Vec<Rc<Vertex>>,
    cache_size: usize,
    /// The entry that a miss replaces once the cache is full.
    oldest: usize,
}

impl Assembler {
    pub fn new(cache_size: u32) -> Self {
        Self { cache_size: cache_size as usize, ..Self::default() }
    }

    pub fn start(&mut self, draw: &Draw) {
        self.needs = draw.context.vertex_needs();
        self.index_stream = IndexStream::default();
        self.taken = 0;
        self.oldest = 0;
        self.cached_indices.clear();
        self.cached.clear();
    }

    /// `None` when the draw is complete.
    #[inline]
    pub fn next(
        &mut self,
        draw: &Draw,
        store: &Store,
        counters: &mut Counters,
        mut accesses: Option<&mut Accesses>,
    ) -> Option<Stride> {
        if self.second.is_some() {
            counters.primitives += 1;
            return Some(Stride { shaded: false, primitive: self.second.take() });
        }
        if self.taken == draw.count {
            return None;
        }
        let mut index = draw.first + self.taken;
        if let Some((buffer, offset, index_type)) = draw.indices {
            if let Some(accesses) = &mut accesses {
                let address = |index: u32| buffer.address.wrapping_add(offset + index * index_type.bytes() as u32);
                self.index_stream.reach(address(index), address(draw.first + draw.count - 1), accesses);
            }
            index = read_index(&store.bytes(buffer.slot)[offset as usize..], index_type, index);
        }
        let hit = self.cached_indices.iter().position(|&cached| cached == index);
        let vertex = match hit {
            Some(entry) => self.cached[entry].clone(),
            None => {
                if let Some(accesses) = &mut accesses {
                    draw.context.inputs.touch(index, accesses);
                }
                let mut vertex = Rc::<Vertex>::default();
                shade(&draw.context, self.needs, store, index, accesses, Rc::make_mut(&mut vertex));
                if draw.indices.is_some() {
                    self.remember(index, &vertex);
                }
                vertex
            }
        };
        if self.taken == 0 {
            self.window[0] = vertex.clone();
        }
        self.window[1 + self.taken as usize % 4] = vertex;
        self.taken += 1;
        let primitive = self.assemble(draw);
        match hit {
            Some(_) => counters.reused += 1,
            None => counters.shaded += 1,
        }
        counters.primitives += u64::from(primitive.is_some());
        Some(Stride { shaded: hit.is_none(), primitive })
    }

    fn remember(&mut self, index: u32, vertex: &Rc<Vertex>) {
        if self.cached.len() < self.cache_size {
            self.cached_indices.push(index);
            self.cached.push(vertex.clone());
        } else if self.cache_size > 0 {
            self.cached_indices[self.oldest] = index;
            self.cached[self.oldest] = vertex.clone();
            self.oldest = if self.oldest + 1 == self.cache_size { 0 } else { self.oldest + 1 };
        }
    }

    /// The primitive that the newest vertex completes.
    fn assemble(&mut self, draw: &Draw) -> Option<Assembled> {
        use Topology::*;
        let taken = self.taken;
        let first = &self.window[0];
        let back = |steps: u32| &self.window[1 + (taken + 3 - steps) as usize % 4];
        let is_flat = draw.context.raster.flags.contains(RasterFlags::FLAT);
        let provoked = |shape, by: &Rc<Vertex>| Some(Assembled { shape, provoking: is_flat.then(|| by.clone()) });
        let line = |from: &Rc<Vertex>, to: &Rc<Vertex>, restarts_stipple| {
            provoked(Shape::Line { ends: [from.clone(), to.clone()], restarts_stipple }, to)
        };
        // Edge flags count in separate triangles, quads and polygons only.
        let has_flags = matches!(draw.topology, Triangles | Quads | Polygon);
        let triangle = |corners: [&Rc<Vertex>; 3], outline: u8| {
            let flags = (0..3).map(|corner| u8::from(corners[corner].starts_edge || !has_flags) << corner).sum::<u8>();
            let shape = Shape::Triangle { corners: corners.map(Rc::clone), outline: outline & flags };
            provoked(shape, if draw.topology == Polygon { first } else { back(0) })
        };
        let is_last = taken == draw.count;
        let (primitive, second) = match draw.topology {
            Points => (provoked(Shape::Point(back(0).clone()), back(0)), None),
            Lines if taken.is_multiple_of(2) => (line(back(1), back(0), true), None),
            LineLoop if taken >= 2 && is_last => (line(back(1), back(0), taken == 2), line(back(0), first, false)),
            LineStrip | LineLoop if taken >= 2 => (line(back(1), back(0), taken == 2), None),
            Triangles if taken.is_multiple_of(3) => (triangle([back(2), back(1), back(0)], 0b111), None),
            TriangleStrip if taken >= 3 => (triangle([back(1 + taken % 2), back(2 - taken % 2), back(0)], 0b111), None),
            TriangleFan if taken >= 3 => (triangle([first, back(1), back(0)], 0b111), None),
            Polygon if taken >= 3 => {
                (triangle([first, back(1), back(0)], u8::from(taken == 3) | 0b010 | u8::from(is_last) << 2), None)
            }
            Quads if taken.is_multiple_of(4) => {
                (triangle([back(3), back(2), back(0)], 0b101), triangle([back(2), back(1), back(0)], 0b011))
            }
            QuadStrip if taken >= 4 && taken.is_multiple_of(2) => {
                (triangle([back(1), back(3), back(0)], 0b101), triangle([back(3), back(2), back(0)], 0b011))
            }
            _ => (None, None),
        };
        self.second = second;
        primitive
    }
}
