// Lays out the report of `explain`.

/** A change that saves less than this share of the cycles is not said to help. */
const WORTH_TELLING = 0.005;

/** @param {string} text */
const wrapped = (text) => html("div", { class: "wrapped" }, text);

/** @param {WhatIf[]} rows */
function changeTable(rows) {
  const most = Math.max(largest(rows.map((row) => Math.abs(row.saved))), 1);
  /** @type {Column<WhatIf>} */
  const saved = { title: "cycles saved", value: (row) => row.saved, cell: (row) => percent(row.saved / DATA.cycles, 1) };
  /** @type {(title: string, field: Cost) => Column<WhatIf>} */
  const cost = (title, field) => ({ title, value: (row) => row[field], cell: (row) => signedPercent(row[field] / DATA[field] - 1, 1) });
  return sortableTable([
    { title: "change", value: (row) => row.change, cell: (row) => wrapped(row.change), isText: true },
    saved,
    { title: "", value: saved.value, cell: (row) => bar([[Math.abs(row.saved) / most, row.saved < 0 ? "var(--accent)" : "var(--busy)"]], true) },
    cost("bits", "storage_bits"),
    cost("energy", "energy_joules"),
    { title: "then limited by", value: (row) => row.limit, cell: (row) => limitTag(row.limit), isText: true },
    { title: "settings", value: (row) => row.set.join(" "), cell: (row) => wrapped(row.set.join(" ")), isText: true },
  ], rows, saved, true);
}

/** @param {Cost} field @param {string} title @param {Format} format */
function tradeOff(field, title, format) {
  const rows = [DATA, ...DATA.what_if, ...DATA.features];
  const across = linearAxis(title, rows.map((row) => row[field]), format);
  const up = linearAxis("cycles", rows.map((row) => row.cycles), short);
  const chart = plot(across, up, (x, y) => {
    /** @param {Outcome} row @param {string} name @param {string} color */
    const mark = (row, name, color) => dot([x(row[field]), y(row.cycles)], color, `${name}\n${grouped(row.cycles)} cycles, ${format(row[field])}`);
    return [
      DATA.what_if.map((row) => mark(row, row.change, SERIES_COLORS[0])),
      DATA.features.map((row) => mark(row, row.change, SERIES_COLORS[1])),
      mark(DATA, "As it is", "var(--ink)"),
    ];
  });
  return [fill(chart, { id: field }), legend([["as it is", "var(--ink)"], ["more of a resource", SERIES_COLORS[0]], ["a feature", SERIES_COLORS[1]]])];
}

const [BEST] = [...DATA.what_if, ...DATA.features].sort((a, b) => b.saved - a.saved);
show(
  card("", "", "",
    html("p", { class: "verdict" }, BEST?.saved >= WORTH_TELLING * DATA.cycles ? [html("b", {}, BEST.change), ` saves most: ${percent(BEST.saved / DATA.cycles)} of the cycles.`] : "No one change helps."),
    figures([[grouped(DATA.cycles), "cycles"], [DATA.limit, "the limit"], [bytes(DATA.storage_bits / 8), "on chip"], [joules(DATA.energy_joules), "energy"]])),
  card("", "More of one resource", "Each row is a run with that one change.", changeTable(DATA.what_if)),
  card("", "Features", "", changeTable(DATA.features)),
  card("half", "Cycles against storage", "Down and to the left is better.", tradeOff("storage_bits", "on-chip bits", short)),
  card("half", "Cycles against energy", "Down and to the left is better.", tradeOff("energy_joules", "energy", joules)),
);
