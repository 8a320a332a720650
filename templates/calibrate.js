// Lays out the report of a calibration.

const CHIPS = [...new Set(DATA.rows.map((row) => row.chip))];
const BEFORE_COLOR = "#a8b0bd";

/** @param {Row} row @param {Prediction} field */
const errorOf = (row, field) => known(row[field]) / row.measured - 1;
/** @param {string} chip */
const colorOf = (chip) => SERIES_COLORS[CHIPS.indexOf(chip) % SERIES_COLORS.length];
/** @param {Row} row @param {Prediction} field */
const describe = (row, field) => [
  `line ${row.line}: ${row.trace}, frames ${row.frames}`,
  `${row.chip} ${row.set}`,
  `measured ${grouped(row.measured)}`,
  `${field.replace("_", " ")} ${grouped(known(row[field]))} (${signedPercent(errorOf(row, field), 2)})`,
].join("\n");

/** Equal ratios are equal distances, since the fit is on relative error.
 * @param {string} title @param {number[]} values @returns {Axis & { least: number, most: number }} */
function logAxis(title, values) {
  const [least, most] = [smallest(values) / 1.15, largest(values) * 1.15];
  /** @param {number} value */
  const place = (value) => Math.log(value / least) / Math.log(most / least);
  const factors = most / least > 300 ? [1] : [1, 2, 5];
  const decades = Array.from({ length: 19 }, (_, power) => factors.map((factor) => factor * 10 ** power)).flat();
  const marks = (most / least > 6 ? decades : niceTicks(least, most, 6)).filter((value) => value >= least && value <= most);
  return { title, place, least, most, ticks: marks.map((value) => [place(value), short(value)]) };
}

/** @param {number[]} errors */
function errorAxis(errors) {
  const marks = niceTicks(Math.min(smallest(errors), -0.005), Math.max(largest(errors), 0.005), 6);
  const digits = marks[1] - marks[0] < 0.0099 ? 1 : 0;
  return markedAxis("error", marks, (value) => signedPercent(value, digits));
}

/** @param {Point} from @param {Point} to */
const guide = (from, to) => svg("path", { d: `M${from}L${to}`, stroke: "var(--soft)", "stroke-dasharray": "5 4" });
/** @param {Point} point @param {string} color @param {string} tipText */
const ring = ([cx, cy], color, tipText) => svg("circle", { cx, cy, r: 5.5, fill: "transparent", stroke: color, tip: tipText });
/** @type {LegendItem[]} */
const CHIP_COLORS = CHIPS.map((chip) => [chip, colorOf(chip)]);

function agreement() {
  const values = DATA.rows.flatMap((row) => [row.measured, row.predicted, row.before ?? row.measured]);
  const across = logAxis("measured cycles", values);
  const chart = plot(across, logAxis("predicted cycles", values), (x, y) => [
    guide([x(across.least), y(across.least)], [x(across.most), y(across.most)]),
    DATA.fit && DATA.rows.map((row) => dot([x(row.measured), y(known(row.before))], BEFORE_COLOR, describe(row, "before"))),
    DATA.rows.map((row) => dot([x(row.measured), y(row.predicted)], colorOf(row.chip), describe(row, "predicted"))),
  ]);
  return [fill(chart, { id: "agreement" }), legend(DATA.fit ? [...CHIP_COLORS, ["before the fit", BEFORE_COLOR]] : CHIP_COLORS)];
}

function residuals() {
  /** @type {Prediction[]} */
  const fields = DATA.fit?.left_out ? ["left_out", "predicted"] : ["predicted"];
  const across = logAxis("measured cycles", DATA.rows.map((row) => row.measured));
  const up = errorAxis(fields.flatMap((field) => DATA.rows.map((row) => errorOf(row, field))));
  const chart = plot(across, up, (x, y) => [
    guide([x(across.least), y(0)], [x(across.most), y(0)]),
    fields.map((field) => DATA.rows.map((row) =>
      (field === "predicted" ? dot : ring)([x(row.measured), y(errorOf(row, field))], colorOf(row.chip), describe(row, field)))),
  ]);
  return [fill(chart, { id: "residuals" }), legend(CHIP_COLORS)];
}

function summary() {
  const { error, fit } = DATA;
  const worst = known(DATA.rows.find((row) => row.line === error.worst_line));
  return [
    html("p", { class: "verdict" }, fit ? "The fitted chip is off by " : "The chip is off by ", html("b", {}, percent(error.mean, 2)),
      " on average, and by ", html("b", {}, percent(error.worst, 2)), ` at worst, on ${worst.trace} (line ${worst.line}).`),
    figures([
      fit && [percent(fit.before.mean, 2), "mean before the fit"],
      fit?.left_out && [percent(fit.left_out.mean, 2), "mean on rows left out"],
      fit?.left_out && [percent(fit.left_out.worst, 2), "worst on rows left out"],
      [grouped(DATA.rows.length), "rows"],
      [grouped(DATA.runs), "runs"],
    ]),
  ];
}

/** @param {Fit} fit */
function keyTable(fit) {
  /** @type {Column<FittedKey>[]} */
  const columns = [
    { title: "key", value: (key) => key.key, isText: true },
    { title: "range", value: (key) => key.low, cell: (key) => `${key.low}..${key.high}` },
    { title: "start", value: (key) => key.start },
    { title: "fitted", value: (key) => key.value, cell: (key) => html("b", {}, key.value) },
  ];
  return sortableTable(columns, fit.keys, columns[0], false);
}

function rowTable() {
  /** @type {(name: "trace" | "frames" | "chip" | "set") => Column<Row>} */
  const words = (name) => ({ title: name, value: (row) => row[name], isText: true });
  /** @type {(name: "line" | "measured" | "predicted") => Column<Row>} */
  const count = (name) => ({ title: name, value: (row) => row[name], cell: (row) => grouped(row[name]) });
  /** @type {(title: string, field: Prediction) => Column<Row>} */
  const error = (title, field) => ({ title, value: (row) => Math.abs(errorOf(row, field)), cell: (row) => signedPercent(errorOf(row, field), 2) });
  const sortedBy = error("error", "predicted");
  const columns = [
    count("line"), words("trace"), words("frames"), words("chip"), DATA.rows.some((row) => row.set) && words("set"),
    count("measured"), count("predicted"), sortedBy,
    DATA.fit && error("before", "before"), DATA.fit?.left_out && error("left out", "left_out"),
  ];
  return sortableTable(columns.flatMap((column) => column || []), DATA.rows, sortedBy, true);
}

const ringNote = DATA.fit?.left_out ? " A ring is the same row when it is left out of the fit." : "";
show(
  card("", "", "", summary()),
  DATA.fit && DATA.fit.findings.length > 0 && card("warning", "What the table leaves open", "", DATA.fit.findings.map((finding) => html("div", {}, finding))),
  card("half", "Predicted against measured", "A row on the dashed line is predicted exactly.", agreement()),
  card("half", "Errors", `Above 0, the model is too slow.${ringNote}`, residuals()),
  DATA.fit && card("", "Fitted keys", "chip.toml has the chip with these values.", keyTable(DATA.fit)),
  card("", "Every row", "Click a title to sort. calibration.json has the same.", rowTable()),
);
