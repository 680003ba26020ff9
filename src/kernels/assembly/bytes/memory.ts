// The kernel's memory, at fixed addresses. docs/rlt-bytes.md explains the tables.
export const CONTEXTS = 6;
export const SETS_OF_A_KIND = 6;
/** Metadata has one kind of byte, and instructions have three. */
export const WEIGHT_SETS = 3 * SETS_OF_A_KIND;
export const BUCKET_BITS = 15;
export const RECENT_BITS = 15;
export const MAX_STRIDE = 2048;

/** The indices of locals by latest use, for `rankLocals`. */
export const LOCALS: usize = 512;
export const SQUASH: usize = 1024;
export const STRETCH: usize = SQUASH + 2 * 4096;
/** A byte for each count. */
export const RATES: usize = STRETCH + 2 * 4096;
export const TRUST: usize = RATES + 16;
/** A word for each context, while one byte is coded. */
export const HASHES: usize = TRUST + 16;
export const CHOSEN: usize = HASHES + 48;
export const VOTES: usize = CHOSEN + 48;

/** All that is learnt lies from here to `PRIMED`, which is a copy of it just after the primer. */
export const WEIGHTS: usize = VOTES + MAX_STRIDE;
export const MATCH_COUNTERS: usize = WEIGHTS + 32 * WEIGHT_SETS;
export const TREND_COUNTERS: usize = MATCH_COUNTERS + 2 * 128;
export const RECENT: usize = TREND_COUNTERS + 2 * 256;
export const BUCKETS: usize = RECENT + (4 << RECENT_BITS);
export const PRIMED: usize = BUCKETS + (32 << BUCKET_BITS);
export const LEARNT_BYTES: usize = PRIMED - WEIGHTS;

/** The primer and the pieces since. The zeros before it are what a context sees before the start. */
export const TEXT: usize = PRIMED + LEARNT_BYTES + 2 * MAX_STRIDE;
