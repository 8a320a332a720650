//! The library's ways to run a trace.

use fillrate::{Chip, Step, Trace};

use crate::bench::project_file;

fn three_frames() -> Trace {
    Trace::open(project_file("tests/traces/three-frames.frt")).unwrap()
}

#[test]
fn stepping_iterating_and_a_workload_agree() {
    let trace = three_frames().frames("1-").unwrap();
    let mut chip = Chip::default();
    let frames: Vec<_> = trace.replay(&chip).unwrap().map(Result::unwrap).collect();

    let (mut replay, mut steps) = (trace.replay(&chip).unwrap(), 0);
    let stepped = loop {
        match replay.step().unwrap() {
            Step::Cycle => steps += 1,
            Step::Frame(frame) => break frame,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!((stepped.index, steps, &stepped.stats), (1, frames[0].stats.cycles(), &frames[0].stats));
    assert!(matches!(replay.step(), Ok(Step::Cycle)));
    assert_eq!(replay.next().unwrap().unwrap().stats, frames[1].stats);
    assert!(replay.next().is_none());

    let workload = trace.prepare(&chip).unwrap();
    for (key, value) in [("memory.latency", "99"), ("raster.mode", "tiled"), ("precision.samples", "4")] {
        chip.set(key, value).unwrap();
        let cycles: u64 = trace.replay(&chip).unwrap().map(|frame| frame.unwrap().stats.cycles()).sum();
        assert_eq!(workload.run(&chip).unwrap().cycles(), cycles, "{key}");
    }
}

#[test]
fn a_frame_that_has_begun_is_timed_to_its_end() {
    let (trace, chip) = (three_frames(), Chip::default());
    let whole: Vec<_> = trace.replay(&chip).unwrap().map(Result::unwrap).collect();
    let mut replay = trace.replay(&chip).unwrap();
    for _ in 1..whole[0].stats.cycles() {
        replay.step().unwrap();
    }
    let frames: Vec<_> = replay.untimed().map(Result::unwrap).collect();
    assert!(frames.iter().map(|frame| &frame.picture).eq(whole.iter().map(|frame| &frame.picture)));
    assert_eq!((&frames[0].stats, frames[1].stats.cycles()), (&whole[0].stats, 0));
}

#[test]
fn packets_come_only_from_a_fifo_that_is_tapped() {
    let mut replay = three_frames().replay(&Chip::default()).unwrap();
    replay.tap("fifo.Raster").unwrap();
    replay.next().unwrap().unwrap();
    while replay.take_packets("RASTER").unwrap().is_empty() {
        assert!(matches!(replay.step(), Ok(Step::Cycle)));
    }
    assert!(replay.take_packets("setup").unwrap_err().to_string().contains("not tapped"));
    assert!(replay.take_packets("rastr").unwrap_err().to_string().contains("the nearest is `raster`"));
}
