//! What statements work on. Each file of statements adds its methods to this, and `reader.rs` picks among them.

use std::path::{Path, PathBuf};

use super::doubts::Doubts;
use super::handles::Handles;
use super::objects::Objects;
use super::script::Script;
use super::transforms::Transforms;
use crate::source::Encoder;

pub struct Interpreter {
    pub script: Script,
    /// Where the files that the trace names are looked for.
    pub folder: PathBuf,
    pub encoder: Encoder,
    pub handles: Handles,
    pub transforms: Transforms,
    pub objects: Objects,
    pub doubts: Doubts,
}

impl Interpreter {
    pub fn new(script: Script, folder: &Path) -> Self {
        Self {
            script,
            folder: folder.into(),
            encoder: Encoder::default(),
            handles: Handles::default(),
            transforms: Transforms::default(),
            objects: Objects::default(),
            doubts: Doubts::default(),
        }
    }
}
