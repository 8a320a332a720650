//! What the corruption tests and the fuzz targets do with any input: it may be refused, but may break nothing.

use fillrate::{Chip, Error, Step, Trace};

const VARIANTS: [&str; 3] = [
    "",
    "raster.mode=tiled raster.tile=8 binner.parameter_bytes=2048 fifo.depth=1",
    "pixel.rate=4 depth.hierarchical=true depth.compression=true depth.fast_clear=true raster.order=scanline",
];

/// One of a few unlike chips, with so little memory that no surface is slow to draw.
pub fn chip(variant: usize) -> Chip {
    let mut chip = Chip::default();
    for setting in VARIANTS[variant % VARIANTS.len()].split_whitespace().chain(["memory.capacity=8"]) {
        let (key, value) = setting.split_once('=').unwrap();
        chip.set(key, value).unwrap();
    }
    chip
}

/// A recording that holds `stream`, in a container with no checksum to give a corruption away.
pub fn recording(stream: &[u8]) -> Vec<u8> {
    let chunk = snap::raw::Encoder::new().compress_vec(stream).unwrap();
    [&b"at"[..], &(chunk.len() as u32).to_le_bytes(), &chunk].concat()
}

fn assert_blames_the_input(error: &Error) {
    let message = error.to_string();
    assert!(!message.contains("stopped unexpectedly") && !message.contains("the chip is stuck"), "{message}");
}

/// Runs for at most `cycles`, since a few bytes may rightly ask for hours of drawing. If the trace ends by then, the
/// untimed replay must draw the same. Returns the number of frames.
pub fn exercise(trace: &Trace, chip: &Chip, cycles: u32) -> usize {
    let Ok(mut replay) = trace.replay(chip) else { return 0 };
    let mut pictures = Vec::new();
    for _ in 0..cycles {
        match replay.step() {
            Ok(Step::Cycle) => {}
            Ok(Step::Frame(frame)) => pictures.push(frame.picture.hash()),
            end => {
                end.as_ref().err().inspect(|error| assert_blames_the_input(error));
                let untimed = trace.replay(chip).unwrap().untimed().take(pictures.len());
                assert_eq!(pictures, untimed.map(|frame| frame.unwrap().picture.hash()).collect::<Vec<_>>());
                break;
            }
        }
    }
    pictures.len()
}
