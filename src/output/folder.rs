//! Where results may go: never in place of an input.

use std::fs;
use std::path::{Path, PathBuf};

use super::{PendingFile, cannot_write, write};
use crate::error::{Result, bail};

/// Refuses an output that is one of the inputs, by whatever name.
pub fn refuse_overwrite<P: AsRef<Path>>(output: &Path, inputs: &[P]) -> Result<()> {
    let Ok(target) = fs::canonicalize(output) else { return Ok(()) };
    if inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target)) {
        bail!("{}: this is an input, and would be overwritten; choose another name or folder", output.display());
    }
    Ok(())
}

/// A folder of results, which knows the inputs that it must not replace.
#[derive(Debug, Clone)]
pub struct Folder {
    path: PathBuf,
    inputs: Vec<PathBuf>,
}

impl Folder {
    /// Makes the folder if need be, and proves that it can be written before any work is done.
    pub fn create(path: &Path, inputs: Vec<PathBuf>) -> Result<Self> {
        if path.exists() && !path.is_dir() {
            return Err(cannot_write(path, "it is a file, and a folder is needed"));
        }
        fs::create_dir_all(path).map_err(|cause| cannot_write(path, cause))?;
        PendingFile::open(&path.join(".fillrate-probe")).map_err(|cause| cannot_write(path, cause))?;
        Ok(Self { path: path.into(), inputs })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// The path of a file that may be written.
    pub fn file(&self, name: &str) -> Result<PathBuf> {
        let path = self.path.join(name);
        refuse_overwrite(&path, &self.inputs)?;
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
        let out = Folder::create(&folder.path().join("a/.."), vec![folder.path().join("chip.toml")]).unwrap();
        assert!(out.write("chip.toml", "new").unwrap_err().to_string().contains("is an input"));
        assert_eq!(fs::read(folder.path().join("chip.toml")).unwrap(), b"mine");
    }
}
