//! A custom experiment: how deep must the texture queue be to hide memory's latency?
//!
//! `cargo run --release --example experiment -- [TRACE [FRAMES]]`

use fillrate::{Chip, Result, Trace};

fn main() -> Result<()> {
    let argument = |place, default: &str| std::env::args().nth(place).unwrap_or(default.into());
    let mut chip = Chip::default();
    let workload = Trace::open(argument(1, "demo"))?.frames(&argument(2, "0"))?.prepare(&chip)?;

    println!("latency  queue    cycles  limit");
    for latency in [10, 40, 160] {
        chip.set("memory.latency", &latency.to_string())?;
        chip.set("texture.queue", "4096")?;
        let best = workload.run(&chip)?.cycles();
        for queue in (0..=12).map(|power| 1 << power) {
            chip.set("texture.queue", &queue.to_string())?;
            let stats = workload.run(&chip)?;
            if stats.cycles() <= best + best / 50 {
                println!("{latency:7} {queue:6} {:9}  {}", stats.cycles(), stats.limit().unwrap_or_default());
                break;
            }
        }
    }
    Ok(())
}
