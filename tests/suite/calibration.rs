//! `fillrate calibrate`, on tables whose cycles come from a chip with hidden keys.

use serde_json::Value;

use crate::bench::{Bench, number};

fn fitted(calibration: &Value, key: usize) -> f64 {
    calibration["fit"]["keys"][key]["value"].as_f64().unwrap()
}

/// A table of the three frames of `a.frt` on a chip with these settings.
pub fn write_table(bench: &Bench, hidden: &str) {
    let cycles = |frame| number(&bench.stats(&format!("a.frt --frames {frame} {hidden}"))["cycles"]);
    let rows: String = (0..3).map(|frame| format!("../a.frt,{frame},{}\n", cycles(frame))).collect();
    bench.write("tables/board.csv", format!("trace,frames,cycles\n{rows}"));
}

#[test]
fn two_hidden_keys_are_recovered_from_the_five_bound_traces() {
    let bench = Bench::new();
    let mut table = String::from("trace,frames,cycles\n");
    for limit in ["fill", "memory", "setup", "texture", "vertex"] {
        let name = format!("bound-{limit}.frt");
        bench.copy(&format!("traces/{name}"), &name);
        let stats = bench.stats(&format!("{name} --set vertex.rate=0.137 --set memory.mhz=213"));
        table += &format!("{name},all,{}\n", stats["cycles"]);
    }
    bench.write("board.csv", table);
    bench.succeed("calibrate board.csv --fit vertex.rate=0.01..4 --fit memory.mhz=20..2000 --out fit");
    let calibration = bench.json("fit/calibration.json");
    assert!((fitted(&calibration, 0) / 0.137 - 1.0).abs() < 0.05, "{calibration:#}");
    assert!((fitted(&calibration, 1) / 213.0 - 1.0).abs() < 0.05, "{calibration:#}");
    let stats = bench.stats("bound-memory.frt --chip fit/chip.toml");
    assert_eq!(stats["cycles"], calibration["rows"][1]["predicted"]);
}

#[test]
fn a_fit_gives_the_same_bytes_on_any_number_of_threads() {
    let bench = Bench::new();
    write_table(&bench, "--set pixel.rate=0.3 --set memory.latency=70");
    let outputs = [1, 3].map(|jobs| {
        let keys = "--fit pixel.rate=0.05..4 --fit memory.bus_bits=32..256";
        let text = bench.succeed(&format!("calibrate tables/board.csv {keys} --jobs {jobs} --out fit"));
        (text, ["chip.toml", "calibration.json", "report.html"].map(|name| bench.read(&format!("fit/{name}"))))
    });
    assert!(outputs[0] == outputs[1]);
    assert!(outputs[0].0.contains("Left out of the fit: mean error"), "{}", outputs[0].0);
}

#[test]
fn rows_bring_their_own_chip_and_keys_however_the_table_is_saved() {
    let bench = Bench::new();
    bench.write("tables/mine.toml", "preset = 'tiler'");
    let own = number(&bench.stats("a.frt --frames 1-2 --chip tiler --set memory.latency=90")["cycles"]);
    let plain = number(&bench.stats("a.frt --frames 0 --chip wide --set memory.latency=5")["cycles"]);
    let text = format!(
        "\u{feff}sep=;\r\nBoard 2;;\r\n\r\n Cycles ;Note;TRACE;frames;chip;set\r\n\
         {own},00;\"a;b\";..\\a.frt;1-2;mine.toml;memory.latency = 90\r\n;;;;;\r\n{};;../a.frt;0\r\n",
        plain * 2
    );
    bench.write("tables/board.csv", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let printed = bench.succeed("calibrate tables/board.csv --chip wide --set memory.latency=5 --out check");
    assert!(printed.contains("2 rows: mean error 25.00%, worst 50.00% (line 7)"), "{printed}");
    assert_eq!(bench.list("check"), ["calibration.json", "report.html"]);
}

#[test]
fn a_bad_row_is_named_with_its_line() {
    let bench = Bench::new();
    for (row, cause) in [
        ("b.frt,0,100", "b.frt: cannot read"),
        ("a.frt,7,100", "a.frt: there is no frame 7"),
        ("a.frt,03-May,100", "`frames`: `03-May` is not a number"),
        ("a.frt,0,fast", "`cycles` must be a count above 0, not `fast`"),
        ("a.frt,0,1,257,925,000", "there are 6 cells for 5 columns"),
        ("a.frt,0,100,tilr", "there is no preset or chip file `tilr`; the nearest preset is `tiler`"),
        ("a.frt,0,100,,memory.latncy=3", "there is no key `memory.latncy`"),
    ] {
        bench.write("t.csv", format!("trace,frames,cycles,chip,set\na.frt,0,100\n\n{row}\n"));
        bench.fail("calibrate t.csv --out out", 1, &format!("t.csv: line 4: {cause}"));
    }
    bench.write("t.csv", "trace,cycles\na.frt,100\n");
    bench.fail("calibrate t.csv --out out", 1, "t.csv: line 1: there is no column `frames`");
}

#[test]
fn bad_ranges_are_refused_and_no_input_is_replaced() {
    let bench = Bench::new();
    bench.write("t.csv", "trace,frames,cycles\na.frt,0,100\n");
    bench.fail("calibrate t.csv --fit memory.latency=9..1 --out out", 2, "must end above its start");
    bench.fail("calibrate t.csv --fit memory.banks=1..7 --out out", 1, "must be a power of two");
    bench.write("out/chip.toml", "preset = 'wide'");
    bench.fail("calibrate t.csv --chip out/chip.toml --fit memory.banks=1..8 --out out", 1, "this is an input");
}
