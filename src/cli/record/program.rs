//! What can be told of a program before it runs.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use super::offer::Api;
use crate::error::{Result, bail};

/// Commands that only start another.
const LAUNCHERS: [&str; 11] =
    ["timeout", "env", "nice", "nohup", "setsid", "stdbuf", "taskset", "xvfb-run", "exec", "sh", "bash"];

pub struct Program {
    pub words: Vec<OsString>,
    /// Of the program that draws, which a launcher may start.
    pub name: String,
    /// The files that the words name.
    pub files: Vec<PathBuf>,
}

impl Program {
    pub fn find(words: Vec<OsString>) -> Result<Self> {
        if find_file(&words[0]).is_none() {
            bail!("{}: there is no such program", words[0].display());
        }
        // A shell's script is one word.
        let parts = words.iter().flat_map(|word| match (find_file(word), word.to_str()) {
            (None, Some(script)) => script.split_whitespace().map(OsStr::new).collect(),
            _ => vec![word.as_os_str()],
        });
        let found: Vec<(&OsStr, PathBuf)> = parts.filter_map(|part| Some((part, find_file(part)?))).collect();
        let is_launcher = |path: &Path| LAUNCHERS.iter().any(|launcher| path.ends_with(launcher));
        let (name, path) = found.iter().find(|(_, path)| !is_launcher(path)).unwrap_or(&found[0]);
        let name = name.display().to_string();
        if changes_user(path) {
            bail!(
                "{name} is setuid or setgid, so the system will not load apitrace into it. Record a copy, which is \
                 neither: `cp {} .`",
                path.display()
            );
        }
        let files = found.into_iter().map(|(_, path)| path).collect();
        Ok(Self { words, name, files })
    }

    pub fn guess_api(&self) -> Api {
        self.files.iter().find_map(|path| named_api(path).filter(|&api| api != Api::Gl)).unwrap_or(Api::Gl)
    }

    /// Whether a window could be opened.
    pub fn has_screen(&self) -> bool {
        let is_set = |variable| env::var_os(variable).is_some_and(|value| !value.is_empty());
        cfg!(any(windows, target_os = "macos"))
            || is_set("DISPLAY")
            || is_set("WAYLAND_DISPLAY")
            || self.files.iter().any(|path| path.ends_with("xvfb-run"))
    }
}

fn find_file(name: &OsStr) -> Option<PathBuf> {
    let name = Path::new(name);
    let folders = env::var_os("PATH").filter(|_| name.components().count() == 1);
    let places = folders.iter().flat_map(env::split_paths).map(|folder| folder.join(name)).chain([name.to_owned()]);
    places.flat_map(|path| [path.with_extension(env::consts::EXE_EXTENSION), path]).find(|path| path.is_file())
}

#[cfg(unix)]
fn changes_user(path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    use rustix::process::{getgid, getuid};

    path.metadata().is_ok_and(|file| {
        let sets_user = file.mode() & 0o4000 != 0 && file.uid() != getuid().as_raw();
        let sets_group = file.mode() & 0o2000 != 0 && file.gid() != getgid().as_raw();
        sets_user || sets_group
    })
}

#[cfg(not(unix))]
fn changes_user(_: &Path) -> bool {
    false
}

/// What an executable names first. The functions and libraries that it imports come first, and its messages later.
fn named_api(path: &Path) -> Option<Api> {
    let mut start = Vec::new();
    io::copy(&mut io::Read::take(fs::File::open(path).ok()?, 4 << 20), &mut start).ok()?;
    let place = |word: &[u8]| start.windows(word.len()).position(|window| window == word);
    match (place(b"eglMake"), place(b"glXMake")) {
        _ if place(b"libGLESv1_CM").is_some() && place(b"libGL.so").is_none() => Some(Api::Gles),
        (Some(egl), glx) if glx.is_none_or(|glx| egl < glx) => Some(Api::Egl),
        (_, glx) => glx.map(|_| Api::Gl),
    }
}
