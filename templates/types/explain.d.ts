// The data of src/experiment/explain.rs, as far as the script reads it.

declare const DATA: Outcome & { what_if: WhatIf[]; features: WhatIf[] };

type Cost = "storage_bits" | "energy_joules";
interface Outcome extends Record<Cost, number> { cycles: number; limit: string }
interface WhatIf extends Outcome { change: string; set: string[]; saved: number }
