// Set by src/formats/ccsds123/workspace.ts. The kernel works on levels, which are samples less s_min.
// biome-ignore-all lint/style/useConst: these are assigned from outside the module.

export let width: u32 = 0;
/** N_Z. */
export let bands: u32 = 0;
/** D. */
export let depth: u32 = 0;
/** M, or 0 for band-sequential order. */
export let groupBands: u32 = 0;
/** P, and at most N_Z − 1. */
export let predictionBands: u32 = 0;
export let isFull: u32 = 0;
export let isNarrow: u32 = 0;
export let isColumn: u32 = 0;
export let registerSize: u32 = 0;
/** Ω. */
export let weightResolution: u32 = 0;
/** log2 t_inc. */
export let intervalExponent: u32 = 0;
export let exponentMin: i32 = 0;
export let exponentMax: i32 = 0;
/** Θ. */
export let representativeResolution: u32 = 0;
/** −s_min. */
export let bias: u32 = 0;
/** Some sample representative may differ from its sample. */
export let isQuantized: u32 = 0;
/** Decoding gives m_z(t) in place of each level. */
export let givesLimits: u32 = 0;
/** Levels and differences take eight bytes and no vectors. */
export let isWide: u32 = 0;
export let unaryLimit: u32 = 0;
/** 2^γ0 and 2^γ*. */
export let firstCount: u32 = 0;
export let countLimit: u32 = 0;

/** A record of `BAND_BYTES` for each band. */
export let bandRecords: usize = 0;
/** A 64-bit accumulator for each band. */
export let accumulators: usize = 0;
/** The active prefix of each low-entropy code, as a node. */
export let prefixes: usize = 0;
/** The latest row of sample representatives: of each band, or in band-sequential order of one. */
export let rows: usize = 0;
export let rowBytes: u32 = 0;
/** Row 0 of the band before. */
export let firstRow: usize = 0;
/** A row of local sums, less their western part. */
export let sums: usize = 0;
/** The central local differences of the bands before. */
export let history: usize = 0;
/** A strip's levels, band after band. */
export let levels: usize = 0;
/** Its mapped quantizer indices, in the entropy coder's order. */
export let indices: usize = 0;
/** The low-entropy codes. */
export let thresholds: usize = 0;
export let nodes: usize = 0;
export let forks: usize = 0;
