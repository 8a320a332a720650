// Axes, curves and dots.

const SERIES_COLORS = ["#3b76d6", "#e07b28", "#1f9d72", "#c8403e", "#9c5fc4", "#8a6a4a", "#d45fa4", "#6b7585"];
const PLOT = { width: 580, height: 340, left: 66, right: 16, top: 10, bottom: 44 };

/** From the first mark to the last. @param {string} title @param {number[]} marks @param {Format} label @returns {Axis} */
function markedAxis(title, marks, label) {
  /** @param {number} value */
  const place = (value) => (value - marks[0]) / (lastOf(marks) - marks[0]);
  return { title, place, ticks: marks.map((value) => [place(value), label(value)]) };
}

/** @param {string} title @param {number[]} values @param {Format} format */
function linearAxis(title, values, format) {
  const [least, most] = [smallest(values), largest(values)];
  const marks = niceTicks(least < most * 0.4 || least === most ? 0 : least, most, 5);
  /** @type {Format} */
  const precise = (value) => value.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 6 });
  const areLabelsDistinct = new Set(marks.map(format)).size === marks.length;
  return markedAxis(title, marks, areLabelsDistinct ? format : precise);
}

/** The values of a key, evenly spaced in the order given, and addressed by their position.
 * @param {string} title @param {string[]} labels @returns {Axis} */
function listAxis(title, labels) {
  /** @param {number} at */
  const place = (at) => (at + 0.3) / (labels.length - 0.4);
  const every = Math.ceil(labels.length / 14);
  /** @type {Axis["ticks"]} */
  const ticks = labels.map((label, at) => [place(at), label]);
  return { title, place, ticks: ticks.filter((_, at) => at % every === 0) };
}

/** `marks` is given the functions from values to coordinates.
 * @param {Axis} across @param {Axis} up @param {(x: (value: number) => number, y: (value: number) => number) => Content} marks */
function plot(across, up, marks) {
  const { width, height, left, right, top, bottom } = PLOT;
  /** @param {number} place */
  const x = (place) => left + place * (width - left - right);
  /** @param {number} place */
  const y = (place) => height - bottom - place * (height - top - bottom);
  return svg("svg", { viewBox: `0 0 ${width} ${height}` },
    up.ticks.map(([place, label]) => [
      svg("path", { d: `M${x(0)} ${y(place)}H${x(1)}`, stroke: "var(--line)" }),
      svg("text", { x: left - 7, y: y(place) + 4, "text-anchor": "end", class: "soft" }, label),
    ]),
    across.ticks.map(([place, label]) => [
      svg("path", { d: `M${x(place)} ${y(0)}v4`, stroke: "var(--soft)" }),
      svg("text", { x: x(place), y: y(0) + 17, "text-anchor": "middle", class: "soft" }, label),
    ]),
    svg("text", { x: x(0.5), y: height - 6, "text-anchor": "middle" }, across.title),
    svg("text", { transform: `translate(12 ${y(0.5)}) rotate(-90)`, "text-anchor": "middle" }, up.title),
    marks((value) => x(across.place(value)), (value) => y(up.place(value))));
}

/** @param {Point[]} points @param {string} color */
const line = (points, color) =>
  svg("polyline", { points: points.join(" "), fill: "none", stroke: color, "stroke-width": 2, "stroke-linejoin": "round" });
/** @param {Point} point @param {string} color @param {string} tipText */
const dot = ([cx, cy], color, tipText) => svg("circle", { cx, cy, r: 4, fill: color, stroke: "var(--card)", tip: tipText });
