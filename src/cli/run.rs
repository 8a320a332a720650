//! `fillrate run`.

use std::path::PathBuf;
use std::thread;

use super::host_time::HostTime;
use super::options::Machine;
use super::probes::{ProbeOptions, Probes};
use super::{caveats, progress, terminal};
use crate::chip::{Buffer, Picture};
use crate::error::Result;
use crate::profile::{PictureWriter, StatsFile, depth_picture, stencil_picture, table};
use crate::replay::{Finished, Replay, Selection, Snapshot};
use crate::source::Caveats;

/// Encoding a picture takes about this many times less than timing its frame.
const JOBS_A_PICTURE_THREAD: usize = 3;

/// Replay a trace, write its frames, and say where the cycles went
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate run demo --report
  fillrate run game.trace --frames 35-47 --chip tiler --set raster.tile=32x16
  fillrate run game.trace --frames 100-5000:100 --jobs 8
  fillrate run game.trace --untimed --snapshot 184,200
  fillrate run game.trace --frames 47 --report --cycles 200000-210000
  fillrate run demo --vcd waves.vcd --cycles 0-5000 --tap early_z")]
pub struct Arguments {
    /// A recording (.trace), a command trace (.frt, .frb), a model (.obj, .gltf, .glb, .stl, .ply), or `demo`
    trace: PathBuf,
    #[command(flatten)]
    machine: Machine,
    /// How many frames run at once; probes take one [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Also write the colour buffer after these calls of a recording, or commands of a command trace
    #[arg(long, value_name = "CALLS")]
    snapshot: Option<Selection>,
    /// Draw the same pictures without the clock, which is faster
    #[arg(long, conflicts_with_all = ["report", "timeline", "vcd", "tap", "draws", "memory_trace"])]
    untimed: bool,
    /// Write no picture of the frames; stats.json still has their hashes
    #[arg(long)]
    no_images: bool,
    /// Fail if something is left out: a call that is not supported, or part of a model
    #[arg(long)]
    strict: bool,
    /// The folder for pictures, stats.json and the report
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// Also write the depth buffer of each frame and snapshot as a picture
    #[arg(long)]
    depth: bool,
    /// Also write the stencil buffer of each frame and snapshot as a picture
    #[arg(long)]
    stencil: bool,
    #[command(flatten)]
    probes: ProbeOptions,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let chip = arguments.machine.chip()?;
    let trace = arguments.machine.trace(&arguments.trace)?;
    let mut replay =
        if arguments.depth || arguments.stencil { trace.replay(&chip)? } else { Replay::new(&trace, &chip)? };
    if arguments.untimed {
        replay = replay.untimed();
    }
    arguments.probes.tapped(&replay)?;
    let folder = arguments.machine.folder(&arguments.out, std::slice::from_ref(&trace))?;
    let mut stats = StatsFile::new(folder.file("stats.json")?);
    let mut probes = arguments.probes.start(&replay, &trace, &chip, &folder)?;
    let mut pictures = PictureWriter::start(folder.clone(), arguments.jobs().div_ceil(JOBS_A_PICTURE_THREAD))?;
    terminal::stop_soon();

    // Whatever fails, everything else is still finished and kept; the first error is then the command's.
    let mut host = HostTime::start();
    let played = arguments.play(&mut replay, &mut probes, &mut stats, &mut pictures, &mut host);
    let speed = host.describe(&stats.totals, replay.frames_passed());
    let mut outcomes = vec![played.clone(), stats.commit(&chip, &replay, played.is_ok())];
    outcomes.push(probes.finish(&trace, &arguments.machine.describe(), &replay, played.is_err()));
    let mut caveats = replay.caveats().clone();
    drop(replay);
    if let Some(calls) = &arguments.snapshot {
        let taken = trace.snapshots(&chip, calls, |snapshot| arguments.write_snapshot(&mut pictures, snapshot));
        // The snapshots may lie beyond the last chosen frame.
        outcomes.push(taken.map(|theirs| caveats = std::cmp::max_by_key(caveats.clone(), theirs, Caveats::count)));
    }
    outcomes.push(pictures.finish());

    if stats.totals.frames() > 0 {
        let summary = table::summary(&stats.totals, &chip);
        outcomes.push(terminal::print(format_args!("{summary}\n{speed}; results are in {}", folder.path().display())));
    } else if played.is_ok() {
        terminal::warn(format_args!("{}: the trace draws no frame", trace.path().display()));
    }
    caveats::warn(trace.path(), &caveats);
    if let Some((index, ending)) = stats.first_blank.as_ref().filter(|_| trace.is_text()) {
        let path = trace.path().display();
        terminal::warn(format_args!(
            "{path}: the draws of frame {index} put no pixel on the screen; they all ended {ending}"
        ));
    }
    outcomes.into_iter().collect::<Result<()>>()?;
    if arguments.strict { caveats::check_strictly(trace.path(), &caveats) } else { Ok(()) }
}

impl Arguments {
    fn jobs(&self) -> usize {
        self.jobs.map_or_else(|| thread::available_parallelism().map_or(1, usize::from), usize::from)
    }

    fn play(
        &self,
        replay: &mut Replay,
        probes: &mut Probes,
        stats: &mut StatsFile,
        pictures: &mut PictureWriter,
        host: &mut HostTime,
    ) -> Result<()> {
        let bar = progress::bar(self.machine.frames.last().map(|last| last + 1), "frames");
        let passed = bar.downgrade();
        replay.on_passed_frame(move || passed.upgrade().iter().for_each(|bar| bar.inc(1)));
        let mut keep = |Finished { frame, time }, more| {
            host.add(time);
            stats.add(&frame, more)?;
            let name = format!("frame-{:04}", frame.index);
            if !self.no_images {
                pictures.write(format!("{name}.png"), frame.picture)?;
            }
            bar.inc(1);
            self.write_depth_stencil(pictures, &name, frame.depth_stencil)
        };
        if self.jobs() > 1 && probes.is_empty() {
            return replay.run_jobs(self.jobs(), &mut |finished| keep(finished, Default::default()));
        }
        while let Some((frame, more)) = probes.next_frame(replay)? {
            keep(replay.finished(frame), more)?;
        }
        Ok(())
    }

    fn write_snapshot(&self, pictures: &mut PictureWriter, snapshot: Snapshot) -> Result<()> {
        let name = format!("call-{}", snapshot.number);
        self.write_depth_stencil(pictures, &name, snapshot.depth_stencil)?;
        match snapshot.color {
            Some(color) => pictures.write(format!("{name}.png"), color)?,
            None => terminal::warn(format_args!("{name} has no colour buffer")),
        }
        Ok(())
    }

    fn write_depth_stencil(&self, pictures: &mut PictureWriter, name: &str, buffer: Option<Buffer<u32>>) -> Result<()> {
        type Paint = fn(&Buffer<u32>) -> Picture;
        let kinds: [(_, _, Paint); 2] =
            [(self.depth, "depth", depth_picture), (self.stencil, "stencil", stencil_picture)];
        for (_, kind, paint) in kinds.into_iter().filter(|(is_wanted, ..)| *is_wanted) {
            match &buffer {
                Some(buffer) => pictures.write(format!("{kind}-{name}.png"), paint(buffer))?,
                None => terminal::warn(format_args!("{name} has no {kind} buffer")),
            }
        }
        Ok(())
    }
}
