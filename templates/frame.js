// The figures of one frame: its timeline, heat maps and draws.

function timeline({ history, totals, draws }) {
  const [left, width, height, pitch] = [100, 1094, 22, 26];
  const activities = Object.keys(ACTIVITIES);
  const [stages, fifos] = [Object.keys(totals.stages), Object.keys(totals.fifos)];
  const x = (cycle) => (left + (width * Math.min(cycle, totals.cycles)) / totals.cycles).toFixed(1);
  const area = (bottom, tall, share, color) => {
    const steps = history.bins.map((bin, at) => `V${(bottom - tall * Math.min(share(bin), 1)).toFixed(1)}H${x((at + 1) * history.width)}`);
    return svg("path", { d: `M${left} ${bottom}${steps.join("")}V${bottom}z`, fill: color });
  };

  const rows = stages.filter((name) => name !== "scanout").map((name, row) => {
    const top = (row + 1) * pitch;
    const shares = (bin) => bin.slice(row * activities.length, (row + 1) * activities.length);
    // Each layer is the sum of itself and those below it, so the tallest is painted first.
    const stacked = ["busy", "memory", "sync", "blocked"];
    const layers = stacked.map((activity, layer) => {
      const below = stacked.slice(0, layer + 1).map((other) => activities.indexOf(other));
      return area(top + height, height, (bin) => sum(below.map((at) => shares(bin)[at])) / 100, `var(--${activity})`);
    });
    const track = svg("g", {}, svg("rect", { x: left, y: top, width, height, fill: "var(--starved)" }), layers.reverse());
    withTip(track, (across) => {
      const at = Math.floor((across * totals.cycles) / history.width);
      const lines = shares(history.bins[at]).flatMap((share, which) => (share ? [`${activities[which]} ${share}%`] : []));
      const level = history.bins[at][stages.length * activities.length + fifos.indexOf(name)] / 100;
      const queued = fifos.includes(name) ? `\nits FIFO holds ${level.toFixed(1)} of ${totals.fifos[name].depth}` : "";
      return `${name} from cycle ${grouped(at * history.width)}\n${lines.join(", ")}${queued}`;
    });
    return [svg("text", { x: left - 8, y: top + 15, "text-anchor": "end" }, name), track];
  });

  // Draws finish in order in immediate mode, so their charged cycles lie end to end.
  const isInOrder = DATA.chip["raster.mode"] === "immediate" && draws.rows.length === draws.count;
  let start = 0;
  const blocks = [...draws.rows].sort((a, b) => a.start - b.start).map((draw) => {
    const from = isInOrder ? (start += draw.cycles) - draw.cycles : draw.start;
    const length = isInOrder ? x(start) - x(from) : 0;
    const tipText = `${draw.kind} at ${DATA.numbers_count} ${draw.number}\n${grouped(draw.cycles)} cycles, limited by ${draw.limit}`;
    const label = `${DATA.numbers_count} ${draw.number}`;
    return svg("g", { tip: tipText },
      svg("rect", { x: x(from), y: 0, width: Math.max(length - 1, 0.6), height, fill: limitColor(draw.limit) }),
      length > label.length * 6.5 + 8 && svg("text", { x: Number(x(from)) + 4, y: 15, style: "fill:#fff;font-size:11px" }, label));
  });

  const bottom = (rows.length + 1) * pitch;
  const marks = niceTicks(0, totals.cycles, 10).filter((cycle) => cycle <= totals.cycles * 0.99).map((cycle) => [
    svg("path", { d: `M${x(cycle)} ${bottom - 3}v5`, stroke: "var(--soft)" }),
    svg("text", { x: x(cycle), y: bottom + 14, "text-anchor": "middle", class: "soft" }, short(cycle)),
  ]);
  const titles = [["draws", 15, ""], ["cycle", bottom + 14, "soft"]].map(([text, y, kind]) =>
    svg("text", { x: left - 8, y, "text-anchor": "end", class: kind }, text));
  return svg("svg", { viewBox: `0 0 1200 ${bottom + 18}`, id: "timeline" }, titles, blocks, rows, marks);
}

/** The value that few others exceed, so that one hot spot does not leave the rest of a map dark. */
function topOfScale(values) {
  const sorted = Float64Array.from(values).filter((value) => value > 0).sort();
  return sorted[Math.floor(sorted.length * 0.995)] ?? 1;
}

function overdrawMap({ heat }) {
  const [box, canvas, counts] = [html("div"), html("canvas", { class: "screen", id: "overdraw" }), new Image()];
  counts.onload = () => {
    const { width, height } = Object.assign(canvas, { width: counts.width, height: counts.height });
    const context = canvas.getContext("2d");
    context.drawImage(counts, 0, 0);
    const image = context.getImageData(0, 0, width, height);
    const values = image.data.filter((_, at) => at % 4 === 0);
    const top = Math.max(topOfScale(values), 3);
    const palette = Array.from({ length: 256 }, (_, count) => shade(GLOW, count / top));
    values.forEach((count, at) => image.data.set(palette[count], at * 4));
    context.putImageData(image, 0, 0);
    withTip(canvas, (x, y) => `${values[Math.floor(y * height) * width + Math.floor(x * width)]} fragments`);
    box.append(canvas, scale(GLOW, "0", `${top}+`));
  };
  counts.src = heat.overdraw;
  return box;
}

function tileMap({ heat: { size: [width, height], tiles } }) {
  const zoom = Math.min(1024 / Math.max(width, height), 1);
  const canvas = html("canvas", { class: "screen", id: "tiles", width: Math.ceil(width * zoom), height: Math.ceil(height * zoom) });
  const [context, top] = [canvas.getContext("2d"), topOfScale(tiles.cycles.flat())];
  const [across, up] = tiles.size.map((side) => side * zoom);
  tiles.cycles.forEach((row, y) => row.forEach((cycles, x) => {
    context.fillStyle = rgb(shade(GLOW, cycles / top));
    context.fillRect(Math.floor(x * across), Math.floor(canvas.height - (y + 1) * up), Math.ceil(across), Math.ceil(up));
  }));
  const cyclesAt = (x, y) => tiles.cycles[Math.floor(((0.99999 - y) * height) / tiles.size[1])][Math.floor((x * width) / tiles.size[0])];
  return [withTip(canvas, (x, y) => `${grouped(cyclesAt(x, y))} cycles`), scale(GLOW, "0", `${short(top)}+`)];
}

function drawTable({ draws, totals }) {
  const count = (title, field) => ({ title, value: (draw) => draw[field], cell: (draw) => grouped(draw[field]) });
  const cycles = count("cycles", "cycles");
  const costBar = (draw) => bar([[draw.cycles / draws.rows[0].cycles, limitColor(draw.limit)]], true);
  return sortableTable([
    { title: DATA.numbers_count, value: (draw) => draw.number },
    { title: "kind", value: (draw) => draw.kind, isText: true },
    cycles,
    { title: "of the frame", value: cycles.value, cell: (draw) => percent(draw.cycles / totals.cycles, 1) },
    { title: "", value: cycles.value, cell: costBar },
    { title: "limited by", value: (draw) => draw.limit, cell: (draw) => limitTag(draw.limit), isText: true },
    count("primitives", "primitives"),
    count("pixels", "pixels"),
    count("launched at cycle", "start"),
  ], draws.rows, cycles, true);
}
