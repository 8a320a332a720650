//! The statements that make, fill and free buffers and images.

use super::interpreter::Interpreter;
use super::words::Words;
use super::{NONE, data};
use crate::chip::command::{Command, Format, Handle, ImageKind, ImageShape, Slice, registers as reg};
use crate::error::Result;

pub fn format(words: &mut Words) -> Result<Format> {
    Ok(Format::ALL[words.choice("format", Format::NAMES)?])
}

impl Interpreter {
    /// `buffer NAME BYTES [at ADDRESS]`
    pub(super) fn buffer(&mut self, words: &mut Words) -> Result<()> {
        let handle = self.handles.define(words)?;
        let bytes = words.unsigned()?;
        let placement = words.option(&["at"])?.map(|_| words.unsigned()).transpose()?;
        self.objects.forget(handle);
        self.encoder.push(Command::CreateBuffer { handle, bytes, placement });
        Ok(())
    }

    /// `image NAME KIND FORMAT SIZE [levels N|all] [samples N] [at ADDRESS]`
    pub(super) fn image(&mut self, words: &mut Words) -> Result<()> {
        let handle = self.handles.define(words)?;
        let kind = ImageKind::ALL[words.choice("kind of image", ImageKind::NAMES)?];
        let format = format(words)?;
        let size = words.size(3, if kind == ImageKind::Cube { 6 } else { 1 })?;
        let mut shape = ImageShape { kind, format, size, levels: 1, samples: 1 };
        let mut placement = None;
        while let Some(option) = words.option(&["levels", "samples", "at"])? {
            match option {
                "levels" if words.accept("all") => shape.levels = shape.full_levels(),
                "levels" => shape.levels = words.unsigned()?,
                "samples" => shape.samples = words.unsigned()?,
                _ => placement = Some(words.unsigned()?),
            }
        }
        self.objects.forget(handle);
        self.encoder.push(Command::CreateImage { handle, shape, placement });
        Ok(())
    }

    pub(super) fn destroy(&mut self, words: &mut Words) -> Result<()> {
        let handle = self.handles.read(words)?;
        self.objects.forget(handle);
        self.encoder.push(Command::Destroy { handle });
        Ok(())
    }

    /// `write_buffer NAME OFFSET TYPE`, and a block.
    pub(super) fn write_buffer(&mut self, words: &mut Words) -> Result<()> {
        let handle = self.handles.read(words)?;
        let offset = words.unsigned()?;
        let data = data::block(&mut self.script, words)?;
        self.encoder.push(Command::WriteBuffer { handle, offset, data });
        Ok(())
    }

    /// `write_image NAME LEVEL X Y Z SIZE TYPE`, and a block.
    pub(super) fn write_image(&mut self, words: &mut Words) -> Result<()> {
        let handle = self.handles.read(words)?;
        let level = words.unsigned()?;
        let origin = [words.unsigned()?, words.unsigned()?, words.unsigned()?];
        let size = words.size(3, 1)?;
        let data = data::block(&mut self.script, words)?;
        self.encoder.push(Command::WriteImage { handle, level, origin, size, data });
        Ok(())
    }

    /// `window SIZE [samples N] [color FORMAT] [depth FORMAT|none]`
    pub(super) fn window(&mut self, words: &mut Words) -> Result<()> {
        let [width, height, _] = words.size(2, 1)?;
        let mut color = ImageShape::surface(Format::Rgba8, width, height);
        let mut depth = Some(Format::Depth24Stencil8);
        while let Some(option) = words.option(&["samples", "color", "depth"])? {
            match option {
                "samples" => color.samples = words.unsigned()?,
                "color" => color.format = format(words)?,
                _ if words.accept(NONE) => depth = None,
                _ => depth = Some(format(words)?),
            }
        }
        color.check().map_err(|error| words.line_error(error))?;
        for (name, register, format) in
            [("window", reg::TARGET_COLOR, Some(color.format)), ("window_depth", reg::TARGET_DEPTH, depth)]
        {
            let mut handle = Handle::NONE;
            if let Some(format) = format {
                handle = self.handles.named(name, words)?;
                self.encoder.push(Command::CreateImage {
                    handle,
                    shape: ImageShape { format, ..color },
                    placement: None,
                });
            }
            self.encoder.set(register, Slice::of(handle));
        }
        self.doubts.note_helper();
        self.transforms.aspect = f64::from(width) / f64::from(height);
        Ok(())
    }
}
