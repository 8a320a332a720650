//! From counts and probes to tables, JSON, pictures, waveforms and reports.

pub mod comparison;
mod contact_sheet;
mod depth_picture;
pub mod diff;
mod draws;
mod log;
mod memory_trace;
mod memory_use;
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
pub use draws::DrawTable;
pub use log::{Format, Log};
pub use memory_trace::MemoryTrace;
pub use picture_writer::PictureWriter;
pub use stats_file::StatsFile;
pub use tap::Tap;
pub use timeline::Timeline;
pub use waveform::Waveform;
