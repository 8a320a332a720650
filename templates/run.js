// Lays out the report of a run.

/** @param {Totals} totals @param {string} title */
function headline(totals, title) {
  const [name, ...rest] = totals.verdict.split(":");
  const uses = Object.entries(totals.utilisation).filter(([, use]) => use >= 0.005).slice(0, 6);
  return [
    html("p", { class: "verdict" }, `${title} limited by `, html("b", {}, name), `:${rest.join(":")}.`),
    figures([
      [grouped(totals.cycles), "cycles"],
      [short(totals.frames_per_second), `frames/s at ${DATA.chip["clock.mhz"]} MHz`],
      [short(totals.triangles_per_second), "triangles/s"],
      [short(totals.pixels_per_second), "shaded pixels/s"],
      [bytes(sum(Object.values(totals.storage_bits)) / 8), "on chip"],
      [joules(totals.energy_joules.total), "energy, to compare designs"],
      totals.pipes.imbalance ? [`${totals.pipes.imbalance.toFixed(2)}×`, "busiest pipe over the mean"] : null,
      totals.tile_overlap ? [totals.tile_overlap.toFixed(2), "tiles a primitive"] : null,
    ]),
    bars(uses.map(([resource, use]) => [resource, bar([[use, name.startsWith(resource) ? "var(--accent)" : "var(--soft)"]]), `${percent(use)} used`])),
  ];
}

/** @param {Detail | null} chosen */
function frameChooser(chosen) {
  /** @param {Detail | null} detail @param {string} label */
  const button = (detail, label) => html("button", { "aria-pressed": detail === chosen, onclick: () => showRun(detail) }, label);
  const inOrder = [...DATA.details].sort((a, b) => a.index - b.index);
  const slowest = largest(DATA.thumbnails.map((frame) => frame.cycles));
  /** @param {Thumbnail} frame */
  const thumbnail = (frame) =>
    html("div", { tip: `frame ${frame.index}\n${grouped(frame.cycles)} cycles, limited by ${frame.limit}` },
      html("img", { src: frame.picture, alt: `frame ${frame.index}` }),
      fill(bar([[frame.cycles / slowest, limitColor(frame.limit)]]), { style: "height:5px;margin-top:3px" }),
      `${frame.index}: ${short(frame.cycles)}`);
  return card("", "", "",
    html("div", { class: "controls" }, button(null, `All ${grouped(DATA.totals.frames)} frames`),
      html("span", { class: "note" }, inOrder.length < DATA.totals.frames ? "or one of the slowest:" : "or one:"),
      inOrder.map((detail) => button(detail, `Frame ${detail.index}`))),
    html("div", { class: "strip" }, DATA.thumbnails.map(thumbnail)));
}

/** @param {Detail} detail */
function frameCards(detail) {
  const { index, draws, heat, history, window: close } = detail;
  const omitted = draws.rows.length < draws.count ? ` These are the costliest ${grouped(draws.rows.length)} of ${grouped(draws.count)}.` : "";
  /** @type {Choice} */
  const choice = {
    draw: null,
    listeners: [],
    choose(draw) {
      choice.draw = draw;
      choice.listeners.forEach((listener) => listener(draw));
    },
  };
  const whole = timeline("timeline", detail, history, choice, []);
  const cards = [
    card("", `Timeline of frame ${index}`,
      "Draws have the colour of their limit. Click one to choose it, drag to pan, and double-click or Ctrl+scroll to zoom.", whole.node),
    close && card("", "The window, cycle by cycle",
      `The last rows follow the first packets in view: pale in a FIFO, solid in a stage.${close.packets.is_cut ? " Later packets are left out; choose a shorter window." : ""}`,
      timeline("window", detail, close.history, choice, [packetTrack(detail, close.packets)]).node),
    draws.rows.length > 0 && inspector(detail, choice, whole),
    card("", `Draws of frame ${index}`,
      `Each cycle is charged to one draw; ending the frame takes another ${grouped(draws.tail)}. Click a row to choose it, or a title to sort.${omitted}`,
      drawTable(detail, choice)),
    card("half", "Overdraw", `Fragments rasterized at each pixel, before any test: ${heat.mean.toFixed(2)} on average.`, overdrawMap(detail)),
    card("half", "Cycles for each tile", `Time that the rasterizer worked or stalled in each ${heat.tiles.size.join("×")} tile, in draws.`, tileMap(detail)),
  ];
  if (draws.rows.length > 0) choice.choose(draws.rows[0]);
  return cards;
}

/** With no frame chosen, the totals are those of all frames, and the rest is of the slowest.
 * @param {Detail | null} chosen */
function showRun(chosen) {
  const detail = chosen ?? DATA.details[0];
  const totals = chosen?.totals ?? DATA.totals;
  const unsupported = DATA.unsupported.map(([call, count]) => `${call} (${grouped(count)})`).join(", ");
  const settings = Object.entries(DATA.chip).map(([key, value]) => html("div", {}, `${key} = ${value}`));
  show(
    DATA.has_failed && card("warning", "The run ended early", "This report covers the frames that were finished."),
    unsupported && card("warning", "Calls that were left out", unsupported),
    DATA.warnings.map((warning) => card("warning", "The picture may be wrong", warning)),
    card("wide", "", "", headline(totals, chosen ? `Frame ${chosen.index} is` : `These ${grouped(totals.frames)} frames are`)),
    card("third centered", "", "", html("img", { class: "screen", src: detail.picture, alt: `frame ${detail.index}` })),
    DATA.totals.frames > 1 && frameChooser(chosen),
    card("", "Pipeline", "Each unit's use: its work over what it could do at full rate. The limit is outlined, and a narrow screen scrolls sideways. Between stages, each FIFO's mean fill and depth.",
      pipelineDiagram(totals)),
    card("half", "Where each stage's cycles went", "Stages before the limit are blocked, and those after it are starved.", stallBars(totals), activityLegend()),
    card("half", "Memory", "Traffic by client, and how much the caches catch.",
      trafficBars(totals), fill(cacheBars(totals), { style: "margin-top:18px" })),
    frameCards(detail),
    card("", "", "", html("details", {}, html("summary", {}, "Every key of the chip"), html("div", { class: "settings" }, settings))),
  );
}

showRun(DATA.totals.frames === 1 ? DATA.details[0] : null);
