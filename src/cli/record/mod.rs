//! `fillrate record`.

mod offer;
mod program;
mod supervise;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, io};

use tempfile::TempDir;

use super::terminal;
use crate::error::{Error, Result, bail};
use crate::interrupt;
use crate::output::{self, Inputs, PendingFile};
use crate::profile::units::counted;
use crate::source::apitrace;
use crate::source::driver::{Recording, Survey};
use offer::Api;
use program::Program;
use supervise::{Ending, supervise};

/// How often the frames in the file are counted, where the program cannot be made to count them.
const RECOUNT: Duration = Duration::from_secs(1);
/// The same where it counts them itself, in case it swaps by a way that the shim does not see.
const RECOUNT_WITH_SHIM: Duration = Duration::from_secs(10);

/// How long `--frames` waits for the first call.
const FIRST_CALL: Duration = Duration::from_secs(60);

/// Record an OpenGL program with apitrace, offering it only what the chip has
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate record -o gears.trace -- glxgears                        until you close it or press Ctrl-C
  xvfb-run fillrate record -o gears.trace --frames 20 -- glxgears   with no screen")]
pub struct Arguments {
    /// The recording to write
    #[arg(short, long, value_name = "OUT.trace")]
    out: PathBuf,
    /// How the program opens its window [default: guess, and start it again if that was wrong]
    #[arg(long)]
    api: Option<Api>,
    #[command(flatten)]
    length: Length,
    /// The program and its arguments
    #[arg(last = true, required = true)]
    program: Vec<OsString>,
}

#[derive(Clone, Copy, clap::Args)]
struct Length {
    /// End the program after this long
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    seconds: Option<Duration>,
    /// End the program after this many swaps
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    frames: Option<u64>,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("it needs a number of seconds above 0, as in 2.5")
}

/// One run of the program.
struct Take {
    /// Holds `file`, and is removed with the take.
    _folder: TempDir,
    file: PathBuf,
    survey: Survey,
    ending: Ending,
}

pub fn run(Arguments { out, api, length, program }: Arguments) -> Result<()> {
    let program = Program::find(program)?;
    Inputs::from_iter(&program.files).protect_from(&out)?;
    // Beside the output, so that the whole recording takes its name in one step.
    let parent = std::path::absolute(&out).ok().and_then(|path| path.parent().map(Path::to_owned)).unwrap_or_default();
    let record = |api| {
        let folder = tempfile::Builder::new().prefix(".fillrate-").tempdir_in(&parent);
        let folder = folder.map_err(|cause| output::cannot_write(&out, io::Error::from(cause.kind())))?;
        take(folder, api, length, &program)
    };

    // Ctrl-C is the usual way to end the program, and its recording is still wanted.
    terminal::stop_gently();
    let mut tried = api.unwrap_or_else(|| program.guess_api());
    let mut latest = record(tried)?;
    let may_retry = || api.is_none() && !interrupt::is_requested();
    if !latest.survey.has_context && may_retry() {
        terminal::note("no OpenGL context was seen; trying the other kind of window system");
        tried = if tried == Api::Gl { Api::Egl } else { Api::Gl };
        let second = record(tried)?;
        if second.survey.has_context {
            latest = second;
        }
    }
    if latest.survey.is_es && latest.survey.refusal.is_none() && tried == Api::Egl && may_retry() {
        terminal::note("the program uses OpenGL ES; starting it again with the extensions of that");
        latest = record(Api::Gles)?;
    }
    check(&latest, &program)?;
    save(&latest, &out)
}

fn take(scratch: TempDir, api: Api, length: Length, program: &Program) -> Result<Take> {
    let folder = scratch.path();
    let file = folder.join("recording");
    let stop_file = folder.join("stop");
    let mut apitrace = Command::new("apitrace");
    apitrace.args(["trace", "--api", if api == Api::Gl { "gl" } else { "egl" }, "--output"]).arg(&file);
    apitrace.arg("--").args(&program.words).env("FILLRATE_STOP", &stop_file);
    apitrace.envs(length.frames.map(|frames| ("FILLRATE_FRAMES", frames.to_string())));
    offer::offer_features(&mut apitrace, folder, api)?;
    let has_shim = offer::insert_shim(&mut apitrace, folder, api);

    let survey = || Recording::open(&file).map(|recording| recording.survey(length.frames)).unwrap_or_default();
    let recount = if has_shim { RECOUNT_WITH_SHIM } else { RECOUNT };
    let start = Instant::now();
    let mut last_count = Instant::now();
    let mut is_enough = || {
        let mut is_enough = stop_file.exists() || interrupt::is_requested();
        is_enough |= length.seconds.is_some_and(|seconds| start.elapsed() >= seconds);
        // No frame will ever be counted if apitrace watches the wrong window system.
        is_enough |= length.seconds.is_none() && start.elapsed() >= FIRST_CALL && !file.exists();
        if length.frames.is_some() && last_count.elapsed() >= recount {
            is_enough |= Some(survey().frames) == length.frames;
            last_count = Instant::now();
        }
        if is_enough {
            // Without the file, signals end the program.
            let _ = fs::write(&stop_file, "");
        }
        is_enough
    };
    let is_limited = length.seconds.is_some() || length.frames.is_some();
    let ending =
        supervise(&mut apitrace, is_limited.then_some(&mut is_enough)).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => Error::new(
                "recording needs apitrace, which is not installed. Install it with `sudo apt install apitrace` \
             (Debian, Ubuntu), `sudo dnf install apitrace` (Fedora), or from https://apitrace.github.io",
            ),
            _ => Error::new(format_args!("cannot start apitrace: {cause}")),
        })?;
    let survey = survey();
    if !has_shim && survey.has_context {
        terminal::note(
            "without a C compiler (`cc`) the program saw the system's limits, which may be above the chip's",
        );
    }
    Ok(Take { _folder: scratch, file, survey, ending })
}

/// Fails if there is nothing to replay.
fn check(Take { survey, ending, .. }: &Take, program: &Program) -> Result<()> {
    // 124 is what `timeout` gives when it has done its job.
    let was_stopped = ending.was_stopped || interrupt::is_requested() || ending.status.code() == Some(124);
    let has_failed = !ending.status.success() && !was_stopped;
    let name = &program.name;
    let status = ending.status;
    if survey.frames > 0 || survey.has_drawn || survey.refusal.is_some() || (survey.has_cleared && !has_failed) {
        if has_failed {
            terminal::warn(format_args!("{name} ended with {status}"));
        }
        return Ok(());
    }
    let end = match (was_stopped, has_failed) {
        (true, _) => "was stopped".to_owned(),
        (_, true) => format!("ended with {status}"),
        _ => "ended".to_owned(),
    };
    let deed = if survey.has_context { "drew anything" } else { "made an OpenGL context" };
    let advice = if survey.has_context || program.has_screen() {
        ""
    } else {
        ". There is no screen: start this command with `xvfb-run`"
    };
    let words: String = ending.last_words.iter().map(|line| format!("\n  {line}")).collect();
    let words = if words.is_empty() { words } else { format!(". Its last words:{words}") };
    bail!("{name} {end} before it {deed}, so nothing was recorded{advice}{words}")
}

fn save(Take { file, survey, .. }: &Take, out: &Path) -> Result<()> {
    if let Some(length) = survey.whole_bytes {
        let mut whole = PendingFile::create(out)?;
        let copied =
            fs::File::open(file).map_err(Error::new).and_then(|file| apitrace::copy_start(file, length, &mut whole));
        copied.map_err(|cause| output::cannot_write(out, cause))?;
        whole.commit()?;
    } else {
        fs::rename(file, out).map_err(|cause| output::cannot_write(out, cause))?;
    }
    if let Some(refusal) = &survey.refusal {
        terminal::warn(format_args!(
            "the replay will stop in frame {}, at {refusal}. The program's settings may have another renderer",
            survey.frames
        ));
    }
    let what = match survey.frames {
        0 => format!("{}, with no swap; `--frame-end flush` can cut it into frames", out.display()),
        frames => format!("{0}, {1}; `fillrate info {0}` lists them", out.display(), counted(frames, "frame")),
    };
    terminal::print(format_args!("Recorded {what}"))
}
