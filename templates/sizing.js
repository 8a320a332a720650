// Lays out the report of `size-fifos`. The designs are the deep one first, and the sized one last.

function bufferTable() {
  /** @param {SizedBuffer} buffer */
  const bitsOf = (buffer) => buffer.depth * buffer.width;
  /** @type {Column<SizedBuffer>} */
  const bits = { title: "bits", value: bitsOf, cell: (buffer) => grouped(bitsOf(buffer)) };
  const most = largest(DATA.buffers.map(bitsOf));
  return sortableTable([
    { title: "key", value: (buffer) => buffer.key, isText: true },
    { title: "depth", value: (buffer) => buffer.depth },
    { title: "width", value: (buffer) => buffer.width, cell: (buffer) => grouped(buffer.width) },
    bits,
    { title: "", value: bitsOf, cell: (buffer) => bar([[bitsOf(buffer) / most, "var(--memory)"]], true) },
  ], DATA.buffers, bits, true);
}

function designBars() {
  const most = largest(DATA.designs.map((design) => design.bits));
  return bars(DATA.designs.map(({ name, bits, cycles }) =>
    [name, bar([[bits / most, "var(--memory)"]], true), `${grouped(bits)} bits, ${grouped(cycles)} cycles`]));
}

const DEEP = DATA.designs[0];
const SIZED = lastOf(DATA.designs);
show(
  card("", "", "",
    html("p", { class: "verdict" }, html("b", {}, `${grouped(SIZED.bits)} bits`),
      ` of FIFOs and queues come within ${percent(Math.max(SIZED.cycles / DEEP.cycles - 1, 0), 2)} of the speed of deep ones.`),
    figures([[grouped(SIZED.cycles), "cycles"], [bytes(DATA.storage_bits / 8), "on the whole chip"]])),
  card("", "Designs", "", fill(designBars(), { id: "designs" })),
  card("", "The sized design", "Click a title to sort.", bufferTable()),
);
