//! Snapshots of frames, for insta.
//!
//! insta compares a binary snapshot's bytes, which change with the PNG encoder. So the pixels are compared here instead.

use std::io::Cursor;

pub use insta;
use insta::internals::{SettingsBindDropGuard, SnapshotContents};
use insta::{Comparator, Settings, Snapshot};

use crate::source::picture::{Bitmap, decode};

/// Compares a frame's picture with `snapshots/…NAME.snap.png`, which a reviewer can open. A failure says how many
/// pixels differ, and where.
///
/// ```no_run
/// # let frame = fillrate::Trace::open("demo")?.frame(&Default::default())?;
/// fillrate::assert_frame_snapshot!("demo", frame);
/// # Ok::<(), fillrate::Error>(())
/// ```
#[macro_export]
macro_rules! assert_frame_snapshot {
    ($name:expr, $frame:expr $(,)?) => {{
        let _comparing = $crate::snapshot::compare_pixels();
        let png = $frame.picture.to_png().expect("a frame makes a PNG");
        $crate::snapshot::insta::assert_binary_snapshot!(
            &::std::format!("{}.png", $name),
            png,
            ::std::stringify!($frame)
        );
    }};
}

/// Compares the cycles of each stage with `snapshots/…NAME.snap`, as [`Stats::table`](crate::Stats::table) has them.
///
/// ```no_run
/// # let frame = fillrate::Trace::open("demo")?.frame(&Default::default())?;
/// fillrate::assert_cycles_snapshot!("demo-cycles", frame.stats);
/// # Ok::<(), fillrate::Error>(())
/// ```
#[macro_export]
macro_rules! assert_cycles_snapshot {
    ($name:expr, $stats:expr $(,)?) => {
        $crate::snapshot::insta::assert_snapshot!($name, $stats.table(), ::std::stringify!($stats))
    };
}

/// Until the guard is dropped, snapshots on this thread are compared as pictures.
pub fn compare_pixels() -> SettingsBindDropGuard {
    let mut settings = Settings::clone_current();
    settings.set_comparator(Box::new(Pixels));
    settings.bind_to_scope()
}

struct Pixels;

impl Comparator for Pixels {
    fn matches(&self, reference: &Snapshot, test: &Snapshot) -> bool {
        let picture = |snapshot: &Snapshot| match snapshot.contents() {
            SnapshotContents::Binary(Some(bytes)) => decode(Cursor::new(&bytes[..]), false).ok(),
            _ => None,
        };
        let difference = match (picture(reference), picture(test)) {
            (Some(old), Some(new)) => describe(&old, &new),
            _ => Some("the stored picture is missing, or is no PNG file".into()),
        };
        difference.inspect(|difference| println!("{}: {difference}", test.snapshot_name().unwrap_or("frame"))).is_none()
    }

    fn dyn_clone(&self) -> Box<dyn Comparator> {
        Box::new(Pixels)
    }
}

/// `None` if the pixels are the same.
fn describe(old: &Bitmap, new: &Bitmap) -> Option<String> {
    if (old.width, old.height) != (new.width, new.height) {
        return Some(format!("the picture was {}x{}, and is {}x{}", old.width, old.height, new.width, new.height));
    }
    let pairs = (0..).zip(old.rgba.as_chunks::<4>().0.iter().zip(new.rgba.as_chunks::<4>().0));
    let moved: Vec<_> = pairs
        .filter(|(_, (old, new))| old != new)
        .map(|(at, pair): (u32, _)| ([at % new.width, at / new.width], pair))
        .collect();
    let &([x, y], (was, is)) = moved.first()?;
    let [across, down] = [0, 1].map(|axis| {
        let (low, high) =
            moved.iter().fold((u32::MAX, 0), |(low, high), (at, _)| (low.min(at[axis]), high.max(at[axis])));
        format!("{low} to {high}")
    });
    let largest =
        moved.iter().flat_map(|(_, (old, new))| old.iter().zip(*new).map(|(old, new)| old.abs_diff(*new))).max()?;
    Some(format!(
        "{} of {} pixels differ, by up to {largest} of 255, in columns {across} and rows {down} from the top left; \
         the first is ({x}, {y}), which was {:?} and is {:?}",
        moved.len(),
        new.width * new.height,
        &was[..3],
        &is[..3],
    ))
}
