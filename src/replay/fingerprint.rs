//! A hash of all that a trace feeds to the chip, by which a sweep knows its own earlier results.

use std::io::{self, Write};

use xxhash_rust::xxh3::Xxh3;

use super::trace::{Kind, Trace};
use crate::error::{Error, Result};
use crate::source::trace::{Writer, binary};

impl Trace {
    pub(crate) fn fingerprint(&self) -> Result<u128> {
        let mut hasher = Xxh3::new();
        hasher.update(self.driver.words().concat().as_bytes());
        self.copy_contents(&mut hasher).map_err(|error| error.in_file(self.path()))?;
        Ok(hasher.digest128())
    }

    fn copy_contents(&self, out: &mut impl Write) -> Result<()> {
        if matches!(self.kind, Kind::Binary | Kind::Recording) {
            return io::copy(&mut self.input()?, out).map(drop).map_err(Error::cannot_read);
        }
        // These kinds name other files, such as textures, so only their commands tell the whole content.
        let mut source = self.source()?;
        let mut writer = binary::Writer::default();
        let mut frames_left = self.selection.last().map_or(u64::MAX, |last| last + 1);
        while frames_left > 0
            && let Some(numbered) = source.next_command()?
        {
            frames_left -= u64::from(numbered.command.is_swap());
            writer.write(&numbered.command, out)?;
        }
        writer.finish(out)
    }
}
