//! glBegin, glEnd and the calls between them.

use crate::chip::command::{Attribute, Handle, TEXTURE_UNITS, Topology};
use crate::source::driver::api::{Arguments, Outcome, Stop, gl, position, require};
use crate::source::driver::instance::{Class, Driver, Entry, Handler, entry};
use crate::source::driver::state::dirty::Space;
use crate::source::driver::state::geometry::assembler::placed;
use crate::source::driver::state::geometry::attribute::Current;
use crate::source::driver::state::geometry::batch::{Batch, VertexOp};

const fn call(name: &'static str, handler: Handler) -> Entry {
    entry(Class::Vertex, name, handler)
}

pub const CALLS: &[Entry] = &[
    call("glBegin", |d, a| d.submit(VertexOp::Begin { topology: a.choice(0)?, keeps_current: false })),
    call("glEnd", |d, _| d.submit(VertexOp::End)),
    call("glVertex*", |d, a| d.submit_attribute(Attribute::Position, a.complete(a.reals(0)))),
    call("glNormal*", |d, a| d.submit_attribute(Attribute::Normal, a.complete(a.fractions(0)))),
    call("glColor*", |d, a| d.submit_attribute(Attribute::Color, a.complete(a.fractions(0)))),
    call("glSecondaryColor*", |d, a| d.submit_attribute(Attribute::Secondary, a.complete(a.fractions(0)))),
    call("glFogCoord*", |d, a| d.submit_attribute(Attribute::FogCoord, a.complete(a.reals(0)))),
    call("glEdgeFlag*", |d, a| d.submit_attribute(Attribute::EdgeFlag, [a.flag(0).into(), 0.0, 0.0, 1.0])),
    call("glTexCoord*", |d, a| d.submit_attribute(Attribute::TexCoord0, a.complete(a.reals(0)))),
    call("glMultiTexCoord*", |d, a| {
        let unit = position(a.unsigned(0), gl::TEXTURE0, TEXTURE_UNITS)?;
        d.submit_attribute(Attribute::tex_coord(unit), a.complete(a.reals(1)))
    }),
    // Of the shaders' attributes, the first is the position.
    call("glVertexAttrib*", |d, a| {
        require(a.unsigned(0) == 0)?;
        d.submit_attribute(Attribute::Position, a.complete(a.reals(1)))
    }),
    call("glRect*", Driver::rectangle),
];

impl Driver {
    pub fn submit_attribute(&mut self, attribute: Attribute, value: [f64; 4]) -> Outcome {
        self.submit(VertexOp::Set(attribute, value.map(|number| number as f32)))
    }

    /// Compiles the operation, or executes it, or both.
    #[inline]
    pub fn submit(&mut self, op: VertexOp) -> Outcome {
        if let Some(list) = &mut self.gl.compiling {
            list.push_vertex_op(op)?;
            if !list.executes {
                return Ok(());
            }
        }
        self.execute_op(op)
    }

    #[inline]
    pub fn execute_op(&mut self, op: VertexOp) -> Outcome {
        self.device.spend(1)?;
        let gl = &mut *self.gl;
        match op {
            VertexOp::Set(Attribute::Position, position) if gl.assembler.is_open() => {
                gl.assembler.vertex(&mut gl.current, position)?;
            }
            VertexOp::Set(attribute, value) => self.set_current(attribute, value),
            VertexOp::Begin { topology, keeps_current } => {
                require(!gl.assembler.is_open())?;
                gl.assembler.topology = Some(topology);
                gl.assembler.restored = keeps_current.then(|| Box::new(gl.current.clone()));
            }
            VertexOp::End => {
                let topology = gl.assembler.topology.take().ok_or(Stop::Invalid)?;
                let drawn = self.draw_assembled(topology);
                if let Some(current) = self.gl.assembler.restored.take() {
                    self.restore_current(*current);
                }
                drawn?;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn set_current(&mut self, attribute: Attribute, value: [f32; 4]) {
        let gl = &mut *self.gl;
        if !gl.tracked_materials().has(attribute) && gl.assembler.set(&mut gl.current, attribute, value) {
            self.inputs.fresh.set(attribute, false);
        }
    }

    pub fn restore_current(&mut self, current: Current) {
        for &attribute in Attribute::ALL {
            self.set_current(attribute, current[attribute]);
        }
    }

    fn draw_assembled(&mut self, topology: Topology) -> Outcome {
        self.validate(Space::Object).inspect_err(|_| self.gl.assembler.discard())?;
        let packed = self.gl.assembler.pack(self.inputs.attributes);
        require(packed.count > 0)?;
        // At a multiple of the stride, the streams stay as they are from draw to draw.
        let (buffer, offset) = self.device.stream(packed.data, packed.stride)?;
        self.bind_streams(&placed(&packed.streams, buffer));
        self.launch(|encoder| encoder.draw(topology, (offset / packed.stride) as u32, packed.count))
    }

    fn rectangle(&mut self, arguments: &Arguments) -> Outcome {
        let [left, bottom, right, top] = arguments.reals(0);
        self.submit(VertexOp::Begin { topology: Topology::Quads, keeps_current: false })?;
        for [x, y] in [[left, bottom], [right, bottom], [right, top], [left, top]] {
            self.submit_attribute(Attribute::Position, [x, y, 0.0, 1.0])?;
        }
        self.submit(VertexOp::End)
    }

    pub fn draw_batch(&mut self, batch: &Batch, vertices: Handle) -> Outcome {
        require(!self.gl.assembler.is_open())?;
        let before = batch.keeps_current.then(|| self.gl.current.clone());
        for &(attribute, value) in &batch.values {
            self.set_current(attribute, value);
        }
        let drawn = self.validate(Space::Object).and_then(|()| {
            self.bind_streams(&placed(&batch.streams, vertices));
            self.launch(|encoder| encoder.draw(batch.topology, batch.first, batch.count))
        });
        if let Some(current) = before {
            self.restore_current(current);
        }
        drawn
    }
}
