//! `fillrate record`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use super::terminal;
use crate::error::{Error, Result, bail};
use crate::interrupt;
use crate::output::{self, Inputs, PendingFile};
use crate::source::apitrace;
use crate::source::driver::{EXTENSIONS, Recording, Survey};

/// Record an OpenGL program with apitrace, offering it only what the chip has
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate record -o gears.trace -- glxgears                        until you close it or press Ctrl-C
  xvfb-run fillrate record -o gears.trace -- timeout 2 glxgears     with no screen")]
pub struct Arguments {
    /// The recording to write
    #[arg(short, long, value_name = "OUT.trace")]
    out: PathBuf,
    /// How the program opens its window [default: guess, and start it again if that was wrong]
    #[arg(long)]
    api: Option<Api>,
    /// The program and its arguments
    #[arg(last = true, required = true)]
    program: Vec<OsString>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Api {
    /// GLX, WGL or CGL
    Gl,
    Egl,
}

pub fn run(Arguments { out, api, program }: Arguments) -> Result<()> {
    let name = Path::new(&program[0]);
    let executables: Vec<PathBuf> = program.iter().filter_map(|word| find_program(word.as_ref())).collect();
    if find_program(name).is_none() {
        bail!("{}: there is no such program", name.display());
    }
    Inputs::from_iter(&executables).protect_from(&out)?;
    // Beside the output, so that the whole recording takes its name in one step.
    let parent = std::path::absolute(&out).ok().and_then(|path| path.parent().map(Path::to_owned)).unwrap_or_default();
    let folder = tempfile::Builder::new().prefix(".fillrate-").tempdir_in(parent);
    let folder = folder.map_err(|cause| output::cannot_write(&out, io::Error::from(cause.kind())))?;

    // Ctrl-C is the usual way to end the program, and its recording is still wanted.
    terminal::stop_gently();
    let first = api.unwrap_or(if executables.iter().any(|path| prefers_egl(path)) { Api::Egl } else { Api::Gl });
    let mut recording = trace(folder.path(), first, &program)?;
    if recording.is_none() && api.is_none() && !interrupt::is_requested() {
        terminal::note("no OpenGL context was seen; trying the other kind of window system");
        recording = trace(folder.path(), if first == Api::Gl { Api::Egl } else { Api::Gl }, &program)?;
    }
    let Some((recording, survey)) = recording else {
        bail!(
            "{} made no OpenGL context, so nothing was recorded. Without a screen, start this command with `xvfb-run`; \
             if the program needs more than OpenGL 1.5, it cannot run on this chip",
            name.display()
        );
    };
    if survey.is_cut_off && survey.frames > 0 {
        // A signal ends a program in the middle of a call. Its last, unfinished frame would only be an error later.
        let mut whole = PendingFile::create(&out)?;
        let copied = fs::File::open(recording)
            .map_err(Error::new)
            .and_then(|file| apitrace::copy_start(file, survey.frame_bytes, &mut whole));
        copied.map_err(|cause| output::cannot_write(&out, cause))?;
        whole.commit()?;
    } else {
        fs::rename(recording, &out).map_err(|cause| output::cannot_write(&out, cause))?;
    }
    if let Some(refusal) = survey.refusal {
        terminal::warn(format_args!("the replay will stop in frame {}, at {refusal}", survey.frames));
    }
    terminal::print(format_args!("Recorded {0}; `fillrate info {0}` lists its frames", out.display()))
}

fn find_program(name: &Path) -> Option<PathBuf> {
    let folders = env::var_os("PATH").filter(|_| name.components().count() == 1);
    let places = folders.iter().flat_map(env::split_paths).map(|folder| folder.join(name)).chain([name.to_owned()]);
    places.flat_map(|path| [path.with_extension(env::consts::EXE_EXTENSION), path]).find(|path| path.is_file())
}

/// Whether the file names EGL before GLX. The functions that it imports come first, and its messages later.
fn prefers_egl(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = fs::File::open(path).and_then(|file| io::copy(&mut io::Read::take(file, 4 << 20), &mut start));
    read.is_ok() && start.windows(7).find(|word| [&b"eglMake"[..], b"glXMake"].contains(word)) == Some(b"eglMake")
}

/// Runs the program, and gives its recording if it made a context current.
fn trace(folder: &Path, api: Api, program: &[OsString]) -> Result<Option<(PathBuf, Survey)>> {
    let api = if api == Api::Gl { "gl" } else { "egl" };
    let (settings, recording) = (folder.join("gltrace.conf"), folder.join(api));
    let extensions: Vec<String> = EXTENSIONS.split_whitespace().map(|name| format!("GL_{name}")).collect();
    let text =
        format!("GL_VERSION = \"1.5\"\nGL_EXTENSIONS = \"{}\"\nGL_MAX_TEXTURE_SIZE = 4096\n", extensions.join("\n"));
    output::write(&settings, text)?;
    let mut apitrace = Command::new("apitrace");
    apitrace.args(["trace", "--api", api, "--output"]).arg(&recording).arg("--").args(program);
    // apitrace changes what any driver says; Mesa can also refuse a program that asks for a newer context.
    apitrace.env("GLTRACE_CONF", settings).env("MESA_GL_VERSION_OVERRIDE", "1.5");
    let status = apitrace.status().map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => Error::new(
            "recording needs apitrace, which is not installed. Install it with `sudo apt install apitrace` \
             (Debian, Ubuntu), `sudo dnf install apitrace` (Fedora), or from https://apitrace.github.io",
        ),
        _ => Error::new(format_args!("cannot start apitrace: {cause}")),
    })?;
    // 124 is what `timeout` gives when it has done its job.
    if !matches!(status.code(), Some(0 | 124)) && !interrupt::is_requested() {
        terminal::warn(format_args!("the program ended with {status}"));
    }
    let survey = Recording::open(&recording).map(Recording::survey).unwrap_or_default();
    Ok(survey.has_context.then_some((recording, survey)))
}
