//! The set of routines that a chip runs: the built-in ones, or a user's over them.

use std::fmt;
use std::sync::{Arc, LazyLock};

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::assembler::assemble;
use super::instruction::Routine;
use crate::error::{Error, Result, nearest};
use crate::text;

macro_rules! sources {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../../firmware/", $name, ".fw")))),*] };
}

// The most frequent first, since a call searches from the start.
const BUILT_IN: &[(&str, &str)] = sources!(
    "draw",
    "draw_indexed",
    "clear",
    "swap",
    "copy",
    "mipmap",
    "blit",
    "accumulate",
    "patch",
    "reset",
    "ripmap"
);

/// The assembled routines of the command processor.
#[derive(Clone)]
pub struct Firmware {
    routines: Vec<Arc<Routine>>,
    fingerprint: u64,
}

impl Firmware {
    /// The firmware that is built into fillrate.
    pub fn built_in() -> Arc<Firmware> {
        static FIRMWARE: LazyLock<Arc<Firmware>> = LazyLock::new(|| {
            let mut firmware = Firmware { routines: Vec::new(), fingerprint: 0 };
            for (name, source) in BUILT_IN {
                firmware.define(name, source).expect("the built-in firmware assembles");
            }
            Arc::new(firmware)
        });
        FIRMWARE.clone()
    }

    /// A hash of the sources, to tell results of different firmware apart.
    pub(crate) fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    pub fn define(&mut self, name: &str, source: &str) -> Result<()> {
        let routine = Arc::new(assemble(name, source)?);
        match self.routines.iter_mut().find(|known| known.name == name) {
            Some(known) => *known = routine,
            None => self.routines.push(routine),
        }
        for part in [name].into_iter().chain(source.lines()) {
            self.fingerprint = xxh3_64_with_seed(part.as_bytes(), self.fingerprint);
        }
        Ok(())
    }

    /// What is allowed but is likely a mistake, a sentence each.
    pub fn doubts(&self) -> impl Iterator<Item = String> {
        self.routines
            .iter()
            .filter_map(|routine| Some(format!("firmware {}.fw: {}", routine.name, routine.doubt.as_ref()?)))
    }

    pub(super) fn position(&self, name: &str) -> Result<usize> {
        self.routines.iter().position(|routine| routine.name == name).ok_or_else(|| {
            let nearest = nearest(name, self.names()).unwrap_or_default();
            let advice = "a routine of your own needs `--firmware DIR`";
            Error::new(format_args!(
                "there is no routine `{}`; the nearest is `{nearest}`, and {advice}",
                text::shorten(name)
            ))
        })
    }

    pub(super) fn routine(&self, position: usize) -> &Routine {
        &self.routines[position]
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.routines.iter().map(|routine| routine.name.as_str())
    }
}

impl fmt::Debug for Firmware {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.names()).finish()
    }
}
