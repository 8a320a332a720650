//! Encodes and writes pictures on threads of their own, only a few behind the chip.

use std::thread::{self, JoinHandle};

use crossbeam_channel::{Sender, bounded};

use crate::chip::Picture;
use crate::error::{Error, Result};
use crate::output::{self, Folder};

pub struct PictureWriter {
    sender: Option<Sender<(String, Picture)>>,
    threads: Vec<JoinHandle<Result<()>>>,
}

impl PictureWriter {
    pub fn start(folder: Folder, threads: usize) -> Result<Self> {
        let (sender, receiver) = bounded::<(String, Picture)>(1);
        let write_all = move || {
            receiver.into_iter().try_for_each(|(name, picture)| {
                output::write_png(&folder.file(&name)?, picture.width, picture.height, &picture.rgb)
            })
        };
        let spawn = |_| thread::Builder::new().name("pictures".into()).spawn(write_all.clone());
        let threads: std::io::Result<_> = (0..threads).map(spawn).collect();
        let threads = threads.map_err(Error::cannot_start_thread)?;
        Ok(Self { sender: Some(sender), threads })
    }

    /// Queues a picture. The error may be that of an earlier one.
    pub fn write(&mut self, name: String, picture: Picture) -> Result<()> {
        let has_failed = self.threads.iter().any(JoinHandle::is_finished);
        match self.sender.as_ref().filter(|_| !has_failed).map(|sender| sender.send((name, picture))) {
            Some(Ok(())) => Ok(()),
            _ => self.finish(),
        }
    }

    /// Waits until every picture is written.
    pub fn finish(&mut self) -> Result<()> {
        self.sender = None;
        let join = |thread: JoinHandle<_>| {
            thread.join().unwrap_or_else(|_| Err(Error::new("the PNG encoder stopped unexpectedly")))
        };
        self.threads.drain(..).map(join).fold(Ok(()), Result::and)
    }
}
