//! Where results may go: never in place of an input.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::{PendingFile, cannot_write, write};
use crate::error::{Result, bail};

/// The files that no result may replace.
#[derive(Debug, Clone)]
pub struct Inputs(BTreeSet<PathBuf>);

impl<P: AsRef<Path>> FromIterator<P> for Inputs {
    fn from_iter<I: IntoIterator<Item = P>>(paths: I) -> Self {
        Self(paths.into_iter().filter_map(|path| fs::canonicalize(path).ok()).collect())
    }
}

impl Inputs {
    /// Refuses an output that is one of them, by whatever name.
    pub fn protect_from(&self, output: &Path) -> Result<()> {
        if fs::canonicalize(output).is_ok_and(|target| self.0.contains(&target)) {
            bail!("{}: this is an input, and would be overwritten; choose another name or folder", output.display());
        }
        Ok(())
    }
}

/// Refuses two results of one name, since the later would replace the earlier. A device may take several.
pub fn check_distinct<'a>(outputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    let mut places = BTreeSet::new();
    for output in outputs.into_iter().filter(|output| output.is_file() || !output.exists()) {
        let folder = std::path::absolute(output).ok().and_then(|path| fs::canonicalize(path.parent()?).ok());
        if folder.is_some_and(|folder| !places.insert((folder, output.file_name()))) {
            bail!("{}: two results would have this name; choose another for one", output.display());
        }
    }
    Ok(())
}

/// A folder of results, which knows the inputs that it must not replace.
#[derive(Debug, Clone)]
pub struct Folder {
    path: PathBuf,
    inputs: Inputs,
}

impl Folder {
    /// Makes the folder if need be, and proves that it can be written before any work is done.
    pub fn create(path: &Path, inputs: Inputs) -> Result<Self> {
        if path.exists() && !path.is_dir() {
            return Err(cannot_write(path, "it is a file, and a folder is needed"));
        }
        fs::create_dir_all(path).map_err(|cause| cannot_write(path, cause))?;
        PendingFile::open(&path.join(".fillrate-probe")).map_err(|cause| cannot_write(path, cause))?;
        Ok(Self { path: path.into(), inputs })
    }

    pub fn subfolder(&self, name: &str) -> Result<Self> {
        Self::create(&self.path.join(name), self.inputs.clone())
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// The path of a file that may be written.
    pub fn file(&self, name: &str) -> Result<PathBuf> {
        let path = self.path.join(name);
        self.inputs.protect_from(&path)?;
        Ok(path)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        write(&self.file(name)?, bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_is_known_by_another_spelling() {
        let folder = tempfile::tempdir().unwrap();
        write(&folder.path().join("chip.toml"), "mine").unwrap();
        let out =
            Folder::create(&folder.path().join("a/.."), Inputs::from_iter([folder.path().join("chip.toml")])).unwrap();
        assert!(out.write("chip.toml", "new").unwrap_err().to_string().contains("is an input"));
        assert_eq!(fs::read(folder.path().join("chip.toml")).unwrap(), b"mine");
    }
}
