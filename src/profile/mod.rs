//! From counts and probes to tables, JSON, pictures, waveforms and reports.

mod contact_sheet;
mod depth_picture;
pub mod diff;
mod log;
mod picture_writer;
pub mod report;
mod stats_file;
pub mod table;
mod tap;
mod timeline;
pub mod units;
mod waveform;

pub use contact_sheet::ContactSheet;
pub use depth_picture::{depth_picture, stencil_picture};
pub use log::{Format, Log};
pub use picture_writer::PictureWriter;
pub use stats_file::StatsFile;
pub use tap::Tap;
pub use timeline::Timeline;
pub use waveform::Waveform;
