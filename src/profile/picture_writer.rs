//! Encodes and writes pictures on a thread of its own, at most two behind the chip.

use std::thread::{self, JoinHandle};

use crossbeam_channel::{Sender, bounded};

use crate::chip::Picture;
use crate::error::{Error, Result};
use crate::output::{self, Folder};

pub struct PictureWriter {
    sender: Option<Sender<(String, Picture)>>,
    thread: Option<JoinHandle<Result<()>>>,
}

impl PictureWriter {
    pub fn start(folder: Folder) -> Result<Self> {
        let (sender, receiver) = bounded::<(String, Picture)>(1);
        let write_all = move || {
            receiver.into_iter().try_for_each(|(name, picture)| {
                output::write_png(&folder.file(&name)?, picture.width, picture.height, &picture.rgb)
            })
        };
        let thread = thread::Builder::new().name("pictures".into()).spawn(write_all);
        let thread = thread.map_err(|cause| Error::new(format_args!("cannot start a thread: {cause}")))?;
        Ok(Self { sender: Some(sender), thread: Some(thread) })
    }

    /// Queues a picture. The error may be that of an earlier one.
    pub fn write(&mut self, name: String, picture: Picture) -> Result<()> {
        match self.sender.as_ref().map(|sender| sender.send((name, picture))) {
            Some(Ok(())) => Ok(()),
            _ => self.finish(),
        }
    }

    /// Waits until every picture is written.
    pub fn finish(&mut self) -> Result<()> {
        self.sender = None;
        let Some(thread) = self.thread.take() else { return Ok(()) };
        thread.join().unwrap_or_else(|_| Err(Error::new("the PNG encoder stopped unexpectedly")))
    }
}
