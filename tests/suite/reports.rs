//! The HTML reports. The test in a browser needs Chromium: `cargo test -- --ignored in_chromium`.

use std::process::Command;

use serde_json::Value;

use crate::bench::{Bench, THREE_FRAMES, number};

fn data_of(page: &str) -> Value {
    page.lines().find_map(|line| line.strip_prefix("const DATA = ")?.strip_suffix(';')).unwrap().parse().unwrap()
}

#[test]
fn each_cycle_is_charged_to_one_draw_and_overdraw_counts_layers() {
    let bench = Bench::new();
    for mode in ["immediate", "tiled"] {
        let stats = bench.stats(&format!("a.frt --frames 2 --report --set raster.mode={mode}"));
        let detail = &data_of(&bench.read("stats/report.html"))["details"][0];
        let draws = detail["draws"]["rows"].as_array().unwrap();
        let charged: u64 = draws.iter().map(|draw| number(&draw["cycles"])).sum();
        assert_eq!(charged + number(&detail["draws"]["tail"]), stats["cycles"]);
        let work: Vec<_> = draws.iter().map(|draw| (number(&draw["primitives"]), number(&draw["pixels"]))).collect();
        assert_eq!(work, [(2, 64 * 48); 2], "{mode}");
        assert_eq!(detail["heat"]["mean"], 2.0);
        let tiles =
            detail["heat"]["tiles"]["cycles"].as_array().unwrap().iter().flat_map(|row| row.as_array().unwrap());
        // Two layers of 64 quads in each of 12 tiles, at a quad a cycle.
        assert_eq!(tiles.filter(|cycles| number(cycles) >= 128).count(), 12, "{mode}");
    }
}

#[cfg(unix)]
#[test]
fn names_stay_text() {
    let bench = Bench::new();
    bench.write("<script>.frt", THREE_FRAMES);
    bench.write("=1+1.frt", THREE_FRAMES);
    bench.succeed("run <script>.frt --report --out run");
    bench.succeed("sweep <script>.frt =1+1.frt --vary fifo.depth=2 --out sweep");
    for page in ["run/report.html", "sweep/report.html"].map(|name| bench.read(name)) {
        assert_eq!(page.matches("<script").count(), 1);
        assert!(!page.contains("https:") && !page.contains("src=\"http"));
    }
    assert!(bench.read("sweep/sweep.csv").contains("\n'=1+1.frt,2,"));
}

/// Works every control and tooltip, then says so on the console.
const EXERCISE: &str = r#"<script>setTimeout(() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const hover = () => all("*").filter((node) => node.onmousemove).forEach((node) =>
    [0, 1e4].forEach((at) => node.onmousemove({ clientX: at, clientY: at })));
  hover();
  all("th").forEach((title) => title.click());
  all("select").forEach((select) => [...select.options].reverse().forEach((option) => {
    option.selected = true;
    select.dispatchEvent(new Event("change"));
  }));
  all("button").reverse().forEach((button) => (button.click(), hover()));
  console.log("exercised");
}, 500)</script>"#;

/// The page as drawn after `script`, with no scripts, after checking that the console has nothing else to say.
fn run_in_chromium(bench: &Bench, page: &str, script: &str) -> String {
    bench.write("exercised.html", bench.read(page).replace("</body>", &format!("{script}</body>")));
    let output = Command::new("chromium")
        .args(["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--no-first-run"])
        .args([
            "--window-size=1300,900",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--enable-logging=stderr",
            "--virtual-time-budget=5000",
        ])
        .arg(format!("--user-data-dir={}", bench.path("profile").display()))
        .args(["--dump-dom", &format!("file://{}", bench.path("exercised.html").display())])
        .output()
        .expect("chromium is installed");
    let log = String::from_utf8_lossy(&output.stderr);
    let console: Vec<_> = log.lines().filter(|line| line.contains(":CONSOLE")).collect();
    assert!(matches!(console[..], [only] if only.contains("\"exercised\"")), "{page}: {log}");
    let drawn = String::from_utf8_lossy(&output.stdout).split("<script>").next().unwrap().to_owned();
    let mut words = drawn.split(|letter: char| !letter.is_alphanumeric());
    assert!(!words.any(|word| word == "NaN" || word == "undefined"), "{drawn}");
    drawn
}

#[test]
#[ignore = "needs Chromium"]
fn the_reports_work_in_chromium() {
    let bench = Bench::new();
    bench.write("<script>.frt", THREE_FRAMES);
    bench.succeed("run <script>.frt --report --out immediate");
    bench.succeed("run <script>.frt --report --out tiled --set raster.mode=tiled --frames 1");
    bench.succeed("run <script>.frt --report --out pipes --chip deferred --set pixel.pipes=4");
    bench.succeed("sweep <script>.frt --vary fifo.depth=4 --out one");
    let keys = "--vary fifo.depth=1,4 --vary raster.tile=8,16 --vary precision.color_bits=16,32";
    bench.succeed(&format!("sweep <script>.frt a.frt {keys} --out many"));
    bench.succeed("run <script>.frt --report --out window --frames 2 --cycles 100-2000");
    bench.succeed("explain <script>.frt --frames 2 --out explain");
    bench.succeed("size-fifos <script>.frt --frames 2 --out sizing");
    let run_figures = ["pipeline", "timeline", "overdraw", "tiles"];
    for (folder, figures) in [
        ("immediate", &run_figures[..]),
        ("tiled", &run_figures),
        ("pipes", &run_figures),
        ("window", &["window"]),
        ("explain", &["storage_bits", "energy_joules"]),
        ("sizing", &["designs"]),
        ("one", &["curves", "pareto"]),
        ("many", &["curves", "heat", "pareto"]),
    ] {
        let drawn = run_in_chromium(&bench, &format!("{folder}/report.html"), EXERCISE);
        assert!(drawn.contains("&lt;script&gt;.frt"), "{folder}");
        assert!(figures.iter().all(|figure| drawn.contains(&format!("id=\"{figure}\""))), "{folder}");
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_report_of_a_calibration_works_in_chromium() {
    let bench = Bench::new();
    crate::calibration::write_table(&bench, "--set pixel.rate=0.3");
    for fit in ["", " --fit pixel.rate=0.1..1 --fit clip.latency=0..9"] {
        bench.succeed(&format!("calibrate tables/board.csv --out fit{fit}"));
        let drawn = run_in_chromium(&bench, "fit/report.html", EXERCISE);
        assert!(drawn.contains("id=\"agreement\"") && drawn.contains("id=\"residuals\""), "{fit}");
    }
}

/// Counts the tables that are wider than their box.
const OVERFLOWS: &str = r#"<script>setTimeout(() => {
  const cut = [...document.querySelectorAll(".scroll")].filter((box) => box.scrollWidth > box.clientWidth);
  document.querySelector("h1").textContent = `${cut.length} cut off`;
  console.log("exercised");
}, 500)</script>"#;

#[test]
#[ignore = "needs Chromium"]
fn the_tables_of_explain_fit_a_desktop_in_chromium() {
    let bench = Bench::new();
    bench.succeed("explain a.frt --frames 1");
    assert!(run_in_chromium(&bench, "out/report.html", OVERFLOWS).contains("<h1>0 cut off</h1>"));
}

/// Clicks a pixel that only the first draw covers, one of both, and the second draw's row. Then it zooms.
const CLICKS: &str = r##"<script>setTimeout(() => {
  const one = (selector) => document.querySelector(selector);
  const press = (text) => [...document.querySelectorAll("button")].find((button) => button.textContent.startsWith(text)).click();
  const box = one("#picture").getBoundingClientRect();
  const pixels = [0.25, 0.75].map((across) => {
    one("#picture").dispatchEvent(new MouseEvent("click", { clientX: box.left + box.width * across, clientY: box.top + 9 }));
    return [...document.querySelectorAll("#pixel button")].map((button) => button.textContent);
  });
  [...document.querySelectorAll("#draws tbody tr")].find((row) => row.firstChild.textContent === "NUMBER").click();
  const marked = one("#picture canvas").getContext("2d").getImageData(0, 0, 64, 64).data.filter((alpha, at) => at % 4 === 3 && alpha).length;
  const ranges = ["Show cycles", "All", "Zoom in"].map((text) => (press(text), one("#timeline .range").textContent));
  one("h1").textContent = `@${JSON.stringify({ pixels, marked, ranges, facts: one("#draw").textContent })}@`.replaceAll(/(?<=\d),(?=\d)/g, "");
  console.log("exercised");
}, 500)</script>"##;

#[test]
#[ignore = "needs Chromium"]
fn clicks_and_zooms_in_chromium_show_what_stats_json_has() {
    let bench = Bench::new();
    let square = |left| format!("begin quads position:2\n{left} -1\n1 -1\n1 1\n{left} 1\nend\n");
    bench.write("two.frt", format!("fillrate 1\nwindow 64x64\nclear\n{}{}swap\n", square(-1), square(0)));
    for chip in ["default", "tiler", "parallel"] {
        let stats = bench.stats(&format!("two.frt --report --draws --chip {chip}"));
        let (draws, cycles) = (stats["frames"][0]["draws"].as_array().unwrap(), number(&stats["cycles"]));
        let script = CLICKS.replace("NUMBER", &draws[2]["number"].to_string());
        let page = run_in_chromium(&bench, "stats/report.html", &script);
        let shown: Value = page.split("<h1>@").nth(1).unwrap().split('@').next().unwrap().parse().unwrap();

        let name = |draw: &Value| format!("{} at command {}: wrote", draw["kind"].as_str().unwrap(), draw["number"]);
        let names: Vec<_> = draws.iter().map(name).collect();
        assert_eq!(shown["pixels"], serde_json::json!([names[..2], names]), "{chip}");
        assert_eq!((number(&shown["marked"]), number(&draws[2]["pixels"])), (32 * 64, 32 * 64));
        assert!(shown["facts"].as_str().unwrap().contains(&format!("{}cycles", draws[2]["cycles"])), "{shown}");
        assert_eq!(shown["ranges"][0], format!("cycles {} to {}", draws[2]["first_cycle"], draws[2]["last_cycle"]));
        assert_eq!(shown["ranges"][1], format!("cycles 0 to {}", cycles - 1));
        assert!(
            shown["ranges"][2].as_str().unwrap().starts_with(&format!("cycles {} to", (cycles + 2) / 4)),
            "{shown}"
        );
    }
}
