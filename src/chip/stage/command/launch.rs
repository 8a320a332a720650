//! Turns a kick from the firmware into a job. Every bound is checked here, so that later stages cannot fault.

use std::rc::Rc;

use super::datapath::buffer_range;
use super::display::MAX_SCALE;
use super::{Counters, Processor};
use crate::chip::command::{Buffers, Format, Groups, PixelFlags, Rect, registers as reg};
use crate::chip::memory::texel::{DEPTH_ONE, NO_DITHER, encode, encode_depth};
use crate::chip::memory::{Store, View};
use crate::chip::microcode::Kick;
use crate::chip::number::quantize;
use crate::chip::state::blit::{Blit, Resample};
use crate::chip::state::color::{ColorState, rgba8};
use crate::chip::state::depth::precision_mask;
use crate::chip::state::inputs::read_index;
use crate::chip::state::job::{Draw, Fill, Masked};
use crate::chip::state::{Context, Demands, Job, Targets, Work};
use crate::error::{Result, bail};

/// The most vertices of one draw.
const MAX_DRAW_VERTICES: u32 = 1 << 26;

type Launch = Option<(Targets, ColorState, Work)>;

impl Processor {
    /// `None` if there is nothing to do.
    pub(super) fn launch(&mut self, kick: Kick, store: &mut Store, counters: &mut Counters) -> Result<Option<Job>> {
        let launch = match kick {
            Kick::Draw | Kick::DrawIndexed => self.draw(matches!(kick, Kick::DrawIndexed), store, counters)?,
            Kick::Fill => self.fill(store)?,
            Kick::Blit => self.blit(store)?,
            Kick::Resolve => self.resolve(store)?,
            Kick::Present => self.idle_render(store),
        };
        let Some((targets, color, work)) = launch else { return Ok(None) };
        match work {
            Work::Draw(_) => counters.draws += 1,
            Work::Fill(_) => counters.clears += 1,
            Work::Blit(_) => counters.blits += 1,
        }
        self.jobs += 1;
        let mut job = Job::new(self.jobs, targets, color, work, self.epochs);
        self.epochs.textures += u64::from(matches!(job.work, Work::Blit(_)));
        self.depth_history.launch(&mut job, store, self.chip.has_line_sizes());
        let mut demands = Demands { depth_bytes: self.depth_history.target_bytes, ..Demands::of(&job) };
        if self.jobs == 1
            && let Some((view, bytes)) = self.displayed(store)
            && view.layout.tile_shift[1] > 0
        {
            demands.display_row_bytes = (bytes / view.height.div_ceil(view.layout.tile_size()[1])).into();
        }
        self.demands = self.demands.max(demands);
        Ok(Some(job))
    }

    /// A clear of nothing, for a chip that goes through all its tiles even in a frame with no job.
    fn idle_render(&self, store: &Store) -> Launch {
        let is_needed = self.jobs == 0 && self.chip.is_tiled() && self.chip.binner.always_load;
        let targets = Targets::decode(&self.registers, store).ok().filter(|_| is_needed)?;
        let nothing = Fill { rect: Rect::EMPTY, color: None, depth: None, levels_depth: false };
        Some((targets, ColorState::PLAIN, Work::Fill(nothing)))
    }

    fn draw(&mut self, is_indexed: bool, store: &Store, counters: &mut Counters) -> Result<Launch> {
        let [first, count] = self.registers.get(reg::DRAW_RANGE);
        if count == 0 {
            return Ok(None);
        }
        if count > MAX_DRAW_VERTICES || first.checked_add(count).is_none() {
            bail!("a draw of {count} vertices from {first} is too large; the most is {MAX_DRAW_VERTICES}");
        }
        let context = self.current_context(store, counters)?;
        let mut indices = None;
        let mut vertex_range = [first, first + count - 1];
        if is_indexed {
            let source = self.registers.get(reg::INDICES);
            let bytes = u64::from(first + count) * source.index_type.bytes() as u64;
            let view =
                buffer_range(store, source.buffer, source.offset, bytes).map_err(|error| error.at("draw.indices"))?;
            let bytes = &store.bytes(view.slot)[source.offset as usize..];
            let all = (first..first + count).map(|position| read_index(bytes, source.index_type, position));
            vertex_range = all.fold([u32::MAX, 0], |[low, high], index| [low.min(index), high.max(index)]);
            indices = Some((view, source.offset, source.index_type));
        }
        context.inputs.check(vertex_range[1])?;
        let wants_stencil = self.registers.get(reg::PIXEL_FLAGS).contains(PixelFlags::STENCIL_TEST);
        counters.draws_without_stencil +=
            u64::from(wants_stencil && context.pixel.targets.depth.is_some() && !context.pixel.depth.uses_stencil());
        let targets = context.pixel.targets;
        let color = context.pixel.color;
        let topology = self.registers.get(reg::DRAW_TOPOLOGY);
        Ok(Some((targets, color, Work::Draw(Draw { context, topology, first, count, indices, vertex_range }))))
    }

    fn current_context(&mut self, store: &Store, counters: &mut Counters) -> Result<Rc<Context>> {
        let changed = (self.registers.take_changed() | std::mem::take(&mut self.stale)) - Groups::LAUNCH;
        let context = match self.context.take() {
            Some(context) if changed.is_empty() => context,
            previous => {
                counters.contexts += 1;
                Rc::new(Context::decode(&self.chip, &self.registers, store, previous.as_deref(), changed)?)
            }
        };
        Ok(self.context.insert(context).clone())
    }

    fn fill(&self, store: &Store) -> Result<Launch> {
        let registers = &self.registers;
        let targets = Targets::decode(registers, store)?;
        let rect = registers.get(reg::FILL_RECT).intersect(targets.rect);
        let buffers = registers.get(reg::FILL_BUFFERS);
        let state = ColorState::decode(&self.chip, registers, &targets);
        let color = targets.color.filter(|_| buffers.contains(Buffers::COLOR)).map(|view| Masked {
            raw: encode(view.format, rgba8(registers.get(reg::CLEAR_COLOR)), NO_DITHER),
            mask: state.write_mask,
        });
        let depth = targets.depth.map(|view| {
            let depth = quantize(registers.get(reg::CLEAR_DEPTH), DEPTH_ONE) & precision_mask(&self.chip);
            let mut fill = Masked { raw: encode_depth(view.format, depth), mask: 0 };
            if buffers.contains(Buffers::DEPTH) {
                fill.mask = encode_depth(view.format, DEPTH_ONE);
            }
            if buffers.contains(Buffers::STENCIL) && view.format == Format::Depth24Stencil8 {
                fill.raw |= registers.get(reg::CLEAR_STENCIL) as i32 & 0xff;
                fill.mask |= registers.get(reg::STENCIL_WRITE) as i32 & 0xff;
            }
            fill
        });
        let [color, depth] = [color, depth].map(|fill| fill.filter(|fill| fill.mask != 0));
        let is_empty = rect.is_empty() || (color.is_none() && depth.is_none());
        Ok((!is_empty).then_some((targets, state, Work::Fill(Fill { rect, color, depth, levels_depth: false }))))
    }

    fn blit(&self, store: &Store) -> Result<Launch> {
        let (blit, target, color) = Blit::decode(&self.registers, store)?;
        Ok(blit_launch(blit, target, color))
    }

    fn resolve(&mut self, store: &mut Store) -> Result<Launch> {
        let source = self.back_buffer(store)?;
        let scale = self.registers.get(reg::DISPLAY_SCALE);
        if !(1..=MAX_SCALE).contains(&scale) {
            bail!("`display.scale` must be 1 to {MAX_SCALE}, not {scale}");
        }
        let target = self.resolve_target(store, &source, scale)?;
        let resample = Resample::Resolve { scale, filter: self.registers.get(reg::DISPLAY_FILTER) };
        Ok(blit_launch(Blit { source, rect: target.rect(), resample, table: None }, target, ColorState::PLAIN))
    }
}

fn blit_launch(blit: Blit, target: View, color: ColorState) -> Launch {
    let targets = Targets { color: Some(target), depth: None, rect: target.rect(), samples: target.samples };
    (!blit.rect.is_empty() && color.write_mask != 0).then_some((targets, color, Work::Blit(blit)))
}
