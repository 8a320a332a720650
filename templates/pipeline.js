// The figures that any set of frames has: the pipeline, stalls, traffic and caches.

const ACTIVITIES = {
  busy: "busy", starved: "starved: no input", blocked: "blocked: output full", memory: "waiting for memory", sync: "sync: hazard or drain",
};
const activityLegend = () => legend(Object.entries(ACTIVITIES).map(([name, text]) => [text, `var(--${name})`]));
const CLIENT_OF_STAGE = {
  command: "command", vertex: "vertex", binner: "parameter", early_z: "depth", fragment: "texture", late_z: "depth", framebuffer: "color",
};

function unitBox(x, y, width, height, use, isLimit, tipText, labels) {
  const outline = isLimit ? "stroke:var(--ink);stroke-width:3" : "stroke:var(--line)";
  return svg("g", { tip: tipText },
    svg("rect", { x, y, width, height, rx: 7, fill: rgb(shade(WARM, use)), style: outline }),
    labels.map(([text, dy, kind]) =>
      svg("text", { x: x + width / 2, y: y + dy, "text-anchor": "middle", class: kind ?? "", style: `fill:${inkOnWarm(use)}` }, text)));
}

function fifoGauge(name, fifo, x, y, gap, height) {
  const [left, width] = [x + gap / 2 - 8, 16];
  const level = (packets) => (height * packets) / fifo.depth;
  return svg("g", { tip: `fifo.${name}\ndepth ${fifo.depth}, mean ${fifo.mean.toFixed(1)}, max ${fifo.max}` },
    svg("path", { d: `M${x} ${y + height / 2}h${gap}m-5 -3l4 3l-4 3`, fill: "none", stroke: "var(--soft)" }),
    svg("rect", { x: left, y, width, height, fill: "var(--card)", stroke: "var(--soft)" }),
    svg("rect", { x: left, y: y + height - level(fifo.mean), width, height: level(fifo.mean), fill: "var(--soft)" }),
    svg("text", { x: x + gap / 2, y: y + height + 25, "text-anchor": "middle", class: "soft" }, `${fifo.mean.toFixed(fifo.mean < 10 ? 1 : 0)} of ${fifo.depth}`));
}

function pipelineDiagram(totals) {
  const stages = Object.entries(totals.stages).filter(([name]) => name !== "scanout");
  const [total, gap, height, memoryTop] = [1200, 36, 66, 128];
  const width = (total - 4 - gap * (stages.length - 1)) / stages.length;
  const isMemoryLimit = ["memory", "latency"].includes(totals.limit.name);
  const parts = stages.map(([name, stage], place) => {
    const [x, use] = [2 + place * (width + gap), Math.min(stage.work / totals.cycles, 1)];
    const tipText = `${name}: ${percent(use, 1)} used\n${grouped(stage.packets_in)} packets in, ${grouped(stage.packets_out)} out`;
    const traffic = totals.traffic[CLIENT_OF_STAGE[name]];
    return [
      traffic && traffic.read + traffic.written > 0 &&
        svg("path", { d: `M${x + width / 2} ${height + 2}V${memoryTop}`, stroke: "var(--memory)", "stroke-width": 2 }),
      stage.memory / totals.cycles >= 0.005 && [
        svg("text", { x: x + width / 2 - 5, y: memoryTop - 12, class: "soft", "text-anchor": "end" }, "waits"),
        svg("text", { x: x + width / 2 + 5, y: memoryTop - 12 }, percent(stage.memory / totals.cycles)),
      ],
      totals.fifos[name] && fifoGauge(name, totals.fifos[name], x - gap, 13, gap, 44),
      unitBox(x, 2, width, height, use, !isMemoryLimit && totals.limit.stages.includes(name), tipText, [[name, 24], [percent(use), 48, "big"]]),
    ];
  });
  const use = totals.utilisation.memory;
  const moved = sum(Object.values(totals.traffic).map((traffic) => traffic.read + traffic.written));
  const label = `memory: bus ${percent(use)} used, ${(moved / totals.cycles).toFixed(1)} bytes a cycle`;
  const memory = unitBox(2, memoryTop, total - 4, 32, use, isMemoryLimit, `${bytes(moved)} moved`, [[label, 20]]);
  return svg("svg", { viewBox: `0 0 ${total} ${memoryTop + 35}`, id: "pipeline" }, parts, memory);
}

function stallBars(totals) {
  return bars(Object.entries(totals.stages).map(([name, stage]) => {
    const parts = Object.keys(ACTIVITIES).map((activity) => {
      const share = stage[activity] / totals.cycles;
      const tipText = `${name}: ${ACTIVITIES[activity]}\n${grouped(stage[activity])} cycles, ${percent(share, 1)}`;
      return [share, `var(--${activity})`, { class: activity, tip: tipText }, share > 0.08 && percent(share)];
    });
    return [name, bar(parts), `${short(stage.packets_out)} out`];
  }));
}

function trafficBars(totals) {
  const moved = ([, traffic]) => traffic.read + traffic.written;
  const clients = Object.entries(totals.traffic).filter(moved).sort((a, b) => moved(b) - moved(a));
  const colors = { read: "var(--memory)", written: "#9dbdf0" };
  const part = (traffic, way) => [traffic[way] / moved(clients[0]), colors[way], { tip: `${bytes(traffic[way])} ${way}` }];
  const row = (client) => [client[0], bar([part(client[1], "read"), part(client[1], "written")], true), bytes(moved(client))];
  return [bars(clients.map(row)), legend(Object.entries(colors))];
}

function cacheBars({ counters }) {
  const caches = Object.keys(counters).filter((name) => name.endsWith("_cache.hits")).map((name) => name.split(".")[0]);
  return bars(caches.flatMap((cache) => {
    const [hits, misses] = [counters[`${cache}.hits`], counters[`${cache}.misses`]];
    const rate = hits / (hits + misses);
    const middle = bar([[rate, "var(--busy)", { tip: `${grouped(hits)} hits, ${grouped(misses)} misses` }]]);
    return hits + misses > 0 ? [[cache.replace("_", " "), middle, `${percent(rate, 1)} hits`]] : [];
  }));
}
