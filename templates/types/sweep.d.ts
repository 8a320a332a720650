// The data of src/experiment/sweep/tables.rs.

declare const DATA: {
  traces: string[];
  keys: Key[];
  caches: CacheName[];
  costs: ("cycles" | "bits" | "energy")[];
  rows: Row[];
  problems: string[];
};

interface Key { name: string; values: string[] }
type CacheName = `${string}_cache`;

/** A point that has a result. */
interface Row {
  trace: number;
  /** Its position in the values of each key. */
  at: number[];
  cycles: number;
  frames_per_second: number;
  limit: string;
  traffic_bytes: number;
  storage_bits: number;
  energy_joules: number;
  psnr_db: number | null;
  pareto: boolean;
  /** Hit rates. */
  [cache: CacheName]: number | null;
}

interface Metric {
  name: Exclude<keyof Row, "trace" | "at" | "limit" | "pareto">;
  title: string;
  format: Format;
  exact?: Format;
  /** Whether more is better. */
  isGain?: boolean;
}
