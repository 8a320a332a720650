//! The command processor's datapath: it carries out commands and runs the firmware.

use std::rc::Rc;
use std::sync::Arc;

use super::Counters;
use super::history::DepthHistory;
use crate::chip::command::{Command, Format, Groups, Handle, ImageKind, ImageShape, RegisterFile, Slice};
use crate::chip::config::Chip;
use crate::chip::memory::{Address, BufferView, Slot, Store, word};
use crate::chip::microcode::{Engine, Firmware, Kick, Step};
use crate::chip::state::job::Epochs;
use crate::chip::state::record::Recorder;
use crate::chip::state::{Context, Demands, Job};
use crate::error::{Result, bail};

/// What a command or an instruction asks of the rest of the chip.
pub enum Action {
    Nothing,
    /// A change to video memory, for [`Processor::change`] once no draw in flight needs the old contents.
    Change(Command),
    /// The firmware has read a word from here.
    Load(Address),
    Launch(Rc<Job>),
    /// Everything must be drawn and in memory.
    Present,
}

pub struct Processor {
    pub(super) chip: Chip,
    pub registers: RegisterFile,
    firmware: Arc<Firmware>,
    engine: Engine,
    is_running: bool,
    /// The last draw's.
    pub(super) context: Option<Rc<Context>>,
    /// The groups that name a buffer or an image which has been replaced since that draw.
    pub(super) stale: Groups,
    pub(super) epochs: Epochs,
    pub(super) depth_history: DepthHistory,
    /// Of this frame so far.
    pub demands: Demands,
    /// The jobs of this frame so far.
    pub jobs: u32,
    /// The image that this frame's resolve wrote.
    pub(super) resolved: Option<Handle>,
    pub recorder: Recorder,
}

impl Processor {
    pub fn new(chip: &Chip, firmware: Arc<Firmware>, registers: RegisterFile) -> Self {
        Self {
            chip: chip.clone(),
            registers,
            firmware,
            engine: Engine::default(),
            is_running: false,
            context: None,
            stale: Groups::empty(),
            epochs: Epochs::default(),
            depth_history: DepthHistory::default(),
            demands: Demands::default(),
            jobs: 0,
            resolved: None,
            recorder: Recorder::default(),
        }
    }

    /// Forgets everything of the frame before but the registers and the data.
    pub fn start_frame(&mut self, store: &mut Store) {
        self.context = None;
        self.epochs = Epochs::default();
        self.depth_history = DepthHistory::default();
        self.demands = Demands::default();
        self.jobs = 0;
        self.resolved = None;
        self.recorder.start_frame();
        store.release(|_| false);
        store.place_all();
    }

    /// Call as a job is launched, once its hazards have passed.
    pub fn record(&mut self, job: &Job, store: &Store) {
        if self.recorder.is_on {
            job.record.get_or_init(|| self.recorder.record(&self.chip, job, &self.registers, store));
        }
    }

    /// Whether a firmware routine is under way.
    pub fn is_running(&self) -> bool {
        self.is_running
    }

    pub fn begin(&mut self, command: Command, counters: &mut Counters) -> Result<Action> {
        counters.commands += 1;
        match command {
            Command::Set { register, cells } => {
                self.registers.write(register, &cells)?;
            }
            Command::Call { routine, arguments } => {
                self.engine.start(&self.firmware, &routine, &arguments)?;
                self.is_running = true;
            }
            change => return Ok(Action::Change(change)),
        }
        Ok(Action::Nothing)
    }

    /// Runs one instruction of the routine.
    pub fn run_instruction(&mut self, store: &mut Store, counters: &mut Counters) -> Result<Action> {
        counters.instructions += 1;
        Ok(match self.engine.step(&self.firmware, &mut self.registers, |image| store.shape(image))? {
            Step::Ran => Action::Nothing,
            Step::Done => {
                self.is_running = false;
                Action::Nothing
            }
            Step::Load { buffer, offset } => {
                let view = buffer_range(store, buffer, offset, 4)?;
                self.engine.complete_load(word::<4>(store.bytes(view.slot), offset as usize));
                Action::Load(view.address.wrapping_add(offset))
            }
            Step::Store { buffer, offset, word } => {
                Action::Change(Command::WriteBuffer { handle: buffer, offset, data: word.to_le_bytes().into() })
            }
            Step::Kick(Kick::Present) => {
                self.launch(Kick::Present, store, counters)?.map_or(Action::Present, |job| Action::Launch(Rc::new(job)))
            }
            Step::Kick(kick) => {
                self.launch(kick, store, counters)?.map_or(Action::Nothing, |job| Action::Launch(Rc::new(job)))
            }
        })
    }

    /// Creates, destroys or writes. A write returns the address that its data goes to.
    pub fn change(&mut self, command: Command, store: &mut Store) -> Result<Option<Address>> {
        match command {
            Command::WriteBuffer { handle, offset, data } => {
                let view = buffer_range(store, handle, offset, data.len() as u64)?;
                store.bytes_mut(view.slot)[offset as usize..][..data.len()].copy_from_slice(&data);
                self.epochs.buffers += 1;
                return Ok(Some(view.address.wrapping_add(offset)));
            }
            Command::WriteImage { handle, level, origin, size, data } => {
                let address = write_image(store, handle, level, origin, size, &data)?;
                self.note_image_write(store, handle)?;
                return Ok(Some(address));
            }
            Command::CreateBuffer { handle, bytes, placement } => store.create_buffer(handle, bytes, placement)?,
            Command::CreateImage { handle, shape, placement } => {
                store.create_image(handle, self.with_precision(shape), placement)?;
                self.note_image_write(store, handle)?;
            }
            Command::Destroy { handle } => store.destroy(handle),
            Command::Set { .. } | Command::Call { .. } => return Ok(None),
        }
        self.stale = Groups::STREAMS | Groups::GEOMETRY | Groups::TEXTURING | Groups::PIXEL;
        Ok(None)
    }

    fn note_image_write(&mut self, store: &Store, image: Handle) -> Result<()> {
        let view = store.view(Slice::of(image))?;
        self.epochs.textures += 1;
        if view.format.is_depth() {
            self.depth_history.note_write(view.slot);
        }
        Ok(())
    }

    fn with_precision(&self, mut shape: ImageShape) -> ImageShape {
        let precision = &self.chip.precision;
        if shape.kind == ImageKind::Surface && shape.samples.is_power_of_two() {
            shape.samples = shape.samples.max(precision.samples.0);
            if precision.color_bits.0 == 16 && matches!(shape.format, Format::Rgba8 | Format::Rgbx8) {
                shape.format = Format::Rgb565;
            }
            if precision.depth_word.0 == 16 && shape.format.is_depth() {
                shape.format = Format::Depth16;
            }
        }
        shape
    }
}

/// The buffer, if it has `bytes` bytes at `offset`.
pub(super) fn buffer_range(store: &Store, handle: Handle, offset: u32, bytes: u64) -> Result<BufferView> {
    let view = store.buffer(handle)?;
    if u64::from(offset) + bytes > u64::from(view.bytes) {
        bail!("{bytes} bytes at offset {offset} lie outside buffer {handle}, which has {} bytes", view.bytes);
    }
    Ok(view)
}

/// The slot that a write would change, and for a buffer the bytes.
pub(super) fn written_by(command: &Command, store: &Store) -> Option<(Slot, Option<[u64; 2]>)> {
    match command {
        Command::WriteBuffer { handle, offset, data } => {
            let start = u64::from(*offset);
            Some((store.buffer(*handle).ok()?.slot, Some([start, start + data.len() as u64])))
        }
        Command::WriteImage { handle, .. } => Some((store.view(Slice::of(*handle)).ok()?.slot, None)),
        _ => None,
    }
}

fn write_image(
    store: &mut Store,
    image: Handle,
    level: u32,
    origin: [u32; 3],
    size: [u32; 3],
    data: &[u8],
) -> Result<Address> {
    let view = store.view(Slice { image, level, layer: 0 })?;
    let format = view.format;
    let side = format.block_side();
    let [x, y, z] = origin;
    let [width, height, layers] = size;
    let room = [view.width.next_multiple_of(side), view.height.next_multiple_of(side), view.layers];
    if (0..3).any(|axis| origin[axis].checked_add(size[axis]).is_none_or(|end| end > room[axis])) {
        bail!(
            "{width}x{height}x{layers} pixels at ({x}, {y}, {z}) lie outside level {level} of image {image}, which is {}x{}x{}",
            view.width,
            view.height,
            view.layers
        );
    }
    if x % side != 0 || y % side != 0 {
        bail!("a write to a {} image must start on a multiple of {side}, not at ({x}, {y})", format.name());
    }
    if format.bytes(size) != data.len() as u64 {
        bail!(
            "{width}x{height}x{layers} pixels of {} take {} bytes, not {}",
            format.name(),
            format.bytes(size),
            data.len()
        );
    }
    let row_bytes = format.bytes([width, 1, 1]) as usize;
    let rows = height.div_ceil(side);
    let bytes = store.bytes_mut(view.slot);
    for (index, row) in (0u32..).zip(data.chunks(row_bytes.max(1))) {
        for sample in 0..view.samples {
            let at = view.position((x / side) as i32, (y / side + index % rows) as i32, z + index / rows + sample);
            bytes[at..][..row_bytes].copy_from_slice(row);
        }
    }
    Ok(view.layout.address(x as i32, y as i32).wrapping_add(view.layout.layer_bytes.wrapping_mul(z)))
}
