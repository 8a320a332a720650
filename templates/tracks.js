// Rows over one axis of cycles, which can be zoomed and panned.

const FEWEST_CYCLES = 8;
const AXIS_HEIGHT = 20;
/** In pixels. A press that moves less is a click. */
const SHORTEST_DRAG = 4;

/** @param {string} color A colour, or the name of one of the style sheet's. @param {Element} node */
const resolve = (color, node) => (color.startsWith("--") ? getComputedStyle(node).getPropertyValue(color) : color);

/** Gives the mean of any series over any cycles. @param {Binned} history @returns {Mean} */
function meansOf({ first, end, width, series }) {
  const running = new Map(Object.entries(series).map(([name, packed]) => {
    const sums = [0];
    let last = 0;
    for (const item of packed) {
      if (item >= 0) last = item / 100;
      for (let left = Math.max(-item, 1); left > 0; left--) sums.push(lastOf(sums) + last);
    }
    return [name, sums];
  }));
  const bins = Math.ceil((end - first) / width);
  return (name, from, to) => {
    const sums = running.get(name);
    const low = Math.min(Math.floor((from - first) / width), bins - 1);
    const high = clamp(Math.floor((to - first) / width), low + 1, bins);
    return sums ? (sums[high] - sums[low]) / (high - low) : 0;
  };
}

/** @param {Canvas} canvas */
function paintAxis({ pen, from, to, x, width, color }) {
  pen.fillStyle = color("--soft");
  for (const cycle of niceTicks(from, to, width / 90).filter((cycle) => Number.isInteger(cycle) && cycle >= from)) {
    pen.fillRect(x(cycle), 0, 1, 14);
    pen.fillText(grouped(cycle), x(cycle) + 3, 13);
  }
}

/** A drag pans, and a press that does not move is a click.
 * @param {HTMLElement} node @param {(pixels: number) => void} pan @param {(event: MouseEvent) => void} click */
function dragOrClick(node, pan, click) {
  let [lastX, moved] = [0, 0];
  node.onpointerdown = (event) => ([lastX, moved] = [event.clientX, 0]);
  node.onpointermove = (event) => {
    if (!event.buttons) return;
    moved += Math.abs(event.clientX - lastX);
    pan(event.clientX - lastX);
    lastX = event.clientX;
  };
  node.onclick = (event) => moved < SHORTEST_DRAG && click(event);
}

/** @param {string} id @param {Binned} history @param {Track[]} tracks @returns {Viewer} */
function trackViewer(id, { first, end }, tracks) {
  /** @type {Track[]} */
  const all = [...tracks, { label: "cycle", height: AXIS_HEIGHT, paint: paintAxis }];
  const range = html("span", { class: "note range" });
  const canvases = all.map(() => document.createElement("canvas"));
  let [from, to] = [first, end];

  function draw() {
    range.textContent = `cycles ${grouped(from)} to ${grouped(to - 1)}`;
    canvases.forEach((node, at) => {
      const [width, height] = [Math.max(node.clientWidth, 1), all[at].height];
      const pen = penOf(node);
      Object.assign(node, { width: width * devicePixelRatio, height: height * devicePixelRatio });
      pen.scale(devicePixelRatio, devicePixelRatio);
      pen.font = "11px system-ui, sans-serif";
      /** @param {number} cycle */
      const x = (cycle) => ((cycle - from) / (to - from)) * width;
      all[at].paint({ pen, from, to, x, width, height, color: (name) => resolve(name, node) });
    });
  }
  /** @param {number} start @param {number} stop */
  function showSpan(start, stop) {
    const length = clamp(stop - start, FEWEST_CYCLES, end - first);
    from = clamp((start + stop - length) / 2, first, end - length);
    to = from + length;
    draw();
  }
  /** @param {number} factor @param {number} fixed The share of the width that stays in place. */
  function zoom(factor, fixed = 0.5) {
    const cycle = from + (to - from) * fixed;
    const length = Math.max((to - from) / factor, FEWEST_CYCLES);
    showSpan(cycle - length * fixed, cycle + length * (1 - fixed));
  }

  const rows = all.map((track, at) => {
    const node = canvases[at];
    /** @param {number} across */
    const cycleAt = (across) => Math.floor(from + (to - from) * across);
    node.style.height = `${track.height}px`;
    const tipText = track.tip;
    if (tipText) withTip(node, (across, down) => tipText(cycleAt(across), cycleAt(across + 1 / node.clientWidth), down));
    /** @param {number} pixels */
    function pan(pixels) {
      const cycles = (pixels * (to - from)) / node.clientWidth;
      showSpan(from - cycles, to - cycles);
    }
    dragOrClick(node, pan, (event) => track.click?.(cycleAt(placeIn(node, event)[0])));
    node.ondblclick = (event) => zoom(4, placeIn(node, event)[0]);
    node.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoom(2 ** (-Math.sign(event.deltaY) / 2), placeIn(node, event)[0]);
    };
    const spacing = { class: track.startsGroup ? "group" : "" };
    return [html("div", spacing, track.label), fill(node, spacing)];
  });
  /** @param {string} label @param {() => void} onclick */
  const button = (label, onclick) => html("button", { onclick }, label);
  const controls = html("div", { class: "controls" },
    button("Zoom in", () => zoom(2)), button("Zoom out", () => zoom(0.5)), button("All", () => showSpan(first, end)), range);
  const node = html("div", { id, class: "muted" }, controls, html("div", { class: "tracks" }, rows));
  new ResizeObserver(draw).observe(node);
  return { node, draw, showSpan };
}

/** Series that lie on one another, up to `top`.
 * @param {string} label @param {Mean} mean @param {Layer[]} layers @param {number} top
 * @param {Format} format @returns {Track & Required<Pick<Track, "tip">>} */
function stackedTrack(label, mean, layers, top, format) {
  return {
    label,
    height: 22,
    paint({ pen, from, to, width, height, color }) {
      const step = (to - from) / width;
      const floors = new Float32Array(width).fill(height);
      pen.fillStyle = color("--starved");
      pen.fillRect(0, 0, width, height);
      for (const layer of layers) {
        pen.fillStyle = color(layer.color);
        floors.forEach((floor, column) => {
          const tall = (height * mean(layer.series, from + column * step, from + (column + 1) * step)) / top;
          if (tall > 0) {
            floors[column] = floor - tall;
            pen.fillRect(column, floor - tall, 1, tall);
          }
        });
      }
    },
    tip(from, to) {
      const used = layers.filter((layer) => mean(layer.series, from, to) > 0);
      return [`${label} at cycle ${grouped(from)}`, ...used.map((layer) => `${layer.name}: ${format(mean(layer.series, from, to))}`)].join("\n");
    },
  };
}
