//! Naming the limit, `explain` and `size-fifos`.

use serde_json::Value;

use crate::bench::{Bench, number, storage_bits};

const BOUNDS: [&str; 5] = ["vertex", "setup", "fill", "texture", "memory"];

#[test]
fn run_and_explain_both_find_the_limit_of_each_bound_trace() {
    let bench = Bench::new();
    for bound in BOUNDS {
        bench.copy(&format!("traces/bound-{bound}.frt"), "b.frt");
        let stats = bench.stats("b.frt");
        assert_eq!(stats["limit"]["name"], bound);

        let text = bench.succeed("explain b.frt");
        let explained = bench.json("out/explain.json");
        let ranking = explained["what_if"].as_array().unwrap();
        assert_eq!((&ranking[0]["resource"], &explained["cycles"]), (&bound.into(), &stats["cycles"]));
        assert!(ranking.is_sorted_by_key(|change| number(&change["cycles"])));

        let settings = ranking[0]["set"].as_array().unwrap().iter().filter_map(Value::as_str);
        let options: String = settings.map(|setting| format!(" --set {setting}")).collect();
        assert!(text.contains(&options), "{text}");
        assert_eq!(bench.stats(&format!("b.frt{options}"))["cycles"], ranking[0]["cycles"]);
    }
}

#[test]
fn a_long_wait_on_an_idle_bus_is_named_latency() {
    for run in ["a.frt --frames 1 --set memory.latency=5000", "demo --set memory.latency=160"] {
        assert_eq!(Bench::new().stats(run)["limit"]["name"], "latency", "{run}");
    }
}

#[test]
fn the_sized_chip_meets_its_bound_with_less_than_any_uniform_depth() {
    let bench = Bench::new();
    let cost = |options: &str| {
        let stats = bench.stats(&format!("a.frt {options}"));
        (number(&stats["cycles"]), storage_bits(&stats))
    };
    let most_cycles = cost("--set fifo.depth=1024").0 * 1005 / 1000;
    bench.succeed("size-fifos a.frt --within 0.5 --jobs 1 --out one");
    let (cycles, bits) = cost("--chip one/chip.toml");
    let mut uniform = (1..).map(|depth| cost(&format!("--set fifo.depth={depth}")));
    assert!(cycles <= most_cycles && bits < uniform.find(|&(cycles, _)| cycles <= most_cycles).unwrap().1);

    bench.succeed("size-fifos a.frt --within 0.5 --jobs 3 --out three");
    assert_eq!(bench.read("one/chip.toml"), bench.read("three/chip.toml"));
}
