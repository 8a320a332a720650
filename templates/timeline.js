// A frame over time: its draws, its stages and its memory.

const CHANNEL_PARTS = { data: "--memory", rows: "#c8401e", turnaround: "#8a6a4a", refresh: "#6b7585" };
const CLIENT_COLORS = ["#3b76d6", "#e07b28", "#8a6a4a", "#7fb2e5", "#c8403e", "#d45fa4", "#9c5fc4", "#6b7585", "#c9b22b", "#2a8fa8"];

/** @param {Draw} draw */
const drawName = (draw) => `${DATA.numbers_count} ${draw.number}`;

/** The draw that each cycle is charged to. @param {Detail} detail @param {Binned} history @param {Choice} choice @returns {Track} */
function drawTrack({ draws }, { runs, end }, choice) {
  const byJob = new Map(draws.rows.map((draw) => [draw.job, draw]));
  /** @param {number} cycle */
  function drawAt(cycle) {
    const run = runs.findLast(([start]) => start <= cycle);
    return run && byJob.get(run[1]);
  }
  return {
    label: "draws",
    height: 26,
    paint({ pen, x, width, color }) {
      runs.forEach(([start, job], at) => {
        const draw = byJob.get(job);
        const left = Math.max(x(start), 0);
        const right = Math.min(x(runs[at + 1]?.[0] ?? end), width);
        if (right <= left) return;
        pen.globalAlpha = choice.draw && choice.draw !== draw ? 0.75 : 1;
        pen.fillStyle = limitColor(draw?.limit);
        pen.fillRect(left, 0, Math.max(right - left - 1, 0.5), 21);
        pen.fillStyle = "#fff";
        if (draw && pen.measureText(drawName(draw)).width + 8 < right - left) pen.fillText(drawName(draw), left + 4, 15);
      });
      pen.globalAlpha = 1;
      pen.fillStyle = color("--ink");
      if (choice.draw) pen.fillRect(x(choice.draw.first_cycle), 23, Math.max(x(choice.draw.last_cycle + 1) - x(choice.draw.first_cycle), 2), 3);
    },
    tip(cycle) {
      const draw = drawAt(cycle);
      return draw ? `${draw.kind} at ${drawName(draw)}\n${grouped(draw.cycles)} cycles, limited by ${draw.limit}` : "no draw of the table";
    },
    click(cycle) {
      const draw = drawAt(cycle);
      if (draw) choice.choose(draw);
    },
  };
}

/** @param {Totals} totals @param {Mean} mean @returns {Track[]} */
function stageTracks(totals, mean) {
  return Object.keys(totals.stages).filter((name) => name !== "scanout").map((stage) => {
    const layers = ["busy", "memory", "sync", "blocked"].map((name) => ({ name, series: `${stage}.${name}`, color: `--${name}` }));
    const track = stackedTrack(stage, mean, layers, 1, percent);
    const fifo = totals.fifos[stage];
    if (!fifo) return track;
    return { ...track, tip: (from, to) => `${track.tip(from, to, 0)}\nits FIFO holds ${mean(`fifo.${stage}`, from, to).toFixed(1)} of ${fifo.depth}` };
  });
}

/** A cache has the colour of its client. @param {Binned} history @param {string} prefix @returns {Layer[]} */
function layersOf(history, prefix) {
  const clients = [...Object.keys(DATA.totals.traffic), "shared", "list"];
  return Object.keys(history.series).filter((series) => series.startsWith(prefix)).map((series) => {
    const name = series.slice(prefix.length);
    const client = clients.indexOf(name.replace("_cache", ""));
    return { series, name, color: client < 0 ? lastOf(CLIENT_COLORS) : CLIENT_COLORS[client % CLIENT_COLORS.length] };
  });
}

/** A line for each bank, as dark as the bank is used. @param {string} label @param {Mean} mean @param {string} channel @returns {Track} */
function bankTrack(label, mean, channel) {
  const banks = Number(DATA.chip["memory.banks"]);
  const height = clamp(banks * 4, 16, 64);
  return {
    label,
    height,
    paint({ pen, from, to, width, color }) {
      const step = (to - from) / width;
      pen.fillStyle = color("--memory");
      for (let bank = 0; bank < banks; bank++) {
        for (let column = 0; column < width; column++) {
          pen.globalAlpha = Math.min(mean(`${channel}.bank${bank}`, from + column * step, from + (column + 1) * step), 1) ** 0.7;
          pen.fillRect(column, (bank * height) / banks, 1, height / banks);
        }
      }
    },
    tip: (from, to, down) => `bank ${Math.floor(down * banks)}: ${percent(mean(`${channel}.bank${Math.floor(down * banks)}`, from, to))} used`,
  };
}

/** @param {Binned} history @param {Mean} mean @returns {Track[]} */
function memoryTracks(history, mean) {
  const { first, end, width } = history;
  /** @param {string} label @param {string} prefix */
  const rates = (label, prefix) => {
    const layers = layersOf(history, prefix);
    const starts = Array.from({ length: Math.ceil((end - first) / width) }, (_, bin) => first + bin * width);
    const top = topOfScale(starts.map((cycle) => sum(layers.map((layer) => mean(layer.series, cycle, cycle)))));
    return { ...stackedTrack(label, mean, layers, top, (rate) => `${rate.toFixed(2)} a cycle`), height: 44 };
  };
  const channels = [...new Set(Object.keys(history.series).filter((name) => name.startsWith("channel")).map(kindOf))];
  const perChannel = channels.flatMap((channel) => {
    const layers = Object.entries(CHANNEL_PARTS).map(([name, color]) => ({ name, series: `${channel}.${name}`, color }));
    return [stackedTrack(channel.replace(/\d+/, " $&"), mean, layers, 1, percent), bankTrack("its banks", mean, channel)];
  });
  return [{ ...rates("bytes", "bytes."), startsGroup: true }, ...perChannel, rates("misses", "misses.")];
}

/** @param {string} title @param {{ name: string, color: string }[]} layers */
function titledLegend(title, layers) {
  /** @type {LegendItem[]} */
  const items = layers.map(({ name, color }) => [name, color.startsWith("--") ? `var(${color})` : color]);
  return legend([[title, ""], ...items]);
}

/** @param {string} id @param {Detail} detail @param {Binned} history @param {Choice} choice @param {Track[]} more @returns {Viewer} */
function timeline(id, detail, history, choice, more) {
  const mean = meansOf(history);
  const viewer = trackViewer(id, history, [drawTrack(detail, history, choice), ...stageTracks(detail.totals, mean), ...memoryTracks(history, mean), ...more]);
  const parts = Object.entries({ ...CHANNEL_PARTS, idle: "--starved" }).map(([name, color]) => ({ name, color }));
  viewer.node.append(
    activityLegend(),
    titledLegend("bytes:", layersOf(history, "bytes.")),
    titledLegend("channels:", parts),
    titledLegend("misses:", layersOf(history, "misses.")),
  );
  choice.listeners.push(viewer.draw);
  return viewer;
}
