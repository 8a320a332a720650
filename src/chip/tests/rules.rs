//! The rules of the design, on random scenes and random chips.

use proptest::prelude::*;

use super::random::{Random, seeded};
use super::*;
use crate::chip::number::lanes::Level;

fn passed(queries: &[(u32, u64)]) -> Vec<(u32, u64)> {
    queries.iter().copied().filter(|&(_, samples)| samples > 0).collect()
}

#[track_caller]
fn assert_same_pixels(actual: &[Frame], expected: &[Frame]) {
    assert_eq!(actual.len(), expected.len());
    for (index, (actual, expected)) in actual.iter().zip(expected).enumerate() {
        assert!(actual.picture == expected.picture, "frame {index} differs");
        assert_eq!(passed(&actual.counts.queries), passed(&expected.counts.queries));
    }
}

#[track_caller]
fn assert_same_counts(actual: &[Frame], expected: &[Frame]) {
    assert_eq!(actual.len(), expected.len());
    for (Frame { counts: actual, .. }, Frame { counts: expected, .. }) in actual.iter().zip(expected) {
        actual.stages.iter().zip(&expected.stages).for_each(|(actual, expected)| assert_eq!(actual, expected));
        actual.counters.iter().zip(&expected.counters).for_each(|(actual, expected)| assert_eq!(actual, expected));
        assert_eq!(actual, expected);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn timing_never_changes_pixels_and_every_cycle_and_packet_is_accounted_for(seed: u64) {
        let mut random = Random(seed);
        let scene = random.scene();
        let chip = random.chip();
        let timed = frames(gpu(&chip), &scene);
        assert_same_pixels(&timed, &untimed(&Chip::default(), &scene));
        for Frame { counts, .. } in &timed {
            prop_assert!(counts.stages.iter().all(|stage| stage.cycles.iter().sum::<u64>() == counts.cycles));
            let has_fifo = |stage: &&StageCounts| stage.name == "host" || counts.fifos.iter().any(|fifo| fifo.name == stage.name);
            let chain: Vec<_> = counts.stages.iter().filter(has_fifo).collect();
            // With several pipes, a primitive may go to more than one.
            let mut links = chain.windows(2).filter(|pair| !pair[1].name.starts_with("raster."));
            prop_assert!(links.all(|pair| pair[0].packets_out == pair[1].packets_in));
            prop_assert!(counts.fifos.iter().all(|fifo| fifo.max <= fifo.depth));
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn stepping_every_cycle_in_any_order_counts_the_same_as_skipping(seed: u64) {
        let mut random = Random(seed);
        let scene = random.scene();
        let chip = random.chip();
        let skipped = frames(gpu(&chip), &scene);
        // A few random chips take millions of cycles, and stepping one costs as much as a hundred others.
        prop_assume!(skipped.iter().map(|frame| frame.counts.cycles).sum::<u64>() * u64::from(chip.pixel.pipes) < 1_000_000);
        let mut stepped = gpu(&chip);
        stepped.pipeline.forced_order = Some(seed);
        assert_same_counts(&frames(stepped, &scene), &skipped);
    }

    #[test]
    fn a_frame_counts_the_same_after_a_fast_forward_on_another_chip(seed: u64) {
        let mut random = Random(seed);
        let scene = random.scene();
        let chip = random.chip();
        let last_frame = 1 + scene[..scene.len() - 1].iter().rposition(|numbered| numbered.command.is_swap()).unwrap();
        let mut ahead = gpu(&Chip::default());
        ahead.set_timed(false);
        scene[..last_frame].iter().for_each(|command| drop(ahead.execute(command.clone()).unwrap()));
        let resumed = frames(Gpu::resume(&chip, Firmware::built_in(), &ahead.checkpoint()).unwrap(), &scene[last_frame..]);
        let whole = frames(gpu(&chip), &scene);
        assert_same_pixels(&resumed, &whole[2..]);
        assert_same_counts(&resumed, &whole[2..]);
    }

    #[test]
    fn the_vector_instructions_give_the_bits_of_the_portable_code(seed: u64) {
        let scene = Random(seed).scene();
        let run = |vectors| {
            let mut gpu = gpu(&Chip::default());
            gpu.machine.vectors = vectors;
            frames(gpu, &scene)
        };
        let (vectors, portable) = (run(Level::detect()), run(Level::Portable));
        assert_same_pixels(&vectors, &portable);
        assert_same_counts(&vectors, &portable);
    }
}

/// A rasterizer that drains, beside a tag buffer that fills its table in the same cycle.
#[test]
fn a_drain_in_deferred_mode_does_not_depend_on_the_order_of_ticks() {
    let chip = chip("deferred raster.drain=true texture.memories=2");
    for seed in 0..8 {
        let scene = Random(seed).scene();
        let mut stepped = gpu(&chip);
        stepped.pipeline.forced_order = Some(seed);
        assert_same_counts(&frames(stepped, &scene), &frames(gpu(&chip), &scene));
    }
}

#[test]
fn the_watchdog_names_who_waits_for_whom() {
    let mut canvas = Canvas::new(64, 64);
    canvas.cover(0.5);
    let mut gpu = gpu(&Chip::default());
    gpu.pipeline.jam();
    let fault = canvas.finish().into_iter().find_map(|command| gpu.execute(command).err()).unwrap();
    let message = fault.error.to_string();
    assert!(message.contains("fragment waits for room in fifo.late_z"), "{message}");
    assert!(message.contains("framebuffer waits for input from fifo.framebuffer (0 of 16)"), "{message}");
}
