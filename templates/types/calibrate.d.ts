// The data of src/experiment/calibrate/report.rs, as far as the script reads it.

declare const DATA: { error: Errors; fit: Fit | null; runs: number; rows: Row[] };

interface Errors { mean: number; worst: number; worst_line: number }
interface FittedKey { key: string; low: number; high: number; start: number; value: number }
interface Fit { keys: FittedKey[]; before: Errors; left_out: Errors | null; findings: string[] }

type Prediction = "predicted" | "before" | "left_out";
interface Row {
  line: number;
  trace: string;
  frames: string;
  chip: string;
  set: string;
  measured: number;
  predicted: number;
  /** There with a fit. */
  before: number | null;
  /** There if the fit has `left_out`. */
  left_out: number | null;
}
