//! Cuts the chosen frames out of a trace, as commands that stand alone.
//!
//! The frames keep their commands. Before them go the differences between the state that they had and the state that
//! the cut has reached: as a first frame, and wherever frames are left out after that, as an interlude.

mod difference;

use std::collections::VecDeque;
use std::rc::Rc;

use difference::Difference;

use super::Trace;
use super::interlude::Mark;
use super::skip::{Footprint, Found, Seeker, Span, Stretch};
use crate::chip::command::{Command, Format, Handle, ImageShape, Numbered, registers as reg};
use crate::chip::config::Chip;
use crate::chip::{Checkpoint, Gpu};
use crate::error::{Result, bail};
use crate::source::{Caveats, Encoder};

/// Consecutive frames share their set-up until they hold this many bytes.
const MOST_STRETCH_BYTES: usize = 256 << 20;

pub struct Cut {
    seeker: Seeker,
    /// Has run all the commands so far, but for those of `last`.
    mirror: Gpu,
    last: Option<Stretch>,
    /// A frame that was found and did not belong to the last stretch.
    ahead: Option<(Rc<Span>, Box<Footprint>)>,
    /// How the trace ended, once it has.
    end: Option<Result<()>>,
    commands: VecDeque<Command>,
    /// Whether pixels that earlier frames drew have been stored, which ties the cut to the chip's precision.
    pub holds_drawn_pixels: bool,
}

impl Cut {
    pub fn new(trace: &Trace, chip: &Chip) -> Result<Self> {
        let mut seeker = Seeker::new(trace, chip)?;
        seeker.wants.buffers = true;
        seeker.wants.most_bytes = usize::MAX;
        let mut mirror = Gpu::new(chip, trace.firmware.clone())?;
        mirror.set_timed(false);
        let commands = VecDeque::new();
        Ok(Self { seeker, mirror, last: None, ahead: None, end: None, commands, holds_drawn_pixels: false })
    }

    pub fn caveats(&self) -> &Caveats {
        &self.seeker.feed.caveats
    }

    pub fn next_command(&mut self) -> Result<Option<Command>> {
        if self.commands.is_empty()
            && let Some((stretch, footprint)) = self.next_stretch()?
        {
            self.write(stretch, &footprint)?;
        }
        match (self.commands.pop_front(), &self.end) {
            (None, Some(Err(error))) => Err(error.clone()),
            (None, _) if self.last.is_none() => Err(self.seeker.trace.lacks("frame", 0, 0)),
            (command, _) => Ok(command),
        }
    }

    /// An error is kept until the frames before it are out.
    fn next_frame(&mut self) -> Option<(Rc<Span>, Box<Footprint>)> {
        if self.ahead.is_none() && self.end.is_none() {
            match self.seeker.seek(true) {
                Ok(Found::Rehearsed(span, footprint)) => return Some((span, footprint)),
                Ok(Found::Streaming) => {
                    self.seeker.painter.gpu.set_timed(false);
                    self.end = Some(self.seeker.finish_frame().map(drop));
                }
                end => self.end = Some(end.map(drop)),
            }
        }
        self.ahead.take()
    }

    fn next_stretch(&mut self) -> Result<Option<(Stretch, Box<Footprint>)>> {
        let Some((span, mut footprint)) = self.next_frame() else { return Ok(None) };
        let mut stretch = Stretch::new(&mut self.seeker, &span)?;
        while let Some((span, later)) = self.next_frame() {
            if !stretch.is_followed_by(&self.seeker, &span) || stretch.weight > MOST_STRETCH_BYTES {
                self.ahead = Some((span, later));
                break;
            }
            stretch.push(&mut self.seeker, &span)?;
            footprint.append(*later);
        }
        Ok(Some((stretch, footprint)))
    }

    fn write(&mut self, stretch: Stretch, footprint: &Footprint) -> Result<()> {
        let trace = self.seeker.trace.clone();
        let wanted = stretch.begin(&trace, &self.seeker.painter.chip)?.checkpoint();
        self.holds_drawn_pixels |= stretch.patches.iter().any(|patch| footprint.needs.contains_key(&patch.plane));
        let locate =
            |error: crate::Error| error.at(format_args!("frame {}", stretch.first_frame)).in_file(trace.path());
        match self.last.take() {
            Some(last) => last.run(&trace, &mut self.mirror, || Ok(()), |_| Ok(()))?,
            None => self.write_first_frame(&wanted, footprint).map_err(locate)?,
        }
        self.write_interlude(&wanted, footprint).map_err(locate)?;
        let commands = stretch.frames.iter().flat_map(|frame| frame.iter());
        self.commands.extend(commands.map(|numbered| numbered.command.clone()));
        self.last = Some(stretch);
        Ok(())
    }

    /// Runs commands on the mirror, and adds them to the cut.
    fn send(&mut self, commands: Vec<Command>) -> Result<()> {
        for command in commands {
            let numbered = Numbered { number: 0, line: None, command: command.clone() };
            self.mirror.execute(numbered).map_err(|fault| fault.error)?;
            self.commands.push_back(command);
        }
        Ok(())
    }

    /// Each step sees what the ones before it left.
    fn set_up(&mut self, wanted: &Checkpoint, footprint: &Footprint) -> Result<()> {
        for step in Difference::STEPS {
            let commands = step(&Difference { present: &self.mirror.checkpoint(), wanted, footprint })?;
            self.send(commands)?;
        }
        Ok(())
    }

    fn is_set_up(&mut self, wanted: &Checkpoint, footprint: &Footprint) -> Result<bool> {
        let difference = Difference { present: &self.mirror.checkpoint(), wanted, footprint };
        Difference::STEPS.iter().try_fold(true, |is_same, step| Ok(is_same && step(&difference)?.is_empty()))
    }

    fn write_first_frame(&mut self, wanted: &Checkpoint, footprint: &Footprint) -> Result<()> {
        let empty = self.mirror.checkpoint();
        let mut encoder = Encoder::default();
        self.set_up(wanted, footprint)?;
        encoder.swap();
        if self.send(encoder.pop().into_iter().collect()).is_ok() {
            return Ok(());
        }
        // There is no window yet, as before frame 0. The first frame shows a pixel, and an interlude does the rest.
        self.commands.clear();
        self.mirror = Gpu::resume(&self.seeker.painter.chip, self.seeker.trace.firmware.clone(), &empty)?;
        self.mirror.set_timed(false);
        let shape = ImageShape::surface(Format::Rgba8, 1, 1);
        encoder.push(Command::CreateImage { handle: Handle(1), shape, placement: None });
        encoder.set(reg::DISPLAY_BACK, Handle(1));
        encoder.swap();
        self.send(std::iter::from_fn(|| encoder.pop()).collect())
    }

    fn write_interlude(&mut self, wanted: &Checkpoint, footprint: &Footprint) -> Result<()> {
        if self.is_set_up(wanted, footprint)? {
            return Ok(());
        }
        self.commands.push_back(Mark::Begin.command());
        self.set_up(wanted, footprint)?;
        self.commands.push_back(Mark::End.command());
        if !self.is_set_up(wanted, footprint)? {
            bail!("it cannot be cut out, since no commands bring this chip and firmware to the state that it needs");
        }
        Ok(())
    }
}
