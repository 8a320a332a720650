//! Hashes the sources, so that a sweep never reuses the results of an emulator that has since been edited.

use std::path::{Path, PathBuf};
use std::{fs, io};

fn files_under(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files_under(&path, files)?;
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            files.push(path);
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut files = Vec::new();
    files_under(Path::new("src"), &mut files)?;
    files.sort();
    // FNV-1a, since the standard hasher may change between compilers. Line endings differ between checkouts.
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for file in files {
        for byte in fs::read(file)?.into_iter().filter(|&byte| byte != b'\r') {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-env=FILLRATE_SOURCES={hash:016x}");
    Ok(())
}
