//! What both trace formats can hold, so that either converts to the other.

use std::io::Write;

use crate::chip::command::{Command, MAX_ARGUMENTS, MAX_BUFFER_BYTES, REGISTERS};
use crate::error::{Result, bail};
use crate::text::shorten;

/// The data of one write: the largest buffer, or the largest 2D image.
pub const MAX_DATA_BYTES: usize = MAX_BUFFER_BYTES as usize;
pub const MAX_NAME_BYTES: usize = 64;

/// The marks around an interlude, which are stored as calls of these names.
pub const INTERLUDE_BEGIN: &str = "interlude-begin";
pub const INTERLUDE_END: &str = "interlude-end";

/// Turns commands into the bytes of one format. A clone can end the file at the place where it was made.
pub trait Writer: Clone + Default {
    fn write(&mut self, command: &Command, output: &mut impl Write) -> Result<()>;

    /// The trace is whole only after this.
    fn finish(self, output: &mut impl Write) -> Result<()>;
}

/// Refuses a command that a file cannot hold. Whether it makes sense is for the chip to say.
pub fn check(command: &Command) -> Result<()> {
    match command {
        Command::Set { register, cells } => {
            let register = REGISTERS.find(*register)?;
            register.check_count(cells)?;
            cells.iter().enumerate().try_for_each(|(index, &cell)| register.check_cell(index, cell))
        }
        Command::WriteBuffer { data, .. } | Command::WriteImage { data, .. } => check_data(data.len() as u64),
        Command::Call { routine, arguments } => check_routine(routine).and(check_arguments(arguments.len())),
        Command::CreateBuffer { .. } | Command::CreateImage { .. } | Command::Destroy { .. } => Ok(()),
    }
}

pub fn check_data(bytes: u64) -> Result<()> {
    if bytes > MAX_DATA_BYTES as u64 {
        bail!("a write of {bytes} bytes is past the limit of {} MiB", MAX_DATA_BYTES >> 20);
    }
    Ok(())
}

pub fn check_arguments(count: usize) -> Result<()> {
    if count > MAX_ARGUMENTS {
        bail!("a call has at most {MAX_ARGUMENTS} arguments, not {count}");
    }
    Ok(())
}

pub fn check_routine(name: &str) -> Result<()> {
    let is_plain = name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-'));
    if !is_plain || !(1..=MAX_NAME_BYTES).contains(&name.len()) {
        bail!("a routine's name is 1 to {MAX_NAME_BYTES} letters, digits, `_` and `-`, not `{}`", shorten(name));
    }
    Ok(())
}
