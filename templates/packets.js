// The pipeline diagram of a window: a line for each packet, and a cell for its stay in each FIFO and stage.

const PACKET_LINES = 36;
const PACKET_PITCH = 14;

/** A stay of unknown length is the last: its packet ends there, or outlasts the window.
 * @param {PacketRow} row @returns {Stay[]} */
function staysOf([, , first, visits]) {
  const stays = [];
  let cycle = first;
  for (let at = 0; at < visits.length; at += 3) {
    for (const isQueued of [true, false]) {
      const length = visits[at + (isQueued ? 1 : 2)];
      const isOpen = length < 0;
      stays.push({ stage: visits[at], isQueued, from: cycle, to: cycle + (isOpen ? 1 : length), isOpen });
      if (isOpen) return stays;
      cycle += length;
    }
  }
  return stays;
}

/** @param {Detail} detail @param {Packets} packets @returns {Track} */
function packetTrack({ totals, draws }, packets) {
  const stages = Object.keys(totals.stages);
  const byJob = new Map(draws.rows.map((draw) => [draw.job, draw]));
  const kinds = [...new Set(stages.map(kindOf))];
  // Quads that had left the rasterizer before the window show only their last stages, so they give way to whole ones.
  const whole = packets.rows.filter(([, , , [first]]) => kinds.indexOf(kindOf(stages[first])) <= kinds.indexOf("early_z"));
  const lines = (whole.length > 0 ? whole : packets.rows).map((row) => ({ label: row[0], draw: byJob.get(row[1]), stays: staysOf(row) }));
  /** @type {typeof lines} */
  let shown = [];
  return {
    label: "packets",
    height: PACKET_LINES * PACKET_PITCH,
    startsGroup: true,
    paint({ pen, from, to, x, color }) {
      shown = lines.filter(({ stays }) => stays[0].from >= Math.floor(from) && stays[0].from < to).slice(0, PACKET_LINES);
      shown.forEach(({ label, stays }, line) => {
        const top = line * PACKET_PITCH;
        for (const stay of stays) {
          const name = stages[stay.stage];
          const left = x(stay.from);
          const width = x(stay.to) - left;
          pen.globalAlpha = stay.isQueued ? 0.3 : 1;
          pen.fillStyle = CLIENT_COLORS[kinds.indexOf(kindOf(name)) % CLIENT_COLORS.length];
          pen.fillRect(left, top + 1, width, PACKET_PITCH - 2);
          pen.fillStyle = "#fff";
          if (!stay.isQueued && pen.measureText(name).width + 4 < width) pen.fillText(name, left + 2, top + 11);
        }
        pen.globalAlpha = 1;
        pen.fillStyle = color("--soft");
        const before = x(stays[0].from) - pen.measureText(label).width - 4;
        pen.fillText(label, before >= 0 ? before : x(lastOf(stays).to) + 4, top + 11);
      });
    },
    tip(_from, _to, down) {
      const line = shown[Math.floor(down * PACKET_LINES)];
      /** @param {Stay} stay */
      const words = (stay) => `${stay.isQueued ? "the FIFO of " : ""}${stages[stay.stage]}: from ${grouped(stay.from)}${stay.isOpen ? "" : `, for ${stay.to - stay.from}`}`;
      return line ? [line.label + (line.draw ? ` of ${drawName(line.draw)}` : ""), ...line.stays.map(words)].join("\n") : "no packet";
    },
  };
}
