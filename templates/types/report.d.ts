// The types that the reports' scripts share. Those of the data follow src/profile/report/.

/** Differs from report to report. */
declare const DATA: any;

/** Nodes and text, in arrays to any depth. What is false, null or empty is left out. */
type Content = any;
type Attributes = Record<string, unknown>;
type Format = (value: number) => string;
type Point = number[];
/** A record of a sweep, a calibration or another table. */
type Row = Record<string, any>;

interface Column { title: string; value(row: any): any; cell?(row: any): Content; isText?: boolean }
interface Axis { title: string; ticks: any[][]; place(value: number): number }
interface Metric { name: string; title: string; format: Format; exact?: Format; isGain?: boolean }
interface WhatIf { change: string; set: string[]; saved: number; cycles: number; limit: string; storage_bits: number; energy_joules: number }

interface Stage { busy: number; starved: number; blocked: number; memory: number; sync: number; work: number; packets_in: number; packets_out: number }
interface Fifo { depth: number; max: number; mean: number }
interface Totals {
  frames: number; cycles: number; verdict: string; limit: { name: string; stages: string[] };
  frames_per_second: number; triangles_per_second: number; pixels_per_second: number; tile_overlap: number | null;
  stages: Record<string, Stage>; fifos: Record<string, Fifo>; pipes: { imbalance: number | null };
  traffic: Record<string, { read: number; written: number }>;
  utilisation: Record<string, number>; counters: Record<string, number>;
  storage_bits: Record<string, number>; energy_joules: Record<string, number>;
}
interface Draw {
  number: number; job: number; kind: string; cycles: number; limit: string | null; is_clear: boolean;
  primitives: number; pixels: number; written_pixels: number; first_cycle: number; last_cycle: number;
  traffic: Record<string, number>; stalls: number[][]; size: number[]; is_on_screen: boolean;
  cleared?: number[]; map?: string; state?: number[]; textures?: [string, number][];
}
/** Each series has a mean times 100 for each bin of `width` cycles; −n repeats the last one n times. */
interface Binned { first: number; end: number; width: number; series: Record<string, number[]>; runs: [number, number][] }
/** A label, a job, a first cycle, and for each visit its stage and the cycles in the FIFO and in the stage. */
type PacketRow = [string, number, number, number[]];
interface Detail {
  index: number; picture: string; totals: Totals; history: Binned;
  draws: { count: number; rows: Draw[]; tail: number };
  state: string[]; textures: { description: string; picture: string | null }[];
  window: { history: Binned; packets: { rows: PacketRow[]; is_cut: boolean } } | null;
  heat: { size: number[]; overdraw: string; mean: number; tiles: { size: number[]; cycles: number[][] } };
}

type Mean = (series: string, from: number, to: number) => number;
interface Layer { name: string; series: string; color: string }
interface Stay { stage: number; isQueued: boolean; from: number; to: number; isOpen: boolean }
interface Canvas {
  pen: CanvasRenderingContext2D; from: number; to: number; width: number; height: number;
  x(cycle: number): number; color(name: string): string;
}
interface Track {
  label: string; height: number; startsGroup?: boolean;
  paint(canvas: Canvas): void; tip?(from: number, to: number, down: number): string; click?(cycle: number): void;
}
interface Viewer { node: HTMLElement; draw(): void; showSpan(from: number, to: number): void }
/** The chosen draw, and those who show it. */
interface Choice { draw: Draw | null; listeners: (() => void)[]; choose(draw: Draw): void }
