// The figures that any set of frames has: the pipeline, stalls, traffic and caches.

/** @type {[name: Activity, text: string][]} */
const ACTIVITIES = [
  ["busy", "busy"],
  ["starved", "starved: no input"],
  ["blocked", "blocked: output full"],
  ["memory", "waiting for memory"],
  ["sync", "sync: hazard or drain"],
];
const activityLegend = () => legend(ACTIVITIES.map(([name, text]) => [text, `var(--${name})`]));
/** @param {string} name */
const kindOf = (name) => name.split(".")[0];

/** @param {number} x @param {number} y @param {number} width @param {number} height
 * @param {number} use @param {boolean} isLimit @param {string} tipText @param {[text: string, dy: number, kind?: string][]} labels */
function unitBox(x, y, width, height, use, isLimit, tipText, labels) {
  const outline = isLimit ? "stroke:var(--ink);stroke-width:3" : "stroke:var(--line)";
  return svg("g", { tip: tipText },
    svg("rect", { x, y, width, height, rx: 7, fill: rgb(shade(WARM, use)), style: outline }),
    labels.map(([text, dy, kind]) =>
      svg("text", { x: x + width / 2, y: y + dy, "text-anchor": "middle", class: kind ?? "", style: `fill:${inkOnWarm(use)}` }, text)));
}

/** @param {string} name @param {Fifo} fifo @param {number} x @param {number} y @param {number} gap @param {number} height */
function fifoGauge(name, fifo, x, y, gap, height) {
  const width = 16;
  const left = x + (gap - width) / 2;
  /** @param {number} packets */
  const level = (packets) => (height * packets) / fifo.depth;
  return svg("g", { tip: `fifo.${name}\ndepth ${fifo.depth}, mean ${fifo.mean.toFixed(1)}, max ${fifo.max}` },
    svg("path", { d: `M${x} ${y + height / 2}h${gap}m-5 -3l4 3l-4 3`, fill: "none", stroke: "var(--soft)" }),
    svg("rect", { x: left, y, width, height, fill: "var(--card)", stroke: "var(--soft)" }),
    svg("rect", { x: left, y: y + height - level(fifo.mean), width, height: level(fifo.mean), fill: "var(--soft)" }),
    svg("text", { x: x + gap / 2, y: y + height + 14, "text-anchor": "middle", class: "soft" }, `${fifo.mean.toFixed(fifo.mean < 10 ? 1 : 0)} of ${fifo.depth}`));
}

/** The stages that stand once in one row, and each pixel pipe in a row below it.
 * @param {Record<string, Stage>} stages */
function stageRows(stages) {
  const names = Object.keys(stages).filter((name) => name !== "scanout");
  const firstOfPipe = names.findIndex((name) => kindOf(name) === "raster");
  const rows = [names.slice(0, firstOfPipe)];
  for (const name of names.slice(firstOfPipe)) {
    if (kindOf(name) === "raster") rows.push([]);
    lastOf(rows).push(name);
  }
  return rows;
}

/** Its whole width, the room for a FIFO, the height of a stage, and the step from row to row. */
const DIAGRAM = { total: 1200, gap: 52, height: 54, pitch: 86 };

/** @param {Totals} totals */
function pipelineDiagram(totals) {
  const rows = stageRows(totals.stages);
  const { total, gap, height, pitch } = DIAGRAM;
  const width = (total - 2) / largest(rows.map((row) => row.length)) - gap;
  const isMemoryLimit = totals.limit.name.startsWith("memory") || totals.limit.name === "latency";
  const parts = rows.map((names, row) => names.map((name, place) => {
    const stage = totals.stages[name];
    const [x, y] = [gap + place * (width + gap), 2 + row * pitch];
    const use = Math.min(stage.work / totals.cycles, 1);
    const isLimit = !isMemoryLimit && totals.limit.stages.includes(kindOf(name));
    const tipText = `${name}: ${percent(use, 1)} used\n${grouped(stage.packets_in)} packets in, ${grouped(stage.packets_out)} out`;
    const waits = stage.memory / totals.cycles;
    return [
      waits >= 0.005 &&
        svg("text", { x: x + width / 2, y: y + height + 14, "text-anchor": "middle", style: "fill:var(--memory)" }, `waits ${percent(waits)}`),
      totals.fifos[name] && fifoGauge(name, totals.fifos[name], x - gap, y + 8, gap, height - 16),
      unitBox(x, y, width, height, use, isLimit, tipText, [[name, 20], [percent(use), 42, "big"]]),
    ];
  }));
  const use = totals.utilisation.memory;
  const memoryTop = 2 + rows.length * pitch;
  const moved = sum(Object.values(totals.traffic).map((traffic) => traffic.read + traffic.written));
  const label = `memory: ${percent(use)} used, ${(moved / totals.cycles).toFixed(1)} bytes a cycle`;
  const memory = unitBox(gap, memoryTop, total - gap - 2, 32, use, isMemoryLimit, `${bytes(moved)} moved`, [[label, 20]]);
  return html("div", { class: "pan" }, svg("svg", { viewBox: `0 0 ${total} ${memoryTop + 35}`, id: "pipeline" }, parts, memory));
}

/** @param {Totals} totals */
function stallBars(totals) {
  return bars(Object.entries(totals.stages).map(([name, stage]) => {
    /** @type {BarPart[]} */
    const parts = ACTIVITIES.map(([activity, text]) => {
      const share = stage[activity] / totals.cycles;
      const tipText = `${name}: ${text}\n${grouped(stage[activity])} cycles, ${percent(share, 1)}`;
      return [share, `var(--${activity})`, { class: activity, tip: tipText }, share > 0.08 && percent(share)];
    });
    return [name, bar(parts), `${short(stage.packets_out)} out`];
  }));
}

/** @param {Totals} totals */
function trafficBars(totals) {
  const all = Object.entries(totals.traffic).map(([name, traffic]) => ({ name, traffic, moved: traffic.read + traffic.written }));
  const clients = all.filter(({ moved }) => moved > 0).sort((a, b) => b.moved - a.moved);
  const colors = { read: "var(--memory)", written: "#9dbdf0" };
  /** @type {(traffic: Traffic, way: keyof Traffic) => BarPart} */
  const part = (traffic, way) => [traffic[way] / clients[0].moved, colors[way], { tip: `${bytes(traffic[way])} ${way}` }];
  return [
    bars(clients.map(({ name, traffic, moved }) => [name, bar([part(traffic, "read"), part(traffic, "written")], true), bytes(moved)])),
    legend(Object.entries(colors)),
  ];
}

/** @param {Totals} totals */
function cacheBars({ counters }) {
  const caches = Object.keys(counters).filter((name) => name.endsWith("_cache.hits")).map(kindOf);
  return bars(caches.flatMap((cache) => {
    const [hits, misses] = [counters[`${cache}.hits`], counters[`${cache}.misses`]];
    const rate = hits / (hits + misses);
    const middle = bar([[rate, "var(--busy)", { tip: `${grouped(hits)} hits, ${grouped(misses)} misses` }]]);
    return hits + misses > 0 ? [[cache.replace("_", " "), middle, `${percent(rate, 1)} hits`]] : [];
  }));
}
