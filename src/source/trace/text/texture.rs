//! The `texture` statement: a 2D texture from a picture file, or from colours in the trace.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use super::interpreter::Interpreter;
use super::resources::format;
use super::words::{Words, parse_hex};
use crate::chip::command::{Command, Format, ImageKind, ImageShape, routine};
use crate::error::Result;
use crate::source::picture::{self, Bitmap};
use crate::text::{Line, Lines, shorten};

/// The picture files that a trace names. They are wanted before its first frame is written, so this reads ahead, and
/// leaves faults for the reader to tell of.
pub fn named_files(trace: &Path) -> BTreeSet<PathBuf> {
    let mut files = BTreeSet::new();
    let mut text = String::new();
    // A pipe can be read only once.
    let Some(Ok(mut lines)) = trace.is_file().then(|| File::open(trace).map(Lines::new)) else { return files };
    while let Ok(Some(number)) = lines.read_into(&mut text) {
        let mut words = Words::new(Line { number, text: &text });
        if words.accept("texture")
            && let Some(word) = words.nth(1).filter(|word| is_file_name(word))
        {
            files.insert(locate(trace.parent().unwrap_or(trace), word));
        }
    }
    files
}

fn is_file_name(word: &str) -> bool {
    word.contains(['.', '"'])
}

fn locate(folder: &Path, word: &str) -> PathBuf {
    folder.join(word.trim_matches('"').replace('\\', "/"))
}

impl Interpreter {
    /// `texture NAME "FILE" [format FORMAT] [levels N]`, or with a size for the file and then a block of colours.
    pub(super) fn texture(&mut self, words: &mut Words) -> Result<()> {
        let handle = self.handles.define(words)?;
        let is_inline = words.peek().is_some_and(|word| !is_file_name(word));
        let picture = if is_inline { None } else { Some(self.picture(words)?) };
        let size = picture.as_ref().map_or_else(|| words.size(2, 1), |it| Ok([it.width, it.height, 1]))?;
        let mut shape = ImageShape { kind: ImageKind::Texture2d, format: Format::Rgba8, size, levels: 1, samples: 1 };
        shape.levels = shape.full_levels();
        while let Some(option) = words.option(&["format", "levels"])? {
            match option {
                "format" => shape.format = format(words)?,
                _ => shape.levels = words.unsigned()?,
            }
        }
        shape.check().map_err(|error| words.line_error(error))?;
        if shape.format.is_compressed() || shape.format.is_depth() {
            return Err(words.error("`texture` makes plain colour formats only; use `image` and `write_image`"));
        }
        let rgba = picture.map_or_else(|| self.colors(words, size), |picture| Ok(picture.rgba))?;
        // Pictures have their top row first, and textures their bottom row.
        let texels = rgba.as_chunks().0.chunks(size[0] as usize).rev().flatten();
        let bytes = |&texel| pack(shape.format, texel).to_le_bytes().into_iter().take(shape.format.block_bytes());
        let data = texels.flat_map(bytes).collect();
        self.objects.forget(handle);
        self.encoder.push(Command::CreateImage { handle, shape, placement: None });
        self.encoder.push(Command::WriteImage { handle, level: 0, origin: [0; 3], size, data });
        if shape.levels > 1 {
            self.encoder.call(routine::MIPMAP, &[handle.0.into(), 0, (shape.levels - 1).into()]);
        }
        Ok(())
    }

    fn picture(&self, words: &mut Words) -> Result<Bitmap> {
        let word = words.word("a file")?;
        let (name, path) = (word.trim_matches('"'), locate(&self.folder, word));
        let unreadable = |cause| words.error(format_args!("cannot read `{}`: {cause}", shorten(name)));
        picture::read(&path).map_err(unreadable)
    }

    fn colors(&mut self, opening: &mut Words, [width, height, _]: [u32; 3]) -> Result<Vec<u8>> {
        let wanted = width as usize * height as usize;
        let mut rgba = Vec::new();
        self.script.block(opening, |words| {
            while let Some(word) = words.next() {
                if ![6, 8].contains(&word.len()) || parse_hex(word, &mut rgba).is_none() {
                    return Err(words.expected("a colour as rrggbb or rrggbbaa, or `end`"));
                }
                rgba.resize(rgba.len().next_multiple_of(4), 0xff);
                if rgba.len() / 4 > wanted {
                    return Err(words.error(format_args!("the texture has only {wanted} texels")));
                }
            }
            Ok(())
        })?;
        if rgba.len() / 4 < wanted {
            let hint = if rgba.is_empty() { "; a colour is rrggbb, and `#` starts a comment" } else { "" };
            return Err(opening.error(format_args!("the texture needs {wanted} colours, not {}{hint}", rgba.len() / 4)));
        }
        Ok(rgba)
    }
}

fn pack(format: Format, rgba: [u8; 4]) -> u32 {
    let [red, _, _, alpha] = rgba.map(u32::from);
    let fields = |widths: [u32; 4]| {
        let narrow = |channel: u8, width: u32| (u32::from(channel) * ((1 << width) - 1) + 127) / 255;
        rgba.into_iter().zip(widths).fold(0, |word, (channel, width)| word << width | narrow(channel, width))
    };
    match format {
        Format::Rgb565 => fields([5, 6, 5, 0]),
        Format::Rgba5551 => fields([5, 5, 5, 1]),
        Format::Rgba4444 => fields([4; 4]),
        Format::LuminanceAlpha8 => red | alpha << 8,
        Format::Alpha8 => alpha,
        // The formats of one byte keep the first, which is red.
        _ => u32::from_le_bytes(rgba),
    }
}
