// A band's record: 20 weights (NW, N, W, a constant, then the bands before), their exponent offsets, and four words.
export const SPECTRAL_WEIGHTS = 16;
export const EXPONENT_OFFSETS = 80;
export const ABSOLUTE_LIMIT = 160;
/** Negative where there is none. */
export const RELATIVE_LIMIT = 164;
export const DAMPING = 168;
export const REPRESENTATIVE_OFFSET = 172;
export const BAND_BYTES = 176;
