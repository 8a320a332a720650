//! Energy, and the Pareto front over it.

use serde_json::Value;

use crate::bench::{Bench, number, storage_bits};

fn joules(stats: &Value, part: &str) -> f64 {
    stats["energy_joules"][part].as_f64().unwrap()
}

fn assert_picojoules(stats: &Value, part: &str, expected: f64) {
    assert!(expected > 0.0 && (joules(stats, part) * 1e12 - expected).abs() <= 1.0, "{part}: not {expected} pJ");
}

fn sum(object: &Value, of: impl Fn(&Value) -> u64) -> f64 {
    object.as_object().unwrap().values().map(of).sum::<u64>() as f64
}

#[test]
fn parts_are_events_times_picojoules_and_add_up() {
    let keys = "--set energy.dram_byte=3 --set energy.dram_row=700 --set energy.fragment=5 --set energy.leakage=2";
    let stats = Bench::new().stats(&format!("a.frt {keys}"));
    let count = |name: &str| number(&stats["counters"][name]) as f64;
    let bytes = sum(&stats["traffic"], |client| number(&client["read"]) + number(&client["written"]));
    assert_picojoules(&stats, "dram_bytes", 3.0 * bytes);
    assert_picojoules(&stats, "dram_rows", 700.0 * count("memory.row_misses"));
    assert_picojoules(&stats, "fragment", 5.0 * count("fragment.pixels"));
    assert_picojoules(&stats, "leakage", 0.002 * storage_bits(&stats) as f64 * number(&stats["cycles"]) as f64);
    let with_total: f64 = stats["energy_joules"].as_object().unwrap().values().filter_map(Value::as_f64).sum();
    assert!((with_total / joules(&stats, "total") - 2.0).abs() < 1e-9);
}

#[test]
fn an_array_four_times_the_size_costs_twice_as_much_to_use() {
    let bench = Bench::new();
    let [small, large] = [1 << 20, 1 << 22].map(|size| bench.stats(&format!("a.frt --set color_cache.size={size}")));
    assert_eq!(small["traffic"]["color"], large["traffic"]["color"]);
    assert!((joules(&large, "color_cache") / joules(&small, "color_cache") - 2.0).abs() < 1e-3);
}

#[test]
fn the_front_follows_the_chosen_costs() {
    let bench = Bench::new();
    for (costs, front) in [("cycles,bits", ["true", "true"]), ("cycles,energy", ["true", "false"])] {
        bench.succeed(&format!("sweep a.frt --vary energy.dram_byte=1,100 --pareto {costs} --out sweep"));
        let rows = bench.csv("sweep/sweep.csv");
        assert_eq!(rows.iter().map(|row| row["pareto"].as_str()).collect::<Vec<_>>(), front);
    }
}

#[test]
fn a_texture_memory_that_holds_nothing_saves_no_energy() {
    let bench = Bench::new();
    bench.copy("traces/bound-texture.frt", "b.frt");
    let [without, with] = [0, 1].map(|count| {
        joules(
            &bench.stats(&format!("b.frt --set texture.memories={count} --set texture.memory_bytes=16")),
            "texture_cache",
        )
    });
    assert!(without > 0.0 && without == with);
}

#[test]
fn deferring_pays_for_setting_visible_primitives_up_again() {
    let bench = Bench::new();
    let [tiled, deferred] =
        ["tiler", "deferred"].map(|chip| bench.stats(&format!("a.frt --chip {chip} --set energy.setup=1")));
    let visible = number(&deferred["counters"]["tag_buffer.visible_primitives"]) as f64;
    assert!(visible > 0.0);
    assert_picojoules(&deferred, "setup", joules(&tiled, "setup") * 1e12 + visible);
}
