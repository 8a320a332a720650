// The data of src/profile/report/, as far as the scripts read it.

declare const DATA: {
  totals: Totals;
  thumbnails: Thumbnail[];
  /** The frames that the window falls in, and then the slowest. */
  details: Detail[];
  /** What a draw's number counts: calls or commands. */
  numbers_count: string;
  /** The text of the OpenGL calls, by number. */
  calls: Partial<Record<number, string>>;
  unsupported: [call: string, count: number][];
  warnings: string[];
  has_failed: boolean;
  chip: Record<string, number | string | boolean>;
};

type Activity = "busy" | "starved" | "blocked" | "memory" | "sync";
type Size = [width: number, height: number];

interface Thumbnail { index: number; cycles: number; limit: string; picture: string }
interface Stage extends Record<Activity, number> { work: number; packets_in: number; packets_out: number }
interface Fifo { depth: number; max: number; mean: number }
interface Traffic { read: number; written: number }

/** The `Summary` of src/replay/summary.rs. A report is always timed, so its rates and its limit are there. */
interface Totals {
  frames: number;
  cycles: number;
  verdict: string;
  limit: { name: string; stages: string[] };
  frames_per_second: number;
  triangles_per_second: number;
  pixels_per_second: number;
  tile_overlap: number | null;
  stages: Record<string, Stage>;
  fifos: Partial<Record<string, Fifo>>;
  pipes: { imbalance: number | null };
  traffic: Record<string, Traffic>;
  utilisation: Record<string, number>;
  counters: Record<string, number>;
  storage_bits: Record<string, number>;
  energy_joules: Record<string, number>;
}

interface Draw {
  number: number;
  job: number;
  kind: string;
  cycles: number;
  limit: string | null;
  is_clear: boolean;
  primitives: number;
  pixels: number;
  written_pixels: number;
  first_cycle: number;
  last_cycle: number;
  traffic: Record<string, number>;
  /** For each kind of stage, the cycles of each activity. */
  stalls: number[][];
  size: Size;
  is_on_screen: boolean;
  cleared?: [left: number, bottom: number, width: number, height: number];
  /** Its pixels, as pixels.rs packs them. */
  map?: string;
  /** Places in the frame's `state` and `textures`. */
  state: number[];
  textures: [register: string, place: number][];
}

/** Each series has a mean times 100 for each bin of `width` cycles; −n repeats the last one n times. */
interface Binned { first: number; end: number; width: number; series: Record<string, number[]>; runs: [start: number, job: number][] }
/** Three numbers for each visit: its stage, and the cycles in the FIFO and in the stage. */
type PacketRow = [label: string, job: number, first: number, visits: number[]];
interface Packets { rows: PacketRow[]; is_cut: boolean }

interface Detail {
  index: number;
  picture: string;
  totals: Totals;
  history: Binned;
  draws: { count: number; rows: Draw[]; tail: number };
  state: string[];
  textures: { description: string; picture: string | null }[];
  window: { history: Binned; packets: Packets } | null;
  heat: { size: Size; overdraw: string; mean: number; tiles: { size: Size; cycles: number[][] } };
}

// What the scripts hand to each other.

type Mean = (series: string, from: number, to: number) => number;
interface Layer { name: string; series: string; color: string }
interface Stay { stage: number; isQueued: boolean; from: number; to: number; isOpen: boolean }
interface Canvas {
  pen: CanvasRenderingContext2D;
  from: number;
  to: number;
  width: number;
  height: number;
  x(cycle: number): number;
  color(name: string): string;
}
interface Track {
  label: string;
  height: number;
  startsGroup?: boolean;
  paint(canvas: Canvas): void;
  tip?(from: number, to: number, down: number): string;
  click?(cycle: number): void;
}
interface Viewer { node: HTMLElement; draw(): void; showSpan(from: number, to: number): void }
/** The chosen draw, and those who show it. */
interface Choice { draw: Draw | null; listeners: ((draw: Draw) => void)[]; choose(draw: Draw): void }
