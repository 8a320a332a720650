// The data of src/cli/size_fifos.rs, as far as the script reads it.

declare const DATA: {
  buffers: SizedBuffer[];
  designs: { name: string; bits: number; cycles: number }[];
  storage_bits: number;
};

interface SizedBuffer { key: string; width: number; depth: number }
