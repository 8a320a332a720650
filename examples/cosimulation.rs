//! Steps the chip a cycle at a time, as a testbench does beside RTL: `cargo run --example cosimulation`.
//!
//! The design under test is here a counter that models the FIFO after the rasterizer.

use fillrate::{Activity, Chip, Result, Step, Trace};

const FIFO: &str = "early_z";

fn main() -> Result<()> {
    let mut replay = Trace::open("demo")?.frames("0")?.replay(&Chip::default())?;
    replay.tap(FIFO)?;
    let (mut level, mut packets, mut blocked) = (0, 0, 0);

    while let Step::Cycle = replay.step()? {
        let fifo = replay.fifos().find(|fifo| fifo.name == FIFO).expect("every chip has this FIFO");
        level = level + fifo.pushed - fifo.popped;
        assert_eq!(level, fifo.level, "the model and the chip disagree in cycle {}", replay.cycles_run() - 1);

        for packet in replay.take_packets(FIFO)? {
            if packets < 4 {
                println!("cycle {}: {packet}", replay.cycles_run() - 1);
            }
            packets += 1;
        }
        let raster = replay.stages().find(|stage| stage.name == "raster").expect("every chip has a rasterizer");
        blocked += u64::from(raster.activity == Activity::Blocked);
    }
    println!("{packets} packets passed, and a full FIFO held the rasterizer up for {blocked} cycles");
    Ok(())
}
