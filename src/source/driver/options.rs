//! What the user can tell the driver where a recording is silent or misleading.

use std::str::FromStr;

use super::state::visual::Traits;
use crate::chip::command::MAX_IMAGE_SIDE;
use crate::error::{Error, Result, bail};

/// The default takes everything from the recording.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Options {
    /// The size of every window.
    pub window: Option<WindowSize>,
    /// What is set here holds for every window and pbuffer.
    pub visual: Traits,
    pub frame_end: FrameEnd,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WindowSize(pub [u32; 2]);

impl FromStr for WindowSize {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=MAX_IMAGE_SIDE).contains(side));
        match text.split_once(['x', 'X']).map(|(width, height)| [side(width), side(height)]) {
            Some([Some(width), Some(height)]) => Ok(Self([width, height])),
            _ => bail!("a window's size is WIDTHxHEIGHT, as in 640x480, with sides from 1 to {MAX_IMAGE_SIDE}"),
        }
    }
}

/// The calls that end a frame. A swap always does.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum FrameEnd {
    #[default]
    Swap,
    Finish,
    /// glFlush, and glFinish, which includes it.
    Flush,
}

impl FromStr for FrameEnd {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "swap" => Ok(Self::Swap),
            "finish" => Ok(Self::Finish),
            "flush" => Ok(Self::Flush),
            _ => bail!("a frame can end at `swap`, `flush` or `finish`"),
        }
    }
}

impl Options {
    /// The same as words of a command line.
    pub fn words(&self) -> Vec<String> {
        let window = self.window.map(|WindowSize([width, height])| format!("--window={width}x{height}"));
        let visual = (self.visual != Traits::default()).then(|| format!("--visual={}", self.visual));
        let frame_end = match self.frame_end {
            FrameEnd::Swap => None,
            FrameEnd::Finish => Some("--frame-end=finish".into()),
            FrameEnd::Flush => Some("--frame-end=flush".into()),
        };
        [window, visual, frame_end].into_iter().flatten().collect()
    }
}
