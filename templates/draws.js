// The draws of a frame: their table, their pixels, and all about the chosen one.

/** The quads of a row, as a draw's map counts them. */
const MAP_ROW_QUADS = 4096;

/** Calls `visit` with each pixel, from the bottom left, that a draw rasterized, and whether it wrote there.
 * Its map has runs of like quads: the quads skipped, the run's length, and four bits each for the lanes rasterized and written.
 * @param {Draw} draw @param {(x: number, y: number, isWritten: boolean) => void} visit */
function eachPixel(draw, visit) {
  const packed = atob(draw.map ?? "");
  let [at, quad] = [0, 0];
  const nextByte = () => packed.charCodeAt(at++);
  const nextLeb128 = () => {
    for (let [value, weight] = [0, 1]; ; weight *= 128) {
      const byte = nextByte();
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
  };
  while (at < packed.length) {
    quad += nextLeb128();
    const end = quad + nextLeb128();
    const lanes = nextByte();
    const written = lanes >> 4;
    for (; quad < end; quad++) {
      const [x, y] = [2 * (quad % MAP_ROW_QUADS), 2 * Math.floor(quad / MAP_ROW_QUADS)];
      for (let lane = 0; lane < 4; lane++) {
        if ((lanes | written) & (1 << lane)) visit(x + (lane & 1), y + (lane >> 1), Boolean(written & (1 << lane)));
      }
    }
  }
  const [left, bottom, width, height] = draw.cleared ?? [0, 0, 0, 0];
  for (let y = bottom; y < bottom + height; y++) for (let x = left; x < left + width; x++) visit(x, y, true);
}

const MARKS = { written: [255, 0, 200], rejected: [0, 200, 255] };

/** @param {HTMLCanvasElement} canvas @param {Draw} draw */
function markPixels(canvas, draw) {
  const [width, height] = draw.size;
  const image = penOf(Object.assign(canvas, { width, height })).createImageData(width, height);
  const [written, rejected] = [[...MARKS.written, 150], [...MARKS.rejected, 110]];
  eachPixel(draw, (x, y, isWritten) => x < width && y < height && image.data.set(isWritten ? written : rejected, ((height - 1 - y) * width + x) * 4));
  penOf(canvas).putImageData(image, 0, 0);
  canvas.classList.toggle("elsewhere", !draw.is_on_screen);
}

/** @param {Detail} detail @param {Choice} choice @param {number} across @param {number} down */
function pixelHistory({ draws, heat }, choice, across, down) {
  const onScreen = draws.rows.filter((draw) => draw.is_on_screen).sort((a, b) => a.job - b.job);
  const [width, height] = onScreen[0]?.size ?? heat.size;
  const [column, row] = [Math.floor(across * width), Math.floor(down * height)];
  const buttons = onScreen.flatMap((draw) => {
    let fate = "";
    eachPixel(draw, (x, y, isWritten) => x === column && y === height - 1 - row && (fate = isWritten ? "wrote" : "rejected"));
    return fate ? [html("button", { onclick: () => choice.choose(draw) }, `${draw.kind} at ${drawName(draw)}: ${fate}`)] : [];
  });
  const unknown = draws.count - draws.rows.filter((draw) => draw.map !== undefined).length;
  return [
    html("h2", {}, `Pixel ${column}, ${row} from the top left`),
    html("div", { class: "controls" }, buttons.length > 0 ? buttons : "No draw touched it."),
    unknown > 0 && html("p", { class: "note" }, `The pixels of ${grouped(unknown)} cheaper draws are left out.`),
  ];
}

/** @param {Detail} detail @param {Draw} draw @param {Viewer} viewer */
function drawFacts({ totals, state, textures }, draw, viewer) {
  const kinds = [...new Set(Object.keys(totals.stages).map(kindOf))];
  /** @type {BarRow[]} */
  const stalls = draw.stalls.flatMap((cycles, at) => {
    /** @type {BarPart[]} */
    const parts = ACTIVITIES.map(([name], which) => [cycles[which] / sum(cycles), `var(--${name})`, { tip: `${name}: ${grouped(cycles[which])} cycles` }]);
    return sum(cycles) > 0 && kinds[at] !== "scanout" ? [[kinds[at], bar(parts), `${percent(cycles[0] / sum(cycles))} busy`]] : [];
  });
  const clients = Object.entries(draw.traffic).sort((a, b) => b[1] - a[1]);
  /** @type {BarRow[]} */
  const traffic = clients.map(([client, count]) => [client, bar([[count / clients[0][1], "var(--memory)"]], true), bytes(count)]);
  /** @param {[string, number]} binding */
  const texture = ([register, at]) =>
    html("div", {}, textures[at].picture && html("img", { src: textures[at].picture, alt: register }), `${register}: ${textures[at].description}`);
  const showSpan = () => {
    viewer.showSpan(draw.first_cycle, draw.last_cycle + 1);
    viewer.node.scrollIntoView({ block: "nearest" });
  };
  return [
    html("p", { class: "verdict" }, `The ${draw.kind} at ${drawName(draw)} `, draw.limit && [draw.is_clear ? "is limited by " : "leans most on ", limitTag(draw.limit)]),
    DATA.calls[draw.number] && html("pre", {}, DATA.calls[draw.number]),
    figures([
      [grouped(draw.cycles), `cycles, ${percent(draw.cycles / totals.cycles, 1)}`],
      [grouped(draw.primitives), "primitives"],
      [grouped(draw.pixels), "pixels"],
      [grouped(draw.written_pixels), "written"],
    ]),
    html("div", { class: "controls" },
      html("button", { onclick: showSpan }, `Show cycles ${grouped(draw.first_cycle)} to ${grouped(draw.last_cycle)}`),
      !draw.is_on_screen && html("span", { class: "note" }, "It draws into another target."),
      draw.map === undefined && html("span", { class: "note" }, "Its pixels are left out, to keep the report small.")),
    bars(stalls),
    bars(traffic),
    html("div", { class: "strip" }, draw.textures.map(texture)),
    html("details", {}, html("summary", {}, "State that is not as at reset"), html("pre", {}, draw.state.map((at) => state[at]).join("\n"))),
  ];
}

/** The picture with the chosen draw's pixels, and that draw's facts. @param {Detail} detail @param {Choice} choice @param {Viewer} viewer */
function inspector(detail, choice, viewer) {
  const marks = document.createElement("canvas");
  const history = html("div", { id: "pixel" });
  const facts = html("div", { id: "draw" });
  const picture = html("div", { id: "picture" }, html("img", { src: detail.picture, alt: `frame ${detail.index}` }), marks);
  picture.onclick = (event) => replace(history, pixelHistory(detail, choice, ...placeIn(picture, event)));
  choice.listeners.push((draw) => {
    markPixels(marks, draw);
    replace(facts, drawFacts(detail, draw, viewer));
  });
  const key = legend([["written by the chosen draw", rgb(MARKS.written)], ["rasterized, then rejected", rgb(MARKS.rejected)]]);
  return [card("half", "Pixels", "Click a pixel to see the draws that touched it.", picture, key, history), card("half", "", "", facts)];
}

/** @param {Detail} detail @param {Choice} choice */
function drawTable({ draws, totals }, choice) {
  /** @type {(title: string, field: "cycles" | "primitives" | "pixels" | "first_cycle" | "last_cycle") => Column<Draw>} */
  const count = (title, field) => ({ title, value: (draw) => draw[field], cell: (draw) => grouped(draw[field]) });
  const cycles = count("cycles", "cycles");
  /** @param {Draw} draw */
  const costBar = (draw) => bar([[draw.cycles / draws.rows[0].cycles, limitColor(draw.limit)]], true);
  /** @param {Draw} draw */
  const choose = (draw) => {
    choice.choose(draw);
    document.querySelector("#draw")?.scrollIntoView({ block: "nearest" });
  };
  const table = sortableTable([
    { title: DATA.numbers_count, value: (draw) => draw.number },
    { title: "kind", value: (draw) => draw.kind, isText: true },
    cycles,
    { title: "of the frame", value: cycles.value, cell: (draw) => percent(draw.cycles / totals.cycles, 1) },
    { title: "", value: cycles.value, cell: costBar },
    { title: "limited by", value: (draw) => draw.limit ?? "", cell: (draw) => draw.limit && limitTag(draw.limit), isText: true },
    count("primitives", "primitives"),
    count("pixels", "pixels"),
    count("first cycle", "first_cycle"),
    count("last cycle", "last_cycle"),
  ], draws.rows, cycles, true, choose);
  return fill(table, { id: "draws" });
}
