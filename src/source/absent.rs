//! Stand-ins for the readers whose Cargo features are off. Each refuses its files, and names the feature.

use crate::error::Error;

fn needs(files: &str, feature: &str) -> Error {
    Error::new(format_args!("{files} need the Cargo feature `{feature}`, and fillrate was built without it"))
}

pub mod driver {
    use crate::chip::command::Numbered;
    use crate::error::Result;
    use crate::source::Source;

    #[derive(Clone, Copy, Default)]
    pub struct Options {}

    impl Options {
        pub fn words(&self) -> Vec<String> {
            Vec::new()
        }
    }

    pub struct Recording(std::convert::Infallible);

    impl Recording {
        pub fn new(_: impl std::io::Read) -> Result<Self> {
            Err(super::needs("recordings", "recordings"))
        }

        pub fn with_options(self, _: Options) -> Self {
            self
        }
    }

    impl Source for Recording {
        fn next_command(&mut self) -> Result<Option<Numbered>> {
            match self.0 {}
        }
    }
}

pub mod scene {
    use std::collections::BTreeSet;
    use std::path::{Path, PathBuf};

    use crate::error::Result;
    use crate::source::Source;

    pub fn open_default(_: &Path) -> Result<Box<dyn Source>> {
        Err(super::needs("models", "scenes"))
    }

    pub fn named_files(_: &Path) -> BTreeSet<PathBuf> {
        BTreeSet::new()
    }
}

pub mod other_formats {
    use std::io::BufRead;

    use crate::error::Result;
    use crate::source::picture::Bitmap;

    pub fn decode(_: impl BufRead, _is_named_tga: bool) -> Result<Bitmap> {
        Err(super::needs("it is not a PNG picture; JPEG, TGA and BMP", "pictures"))
    }
}
