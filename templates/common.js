// What all reports share: elements, numbers, colours and tables. Text only ever becomes text nodes.

/** For a value that is known to be there. @template T @param {T | null | undefined} value @returns {T} */
function known(value) {
  if (value == null) throw new Error("the report lacks a value that it needs");
  return value;
}
/** @template T @param {T[]} items */
const lastOf = (items) => items[items.length - 1];

/** @param {Element} node @param {Content} content */
function append(node, content) {
  if (Array.isArray(content)) content.forEach((child) => append(node, child));
  else if (typeof content === "number") node.append(String(content));
  else if (content) node.append(content);
}
/** @template {HTMLElement | SVGElement} T @param {T} node @param {Attributes} attributes @param {Content[]} [children] */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "tip") withTip(node, () => String(value));
    else if (name.startsWith("on")) Object.assign(node, { [name]: value });
    else node.setAttribute(name, String(value));
  }
  append(node, children);
  return node;
}
/** @param {string} tag @param {Attributes} [attributes] @param {...Content} children */
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
/** @param {string} tag @param {Attributes} [attributes] @param {...Content} children */
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
/** @param {string} size @param {string} title @param {string} note @param {...Content} children */
const card = (size, title, note, ...children) =>
  html("section", { class: size }, title && html("h2", {}, title), note && html("p", { class: "note" }, note), children);
/** @param {Element} node @param {Content} children */
function replace(node, children) {
  node.replaceChildren();
  append(node, children);
}
/** @param {...Content} cards */
const show = (...cards) => replace(known(document.querySelector("main")), cards);
/** @param {HTMLCanvasElement} canvas */
const penOf = (canvas) => known(canvas.getContext("2d"));

const tip = document.body.appendChild(html("div", { id: "tip", hidden: "" }));

/** So that a share of a length, rounded down, is still inside it. */
const ALMOST_ONE = 0.99999;

/** The pointer's place in the node, from 0 to 1 each way.
 * @param {Element} node @param {MouseEvent} event @returns {[number, number]} */
function placeIn(node, event) {
  const box = node.getBoundingClientRect();
  return [clamp((event.clientX - box.left) / box.width, 0, ALMOST_ONE), clamp((event.clientY - box.top) / box.height, 0, ALMOST_ONE)];
}

/** `text` is given the pointer's place.
 * @template {HTMLElement | SVGElement} T @param {T} node @param {(across: number, down: number) => string} text */
function withTip(node, text) {
  node.onmousemove = (event) => {
    tip.textContent = text(...placeIn(node, event));
    tip.hidden = false;
    tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
  };
  node.onmouseleave = () => (tip.hidden = true);
  return node;
}

/** @param {number} value @param {number} least @param {number} most */
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
/** @param {number[]} numbers */
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
/** @param {number[]} numbers */
const largest = (numbers) => numbers.reduce((most, number) => Math.max(most, number), -Infinity);
/** @param {number[]} numbers */
const smallest = (numbers) => -largest(numbers.map((number) => -number));
/** @param {number} number */
const grouped = (number) => Math.round(number).toLocaleString("en-US");
/** @param {number} number */
const short = (number) => number.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 });
/** @param {number} share @param {number} [digits] */
const percent = (share, digits = 0) => `${(share * 100).toFixed(digits)}%`;
/** A change that rounds to nothing has no sign. @param {number} share @param {number} digits */
function signedPercent(share, digits) {
  const size = percent(Math.abs(share), digits);
  return size === percent(0, digits) ? size : `${share > 0 ? "+" : "-"}${size}`;
}
/** @param {number} count */
function bytes(count) {
  const power = Math.min(Math.floor(Math.log2(Math.max(count, 1)) / 10), 3);
  return `${Number((count / 1024 ** power).toPrecision(3))} ${["B", "KiB", "MiB", "GiB"][power]}`;
}

const WARM = [[255, 247, 226], [253, 212, 140], [246, 150, 72], [214, 72, 38], [140, 22, 34]];
const GLOW = [[10, 8, 28], [72, 20, 110], [170, 46, 102], [240, 112, 48], [250, 200, 70], [252, 253, 200]];

/** @param {number[][]} stops @param {number} share */
function shade(stops, share) {
  const place = clamp(share, 0, 1) * (stops.length - 1);
  const below = Math.min(Math.floor(place), stops.length - 2);
  return stops[below].map((from, channel) => Math.round(from + (stops[below + 1][channel] - from) * (place - below)));
}
/** @param {number[]} channels */
const rgb = (channels) => `rgb(${channels})`;
/** @param {number} share */
const inkOnWarm = (share) => (share > 0.6 ? "#fff" : "#1b2230");

/** @param {number[][]} stops @param {string} least @param {string} most */
const scale = (stops, least, most) =>
  html("div", { class: "scale" }, least, html("div", { style: `background:linear-gradient(90deg,${stops.map(rgb)})` }), most);
/** @param {LegendItem[]} items */
const legend = (items) =>
  html("div", { class: "legend" }, items.map(([name, color]) => html("span", {}, color && html("i", { style: `background:${color}` }), name)));
/** @param {(Figure | false | null | undefined)[]} items */
const figures = (items) =>
  html("div", { class: "figures" }, items.map((item) => item && html("div", {}, html("b", {}, item[0]), html("span", {}, item[1]))));

/** @param {number} energy */
function joules(energy) {
  const power = [0, 1, 2].find((power) => energy * 1000 ** power >= 0.9995) ?? 3;
  return `${Number((energy * 1000 ** power).toPrecision(3))} ${["J", "mJ", "µJ", "nJ"][power]}`;
}

/** @type {Partial<Record<string, string>>} */
const LIMIT_COLORS = {
  fill: "#7a5c3e", texture: "#b5701a", fragment: "#b5701a", memory: "#3b76d6", latency: "#2a8fa8", sync: "#9c4fb0",
  vertex: "#c8401e", setup: "#b83a72", memory_rows: "#2c55a8", memory_turnaround: "#5b5fc7", clear: "#44505f",
};
/** @param {string | null | undefined} name */
const limitColor = (name) => LIMIT_COLORS[name ?? ""] ?? "#667085";
/** @param {string} name */
const limitTag = (name) => html("span", { class: "tag", style: `background:${limitColor(name)}` }, name);

/** An open bar has no track behind it. @param {BarPart[]} parts @param {boolean} [isOpen] */
const bar = (parts, isOpen) =>
  html("div", { class: isOpen ? "bar open" : "bar" }, parts.map(([share, color, attributes, label]) =>
    html("div", { style: `width:${share * 100}%;background:${color}`, ...attributes }, label)));
/** @param {BarRow[]} rows */
const bars = (rows) =>
  html("div", { class: "bars" }, rows.map(([name, middle, value]) => [html("div", {}, name), middle, html("div", {}, value)]));

const MOST_TABLE_ROWS = 2000;

/** A click on a title sorts, and one on a row calls `choose`.
 * @template Row @param {Column<Row>[]} columns @param {Row[]} rows @param {Column<Row>} sortedBy @param {boolean} isDescending
 * @param {(row: Row) => void} [choose] */
function sortableTable(columns, rows, sortedBy, isDescending, choose) {
  const box = html("div", { class: "scroll" });
  /** @param {Column<Row>} column */
  const align = (column) => (column.isText ? { class: "text" } : {});
  /** @param {Column<Row>} column */
  function sortBy(column) {
    isDescending = column === sortedBy ? !isDescending : !column.isText;
    sortedBy = column;
    draw();
  }
  /** @param {Row} first @param {Row} second */
  function order(first, second) {
    const [a, b] = [sortedBy.value(first), sortedBy.value(second)];
    if (a === b) return 0;
    return (a < b ? -1 : 1) * (isDescending ? -1 : 1);
  }
  /** @param {Column<Row>} column */
  function title(column) {
    const direction = isDescending ? "descending" : "ascending";
    return html("th", { ...align(column), "aria-sort": column === sortedBy ? direction : "none", onclick: () => sortBy(column) }, column.title);
  }
  /** @param {Row} row */
  function tableRow(row) {
    const cells = columns.map((column) => html("td", align(column), (column.cell ?? column.value)(row)));
    if (!choose) return html("tr", {}, cells);
    return html("tr", { tabindex: 0, onclick: () => choose(row), onkeydown: (event) => void (event.key === "Enter" && choose(row)) }, cells);
  }
  function draw() {
    const shown = [...rows].sort(order).slice(0, MOST_TABLE_ROWS);
    replace(box, [
      shown.length < rows.length && html("p", { class: "note" }, `These are the first ${grouped(shown.length)} of ${grouped(rows.length)} rows.`),
      html("table", {}, html("thead", {}, html("tr", {}, columns.map(title))), html("tbody", {}, shown.map(tableRow))),
    ]);
  }
  draw();
  return box;
}

/** About `count` round numbers that reach from `least` or below to `most` or above.
 * @param {number} least @param {number} most @param {number} count */
function niceTicks(least, most, count) {
  const rough = (most - least || Math.abs(most) || 1) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const [first, last] = [Math.floor(least / step), Math.ceil(most / step)];
  return Array.from({ length: Math.max(last - first, 1) + 1 }, (_, at) => (first + at) * step);
}
