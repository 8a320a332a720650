//! The one error type that leaves the library.

use std::fmt;
use std::path::Path;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input, or a fault in a run. It prints as `file: place: cause`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    // Boxed, so that a `Result` on a hot path stays one word.
    details: Box<Details>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    message: String,
    names_file: bool,
}

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self { details: Box::new(Details { message: cause.to_string(), names_file: false }) }
    }

    pub(crate) fn cannot_read(cause: std::io::Error) -> Self {
        Self::new(format_args!("cannot read: {cause}"))
    }

    pub(crate) fn cannot_start_thread(cause: std::io::Error) -> Self {
        Self::new(format_args!("cannot start a thread: {cause}"))
    }

    /// Puts a place, such as `call 184`, before the cause.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Self::new(format_args!("{place}: {self}"))
    }

    /// Puts the file's name before the place and the cause, unless the message starts with a file already.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        if self.details.names_file {
            return self;
        }
        let mut error = self.at(path.display());
        error.details.names_file = true;
        error
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.details.message)
    }
}

impl std::error::Error for Error {}

/// Returns an [`Error`] with a formatted cause.
macro_rules! bail {
    ($($cause:tt)*) => {
        return Err($crate::error::Error::new(format_args!($($cause)*)))
    };
}
pub(crate) use bail;

/// The candidate that a mistyped `name` most likely meant.
pub(crate) fn nearest<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    // No name is this long, and the distance takes time in proportion.
    let name = name.chars().take(64).collect::<String>().to_lowercase();
    candidates.into_iter().min_by_key(|candidate| {
        // `tile` is nearer to `raster.tile` than to any short name.
        let is_ending = candidate.as_ref().rsplit('.').next() == Some(&name);
        (!is_ending, strsim::damerau_levenshtein(&name, candidate.as_ref()))
    })
}

/// Accepts the version of a stored format, from 1 to `newest`.
pub(crate) fn check_version(format: &str, version: u32, newest: u32) -> Result<()> {
    if version > newest {
        bail!("this is a {format} of version {version}, which needs a newer fillrate; this one reads version {newest}");
    }
    if version == 0 {
        bail!("there is no {format} of version 0; the first is version 1");
    }
    Ok(())
}
