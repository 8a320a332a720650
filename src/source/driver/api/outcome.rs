//! How a call ends.

use crate::error::{Error, Result};
use crate::source::apitrace::LATER_ENUMS;

/// Why a call was not carried out.
pub enum Stop {
    /// An OpenGL error: the call has no effect.
    Invalid,
    /// The picture will lack it. The text follows the call's name in the list of such calls.
    Unsupported(&'static str),
    /// The same, because of an enum that the driver does not know.
    Unknown(u32),
    Fatal(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Fatal(error)
    }
}

pub type Outcome<T = ()> = Result<T, Stop>;

/// An OpenGL error unless `condition` holds.
pub fn require(condition: bool) -> Outcome {
    if condition { Ok(()) } else { Err(Stop::Invalid) }
}

/// For a call of several steps, which goes on after one that came to nothing.
pub fn past_errors(outcome: Outcome) -> Outcome {
    if matches!(outcome, Err(Stop::Invalid)) { Ok(()) } else { outcome }
}

/// The whole of a call that sets one thing.
pub fn assign<T>(place: &mut T, value: T) -> Outcome {
    *place = value;
    Ok(())
}

/// For an enum that does not belong where it stands. If it is one of OpenGL 1.0, the program has made an error. One
/// of a later version or an extension may well have changed the picture.
pub fn unknown(name: u32) -> Stop {
    if LATER_ENUMS.contains(&name) { Stop::Unknown(name) } else { Stop::Invalid }
}
