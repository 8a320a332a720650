//! The tables that the commands print.

use comfy_table::{CellAlignment, Table, presets};

use super::units::{bytes, counted, energy, grouped, percent, rounded, scaled};
use crate::chip::config::Chip;
use crate::chip::{Activity, Counts};
use crate::replay::{Limit, Stats, share};

/// Scan-out is said to fall behind once this share of its reads is late.
const LATE_WORTH_TELLING: f64 = 0.01;

/// Lines up columns, to the right but for those whose header is in `text_columns`.
pub fn render(header: &[&str], text_columns: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(header.to_vec()).add_rows(rows);
    for (column, name) in table.column_iter_mut().zip(header) {
        column.set_padding((0, 1));
        column.set_cell_alignment(if text_columns.contains(name) { CellAlignment::Left } else { CellAlignment::Right });
    }
    table.trim_fmt()
}

/// All that `run` has to say about the chip.
pub fn summary(stats: &Stats, chip: &Chip) -> String {
    let counts = &stats.counts;
    let triangles = counts.counter("setup", "triangles");
    let pixels = counts.counter("fragment", "pixels");
    let frames = counted(stats.frames(), "frame");
    let work = format!("{} and {}", counted(triangles, "triangle"), counted(pixels, "shaded pixel"));
    let Some(limit) = Limit::of(counts) else { return format!("{frames}, untimed, with {work}") };

    let rate = |count| scaled(stats.per_second(count, chip));
    let others = Limit::resources(counts).into_iter().filter(|resource| !limit.name.starts_with(resource.name)).take(3);
    let others = others.map(|resource| format!("{} {:.0}%", resource.name, resource.share * 100.0));
    let mut lines = memory(stats, &stats.storage_bits(chip));
    lines.extend(pipes(stats));
    lines.extend([
        energy_line(stats, chip),
        String::new(),
        format!("{} for {frames} with {work}", counted(counts.cycles, "cycle")),
        format!(
            "At {} MHz: {} frames/s, {} triangles/s, {} pixels/s",
            chip.clock.mhz,
            rate(stats.frames()),
            rate(triangles),
            rate(pixels)
        ),
        format!("Limited by {}; then {}", limit.describe(), list(others)),
    ]);
    if !limit.is_clear {
        lines.push("No one resource dominates; `fillrate explain` finds what would help".into());
    }
    lines.extend(remarks(stats, chip));
    format!("{}\n\n{}\n\n{}", stages(counts), fifos(counts), lines.join("\n"))
}

/// What a reader of the figures must not miss.
fn remarks(stats: &Stats, chip: &Chip) -> Vec<String> {
    let counts = &stats.counts;
    let mut remarks = Vec::new();
    if let Some(phases) = stats.phases(chip) {
        let bound = scaled(phases.overlapped_frames_per_second_bound);
        remarks.push(format!(
            "Geometry takes {} and drawing {}; overlapping them could reach at most {bound} frames/s",
            counted(phases.geometry, "cycle"),
            grouped(phases.drawing)
        ));
    }
    let partial_renders = counts.counter("binner", "partial_renders");
    if partial_renders > 0 {
        remarks.push(format!(
            "Tiles were stored early in {}, for a full `binner.parameter_bytes`, a hazard or another target",
            counted(partial_renders, "partial render")
        ));
    }
    let late = share(counts.counter("scanout", "late_bursts"), counts.counter("scanout", "bursts"));
    if late >= LATE_WORTH_TELLING {
        remarks.push(format!(
            "Scan-out falls behind: {} of its reads are late, so a real display would break up",
            percent(late)
        ));
    }
    let without_stencil = counts.counter("command", "draws_without_stencil");
    if chip.precision.depth_word.0 == 16 && without_stencil > 0 {
        remarks.push(format!(
            "With `precision.depth_word=16` there is no stencil buffer, and {} asked for one",
            counted(without_stencil, "draw")
        ));
    }
    remarks
}

fn pipes(stats: &Stats) -> Option<String> {
    let used = list(stats.pipe_work().into_iter().map(|work| percent(share(work, stats.cycles()))));
    Some(format!("Pipes used: {used}; the busiest has {} times the mean work", rounded(stats.imbalance()?)))
}

fn energy_line(stats: &Stats, chip: &Chip) -> String {
    let mut parts = stats.picojoules(chip);
    let total: f64 = parts.iter().map(|(_, energy)| energy).sum();
    parts.sort_by(|a, b| b.1.total_cmp(&a.1));
    let largest = parts.iter().take(3).map(|(part, energy)| {
        format!("{} {:.0}%", part.replace('_', " "), 100.0 * energy / total.max(f64::MIN_POSITIVE))
    });
    format!("Energy, to compare designs: {} ({})", energy(total), list(largest))
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn stages(counts: &Counts) -> String {
    let mut header = vec!["stage", "in", "out", "per cycle", "peak", "used"];
    header.extend(Activity::ALL.map(Activity::name));
    let rows = counts.stages.iter().map(|stage| {
        let mut row = vec![stage.name.into(), grouped(stage.packets_in), grouped(stage.packets_out)];
        row.extend([rounded(share(stage.packets_in.max(stage.packets_out), counts.cycles)), stage.peak.to_string()]);
        row.extend([stage.work].iter().chain(&stage.cycles).map(|&cycles| percent(share(cycles, counts.cycles))));
        row
    });
    render(&header, &["stage"], rows)
}

fn fifos(counts: &Counts) -> String {
    let rows = counts.fifos.iter().map(|fifo| {
        let mean = format!("{:.1}", share(fifo.level_sum, counts.cycles));
        vec![fifo.name.into(), fifo.depth.to_string(), mean, fifo.max.to_string()]
    });
    render(&["FIFO into", "depth", "mean", "max"], &["FIFO into"], rows)
}

fn memory(stats: &Stats, storage_bits: &[(&str, u64)]) -> Vec<String> {
    let amounts = |title: &str, parts: Vec<(&str, u64)>| {
        let total = bytes(parts.iter().map(|(_, amount)| amount).sum());
        let parts = parts.iter().filter(|(_, amount)| *amount > 0);
        let parts = list(parts.map(|(name, amount)| format!("{} {}", name.replace('_', " "), bytes(*amount))));
        if parts.is_empty() { format!("{title}: none") } else { format!("{title}: {total} ({parts})") }
    };
    let traffic = stats.traffic().iter().map(|traffic| (traffic.client, traffic.bytes())).collect();
    let storage = storage_bits.iter().map(|&(name, bits)| (name, bits.div_ceil(8))).collect();
    let mut lines = vec![amounts("Memory traffic", traffic), amounts("On-chip storage", storage)];

    let busy = |name| percent(share(stats.counts.counter("memory", name), stats.cycles()));
    if stats.counts.counter("memory", "busy_cycles") > 0 {
        let [data, rows, turns, refresh] =
            ["data_cycles", "row_cycles", "turnaround_cycles", "refresh_cycles"].map(busy);
        lines.push(format!("Memory's time: data {data}, row changes {rows}, turnarounds {turns}, refresh {refresh}"));
    }
    let caches = stats.caches().into_iter().filter(|&(_, _, accesses)| accesses > 0);
    let hit_rates =
        list(caches.map(|(name, hits, accesses)| {
            format!("{} {}", name.replace("_cache", ""), percent(share(hits, accesses)))
        }));
    lines.extend((!hit_rates.is_empty()).then(|| format!("Cache hits: {hit_rates}")));
    lines.extend(stats.tile_overlap().map(|overlap| format!("Tile overlap: {} tiles a primitive", rounded(overlap))));
    lines
}
