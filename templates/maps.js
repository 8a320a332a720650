// The heat maps of a frame.

/** The value that few others exceed, so that one hot spot does not leave the rest of a map dark.
 * @param {ArrayLike<number>} values */
function topOfScale(values) {
  const sorted = Float64Array.from(values).filter((value) => value > 0).sort();
  return sorted[Math.floor(sorted.length * 0.995)] ?? 1;
}

/** @param {Detail} detail */
function overdrawMap({ heat }) {
  const box = html("div");
  const canvas = fill(document.createElement("canvas"), { class: "screen", id: "overdraw" });
  const counts = new Image();
  counts.onload = () => {
    const { width, height } = Object.assign(canvas, { width: counts.width, height: counts.height });
    const context = penOf(canvas);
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

/** @param {Detail} detail */
function tileMap({ heat: { size: [width, height], tiles } }) {
  const zoom = Math.min(1024 / Math.max(width, height), 1);
  const canvas = fill(document.createElement("canvas"), { class: "screen", id: "tiles", width: Math.ceil(width * zoom), height: Math.ceil(height * zoom) });
  const context = penOf(canvas);
  const top = topOfScale(tiles.cycles.flat());
  const [across, up] = tiles.size.map((side) => side * zoom);
  tiles.cycles.forEach((row, y) => row.forEach((cycles, x) => {
    context.fillStyle = rgb(shade(GLOW, cycles / top));
    context.fillRect(Math.floor(x * across), Math.floor(canvas.height - (y + 1) * up), Math.ceil(across), Math.ceil(up));
  }));
  /** @param {number} x @param {number} y */
  const cyclesAt = (x, y) => tiles.cycles[Math.floor(((ALMOST_ONE - y) * height) / tiles.size[1])][Math.floor((x * width) / tiles.size[0])];
  return [withTip(canvas, (x, y) => `${grouped(cyclesAt(x, y))} cycles`), scale(GLOW, "0", `${short(top)}+`)];
}
