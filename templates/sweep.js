// Lays out the report of a sweep.

/** @type {Metric[]} */
const PLAIN_METRICS = [
  { name: "cycles", title: "cycles", format: short, exact: grouped },
  { name: "frames_per_second", title: "frames/s", format: short, isGain: true },
  { name: "traffic_bytes", title: "memory traffic", format: (count) => `${short(count)}B`.replace("BB", "GB"), exact: bytes },
  { name: "storage_bits", title: "on-chip bits", format: short, exact: grouped },
  { name: "energy_joules", title: "energy", format: joules },
  { name: "psnr_db", title: "PSNR (dB)", format: (decibels) => decibels.toFixed(1), isGain: true },
];
/** @type {Metric[]} */
const HIT_RATES = DATA.caches.map((name) => ({ name, title: `${name.replace("_", " ")} hits`, format: (rate) => percent(rate, 1), isGain: true }));
const METRICS = [...PLAIN_METRICS, ...HIT_RATES].filter((metric) => DATA.rows.some((row) => row[metric.name] != null));

/** @param {string} name */
const metricNamed = (name) => known(PLAIN_METRICS.find((metric) => metric.name === name));
const COSTS = DATA.costs.map((cost) => metricNamed({ cycles: "cycles", bits: "storage_bits", energy: "energy_joules" }[cost]));

/** What the controls have chosen. `across` and `series` are keys, and each other key is held at one of its values. */
const view = { trace: 0, metric: 0, across: 0, series: 1, held: DATA.keys.map(() => 0) };

/** Of a row that has it. @param {Metric} metric @param {Row} row */
const measured = (metric, row) => known(row[metric.name]);
/** @param {Metric} metric @param {Row} row */
const exactly = (metric, row) => (row[metric.name] == null ? "–" : (metric.exact ?? metric.format)(measured(metric, row)));
/** @param {Row} row */
const settingsOf = (row) => DATA.keys.map((key, which) => `${key.name}=${key.values[row.at[which]]}`);
/** @param {Row} row */
const describe = (row) => [...settingsOf(row), `limited by ${row.limit}`, ...METRICS.map((metric) => `${metric.title}: ${exactly(metric, row)}`)].join("\n");

/** @param {string} label @param {string[]} options @param {number} chosen @param {(at: number) => void} choose */
function choice(label, options, chosen, choose) {
  const select = document.createElement("select");
  append(select, options.map((option, at) => html("option", at === chosen ? { selected: "" } : {}, option)));
  select.onchange = () => {
    choose(select.selectedIndex);
    showSweep();
  };
  return options.length > 1 && html("label", {}, `${label} `, select);
}

function controls() {
  const names = DATA.keys.map((key) => key.name);
  /** @type {(role: "across" | "series", other: "across" | "series") => (key: number) => void} */
  const swapIn = (role, other) => (key) => {
    if (view[other] === key) view[other] = view[role];
    view[role] = key;
  };
  return html("div", { class: "controls", style: "margin-top:14px" },
    choice("Trace", DATA.traces, view.trace, (at) => (view.trace = at)),
    choice("Show", METRICS.map((metric) => metric.title), view.metric, (at) => (view.metric = at)),
    choice("against", names, view.across, swapIn("across", "series")),
    choice("for each", names, view.series, swapIn("series", "across")),
    DATA.keys.map((key, which) => which !== view.across && which !== view.series &&
      choice(`at ${key.name}`, key.values, view.held[which], (at) => (view.held[which] = at))));
}

/** @param {Row[]} rows @param {Metric} metric @param {Key} key @param {Key} [other] */
function curves(rows, metric, key, other) {
  const series = (other?.values ?? [""]).map((value, at) => ({
    name: other ? `${other.name}=${value}` : "",
    color: SERIES_COLORS[at % SERIES_COLORS.length],
    rows: rows.filter((row) => !other || row.at[view.series] === at),
  }));
  const up = linearAxis(metric.title, rows.map((row) => measured(metric, row)), metric.format);
  const chart = plot(listAxis(key.name, key.values), up, (x, y) => series.map(({ rows, color }) => {
    /** @type {(row: Row) => Point} */
    const point = (row) => [x(row.at[view.across]), y(measured(metric, row))];
    return [line(rows.map(point), color), rows.map((row) => dot(point(row), color, describe(row)))];
  }));
  return [fill(chart, { id: "curves" }), other && legend(series.map(({ name, color }) => [name, color]))];
}

/** @param {Row[]} rows @param {Metric} metric @param {Key} key @param {Key} other */
function heatMap(rows, metric, key, other) {
  const values = rows.map((row) => measured(metric, row));
  const [best, worst] = metric.isGain ? [largest(values), smallest(values)] : [smallest(values), largest(values)];
  // Differences of a percent or two should not look dramatic.
  const spread = Math.max(Math.abs(worst - best), best * 0.1) || 1;
  const byPlace = new Map(rows.map((row) => [`${row.at[view.across]} ${row.at[view.series]}`, row]));
  /** @param {Row | undefined} row */
  const cell = (row) => {
    if (!row) return html("td", {}, "–");
    const value = measured(metric, row);
    const share = Math.abs(value - best) / spread;
    const style = `background:${rgb(shade(WARM, share))};color:${inkOnWarm(share)}`;
    const beside = value === best ? "best" : best !== 0 && signedPercent(value / best - 1, 1);
    const labels = [metric.format(value), html("small", {}, beside), html("small", {}, row.limit)];
    return html("td", { style, tip: describe(row) }, key.values.length <= 12 && labels);
  };
  const table = html("table", { class: "grid", id: "heat" },
    html("tr", {}, html("th", { style: `width:${largest(other.values.map((value) => value.length)) + 2}ch` }), key.values.map((value) => html("th", {}, value))),
    other.values.map((value, down) => html("tr", {}, html("th", {}, value), key.values.map((_, across) => cell(byPlace.get(`${across} ${down}`))))));
  return [html("div", { class: "scroll" }, table), scale(WARM, metric.format(best), metric.format(metric.isGain ? best - spread : best + spread))];
}

/** @param {Row[]} rows */
function pareto(rows) {
  const [up, across] = [COSTS[0], COSTS[1] ?? metricNamed("storage_bits")];
  /** @param {Metric} cost */
  const axis = (cost) => linearAxis(cost.title, rows.map((row) => measured(cost, row)), cost.format);
  const front = rows.filter((row) => row.pareto).sort((a, b) => measured(across, a) - measured(across, b));
  const chart = plot(axis(across), axis(up), (x, y) => {
    /** @type {(row: Row) => Point} */
    const point = (row) => [x(measured(across, row)), y(measured(up, row))];
    // A front over three costs is no staircase in two of them.
    /** @type {Point[]} */
    const steps = COSTS.length > 2 ? [] : front.flatMap((row, at) => (at ? [[point(row)[0], point(front[at - 1])[1]], point(row)] : [point(row)]));
    return [
      rows.filter((row) => !row.pareto).map((row) => dot(point(row), "#a8b0bd", describe(row))),
      line(steps, "var(--accent)"),
      front.map((row) => dot(point(row), "var(--accent)", describe(row))),
    ];
  });
  return [fill(chart, { id: "pareto" }), legend([["on the front", "var(--accent)"], ["behind it", "#a8b0bd"]])];
}

/** @param {Row[]} rows @param {Metric[]} metrics @param {number} sortedBy */
function pointTable(rows, metrics, sortedBy) {
  /** @type {Column<Row>[]} */
  const columns = metrics.map((metric) => ({ title: metric.title, value: (row) => row[metric.name] ?? Infinity, cell: (row) => exactly(metric, row) }));
  /** @type {Column<Row>[]} */
  const keys = DATA.keys.map((key, which) => ({ title: key.name, value: (row) => row.at[which], cell: (row) => key.values[row.at[which]] }));
  /** @type {Column<Row>} */
  const limit = { title: "limited by", value: (row) => row.limit, cell: (row) => limitTag(row.limit), isText: true };
  return sortableTable([...keys, ...columns, limit], rows, columns[sortedBy], false);
}

/** @param {Row[]} rows */
function summary(rows) {
  /** By frame rate rather than cycles, since the clock may be varied. @param {Row} row */
  const speed = (row) => row.frames_per_second;
  const bySpeed = [...rows].sort((a, b) => speed(b) - speed(a) || a.storage_bits - b.storage_bits);
  const [fastest, slowest] = [bySpeed[0], lastOf(bySpeed)];
  const [leanest] = bySpeed.filter((row) => speed(row) >= speed(fastest) * 0.99).sort((a, b) => a.storage_bits - b.storage_bits);
  const lean = [" Within 1% of it, ", html("b", {}, settingsOf(leanest).join(", ")), " needs the least storage."];
  return [
    html("p", { class: "verdict" }, "Fastest: ", html("b", {}, settingsOf(fastest).join(", ")), ".", leanest !== fastest && lean),
    figures([
      [grouped(fastest.cycles), "cycles at the fastest"],
      [short(fastest.frames_per_second), "frames/s"],
      [`${(speed(fastest) / speed(slowest)).toFixed(2)}×`, "from fastest to slowest"],
      [grouped(rows.length), "points"],
    ]),
  ];
}

function showSweep() {
  const metric = METRICS[view.metric];
  const rows = DATA.rows.filter((row) => row.trace === view.trace);
  /** @param {Row} row */
  const isInSlice = (row) => row.at.every((at, which) => which === view.across || which === view.series || at === view.held[which]);
  const slice = rows.filter((row) => isInSlice(row) && row[metric.name] != null);
  const [key, other] = [DATA.keys[view.across], DATA.keys.at(view.series)];
  const sameNote = metric?.name === "psnr_db" ? " Points that draw the reference picture exactly have no PSNR." : "";
  const problems = DATA.problems.map((problem) => html("div", {}, problem));
  show(
    problems.length > 0 && card("warning", "Problems", "", html("div", { class: "scroll" }, problems)),
    card("", "", "", rows.length > 0 ? summary(rows) : "No point of this trace has a result.", controls()),
    slice.length > 0 && [
      card("half", "Curves", `Shows ${metric.title} against ${key.name}.${sameNote}`, curves(slice, metric, key, other)),
      other && card("half", "Heat map", `The same, and the limit, with ${key.name} across and ${other.name} down.`, heatMap(slice, metric, key, other)),
    ],
    rows.length > 0 && [
      card("half", "Pareto front", `No other point beats one on the front in ${COSTS.map((cost) => cost.title).join(" and ")} at once.`, pareto(rows)),
      card(other ? "half" : "", "Points on the front", `By ${lastOf(COSTS).title}.`, pointTable(rows.filter((row) => row.pareto), COSTS, COSTS.length - 1)),
      card("", "Every point", "Click a title to sort. sweep.csv has these columns and more.", pointTable(rows, METRICS, 0)),
    ],
  );
}

showSweep();
