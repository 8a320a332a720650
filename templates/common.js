// What both reports share: elements, numbers, colours and tables. Text only ever becomes text nodes.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "tip") withTip(node, () => value);
    else if (name.startsWith("on")) node[name] = value;
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child || child === 0) node.append(child);
  return node;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const card = (size, title, note, ...children) =>
  html("section", { class: size }, title && html("h2", {}, title), note && html("p", { class: "note" }, note), children);
const show = (...cards) => document.querySelector("main").replaceChildren(...cards.flat().filter(Boolean));

const tip = document.body.appendChild(html("div", { id: "tip", hidden: "" }));

/** `text` is given the pointer's place in the node, from 0 to 1 each way. */
function withTip(node, text) {
  node.onmousemove = (event) => {
    const box = node.getBoundingClientRect();
    const inside = (offset, length) => Math.min(Math.max(offset / length, 0), 0.99999);
    tip.textContent = text(inside(event.clientX - box.left, box.width), inside(event.clientY - box.top, box.height));
    tip.hidden = false;
    tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
  };
  node.onmouseleave = () => (tip.hidden = true);
  return node;
}

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const largest = (numbers) => numbers.reduce((most, number) => Math.max(most, number), -Infinity);
const smallest = (numbers) => -largest(numbers.map((number) => -number));
const grouped = (number) => Math.round(number).toLocaleString("en-US");
const short = (number) => number.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 });
const percent = (share, digits = 0) => `${(share * 100).toFixed(digits)}%`;
function bytes(count) {
  const power = Math.min(Math.floor(Math.log2(Math.max(count, 1)) / 10), 3);
  return `${Number((count / 1024 ** power).toPrecision(3))} ${["B", "KiB", "MiB", "GiB"][power]}`;
}

const WARM = [[255, 247, 226], [253, 212, 140], [246, 150, 72], [214, 72, 38], [140, 22, 34]];
const GLOW = [[10, 8, 28], [72, 20, 110], [170, 46, 102], [240, 112, 48], [250, 200, 70], [252, 253, 200]];

function shade(stops, share) {
  const place = Math.min(Math.max(share, 0), 1) * (stops.length - 1);
  const below = Math.min(Math.floor(place), stops.length - 2);
  return stops[below].map((from, channel) => Math.round(from + (stops[below + 1][channel] - from) * (place - below)));
}
const rgb = (channels) => `rgb(${channels})`;
const inkOnWarm = (share) => (share > 0.6 ? "#fff" : "#1b2230");

const scale = (stops, least, most) =>
  html("div", { class: "scale" }, least, html("div", { style: `background:linear-gradient(90deg,${stops.map(rgb)})` }), most);
const legend = (items) =>
  html("div", { class: "legend" }, items.map(([name, color]) => html("span", {}, html("i", { style: `background:${color}` }), name)));
const figures = (items) =>
  html("div", { class: "figures" }, items.map(([value, name]) => html("div", {}, html("b", {}, value), html("span", {}, name))));

function joules(energy) {
  const [size, unit] = [[1, "J"], [1e-3, "mJ"], [1e-6, "µJ"]].find(([least]) => energy >= least * 0.9995) ?? [1e-9, "nJ"];
  return `${Number((energy / size).toPrecision(3))} ${unit}`;
}

const LIMIT_COLORS = {
  fill: "#1a8561", texture: "#b5701a", fragment: "#b5701a", memory: "#3b76d6", latency: "#2a8fa8", sync: "#9c4fb0",
  vertex: "#c8401e", setup: "#b83a72", memory_rows: "#2c55a8", memory_turnaround: "#5b5fc7", clear: "#5d7f2a",
};
const limitColor = (name) => LIMIT_COLORS[name] ?? "#667085";
const limitTag = (name) => html("span", { class: "tag", style: `background:${limitColor(name)}` }, name);

/** `parts` are [share, colour, attributes, label]. An open bar has no track behind it. */
const bar = (parts, isOpen) =>
  html("div", { class: isOpen ? "bar open" : "bar" }, parts.map(([share, color, attributes, label]) =>
    html("div", { style: `width:${share * 100}%;background:${color}`, ...attributes }, label)));
const bars = (rows) =>
  html("div", { class: "bars" }, rows.map(([name, middle, value]) => [html("div", {}, name), middle, html("div", {}, value)]));

const MOST_TABLE_ROWS = 2000;

/** Each column has `title` and `value(row)`, and may have `cell(row)` and `isText`. A click on a title sorts. */
function sortableTable(columns, rows, sortedBy, isDescending) {
  const box = html("div", { class: "scroll" });
  const align = (column) => (column.isText ? { class: "text" } : {});
  function sortBy(column) {
    isDescending = column === sortedBy ? !isDescending : !column.isText;
    sortedBy = column;
    draw();
  }
  function draw() {
    const order = (a, b) => (a === b ? 0 : a < b === isDescending ? 1 : -1);
    const sorted = [...rows].sort((a, b) => order(sortedBy.value(a), sortedBy.value(b))).slice(0, MOST_TABLE_ROWS);
    const direction = (column) => (column !== sortedBy ? "none" : isDescending ? "descending" : "ascending");
    const head = columns.map((column) =>
      html("th", { ...align(column), "aria-sort": direction(column), onclick: () => sortBy(column) }, column.title));
    const body = sorted.map((row) =>
      html("tr", {}, columns.map((column) => html("td", align(column), (column.cell ?? column.value)(row)))));
    box.replaceChildren(html("table", {}, html("thead", {}, html("tr", {}, head)), html("tbody", {}, body)));
  }
  draw();
  return box;
}

/** About `count` round numbers that reach from `least` or below to `most` or above. */
function niceTicks(least, most, count) {
  const rough = (most - least || Math.abs(most) || 1) / count;
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const [first, last] = [Math.floor(least / step), Math.ceil(most / step)];
  return Array.from({ length: Math.max(last - first, 1) + 1 }, (_, at) => (first + at) * step);
}
