// The parameters of CCSDS 123.0-B-2, as the library takes them.

export const CODERS = ['sample', 'hybrid', 'block'] as const;
export const PREDICTION_MODES = ['full', 'reduced'] as const;
export const LOCAL_SUMS = ['wide-neighbor', 'narrow-neighbor', 'wide-column', 'narrow-column'] as const;
export const TABLE_TYPES = ['unsigned', 'signed', 'float'] as const;
export const TABLE_STRUCTURES = ['single', 'z', 'zx', 'yx'] as const;
export const OMISSIBLE = [
  'weightInit',
  'weightExponentOffsets',
  'damping',
  'representativeOffset',
  'accumulatorInit',
] as const;

/** One value for all bands, or one for each. */
export type PerBand = number | readonly number[];

/** With `updateExponent`, it may be a list for each update period, of one limit or one for each band. */
export type ErrorLimits = PerBand | readonly (readonly number[])[];

/** A supplementary information table (3.5). */
export interface Ccsds123Table {
  type: (typeof TABLE_TYPES)[number];
  /** 0 scale, 1 offset, 2 wavelength, 3 full width at half maximum, 4 defects, 10 to 15 the user's own. */
  purpose: number;
  /** One value, or one for each band, each band and column, or each row and column. */
  structure: (typeof TABLE_STRUCTURES)[number];
  /** Floats are rounded to the nearest that the table holds. */
  values: ArrayLike<number>;
  /** D_I of an integer table, 1 to 32. Default 32. */
  bitDepth?: number;
  /** D_F, D_E and β of a float table. The defaults are those of IEEE 754 single precision. */
  significandBits?: number;
  exponentBits?: number;
  exponentBias?: number;
  /** The sign and significand of each NaN in turn, as the table's whole element. Default: a quiet NaN. */
  nans?: readonly number[];
  /** 0 to 15. */
  userData?: number;
}

/** The tables that a header may leave out, which a reader then has to be given. */
export interface Ccsds123Assumptions {
  /** Λ_z for each band: N, W and NW in full mode, then the bands before. */
  weightInit?: readonly (readonly number[])[];
  /** ς for each band, −6 to 5: the intra-band offset in full mode, then those of the bands before. */
  weightExponentOffsets?: readonly (readonly number[])[];
  /** φ, under 2^Θ. */
  damping?: PerBand;
  /** ψ, under 2^Θ. It needs an error limit. */
  representativeOffset?: PerBand;
  /** K or k″_z of the sample-adaptive coder, 0 to min(D − 2, 14). */
  accumulatorInit?: PerBand;
}

/** docs/ccsds123.md has the defaults. */
export interface Ccsds123Options extends Ccsds123Assumptions {
  format: 'ccsds123';
  /** A* or a_z: the most that a sample may change by. Lossless without it and `relativeError`. */
  maxError?: ErrorLimits;
  /** R* or r_z: a sample may change by this many 2^D-ths of its predicted magnitude. */
  relativeError?: ErrorLimits;
  /** u, 0 to 9: the error limits are sent anew every 2^u rows. */
  updateExponent?: number;
  /** D_A and D_R, 1 to min(D − 1, 16). */
  maxErrorDepth?: number;
  relativeErrorDepth?: number;
  /** Send a limit for each band even where one is given for all. */
  maxErrorByBand?: boolean;
  relativeErrorByBand?: boolean;
  /** A number is the sub-frame interleaving depth M. */
  order?: 'bsq' | 'bil' | 'bip' | number;
  /** The sample-adaptive, hybrid or block-adaptive entropy coder. */
  coder?: (typeof CODERS)[number];
  /** D, 2 to 32, if not the image's depth. */
  dynamicRange?: number;
  /** P, 0 to 15. */
  predictionBands?: number;
  predictionMode?: (typeof PREDICTION_MODES)[number];
  localSum?: (typeof LOCAL_SUMS)[number];
  /** R, from max(32, D + Ω + 2) to 64. */
  registerSize?: number;
  /** Ω, 4 to 19. */
  weightResolution?: number;
  /** t_inc, a power of two from 16 to 2048. */
  weightInterval?: number;
  /** ν_min and ν_max, −6 to 9. */
  weightExponentMin?: number;
  weightExponentMax?: number;
  /** Q, 3 to Ω + 3. */
  weightInitResolution?: number;
  /** Θ, 0 to 4. */
  representativeResolution?: number;
  /** U_max, 8 to 32. */
  unaryLimit?: number;
  /** γ*, from max(4, γ0 + 1) to 11. */
  rescaleSize?: number;
  /** γ0, 1 to 8. */
  countExponent?: number;
  /** Σ̃_z(0) of the hybrid coder, under 2^(D + γ0). No header has it, and no reader needs it. */
  hybridAccumulator?: PerBand;
  /** J of the block-adaptive coder: 8, 16, 32 or 64. */
  blockSize?: number;
  /** r, 1 to 4096. */
  referenceInterval?: number;
  /** Its restricted set of code options, for D up to 4. */
  restricted?: boolean;
  /** B, 1 to 8 bytes. */
  wordSize?: number;
  /** The header's first byte. */
  userData?: number;
  /** Up to 15. */
  supplementaryTables?: readonly Ccsds123Table[];
  /** The tables to leave out of the header. */
  omitTables?: readonly (typeof OMISSIBLE)[number][];
}

const SWITCH = [true, false];

/** Each option's range or choices, where those are all that can be checked of it alone. */
export const DOMAINS = {
  maxError: undefined,
  relativeError: undefined,
  updateExponent: { min: 0, max: 9 },
  maxErrorDepth: { min: 1, max: 16 },
  relativeErrorDepth: { min: 1, max: 16 },
  maxErrorByBand: SWITCH,
  relativeErrorByBand: SWITCH,
  order: undefined,
  coder: CODERS,
  dynamicRange: { min: 2, max: 32 },
  predictionBands: { min: 0, max: 15 },
  predictionMode: PREDICTION_MODES,
  localSum: LOCAL_SUMS,
  registerSize: { min: 32, max: 64 },
  weightResolution: { min: 4, max: 19 },
  weightInterval: { min: 16, max: 2048 },
  weightExponentMin: { min: -6, max: 9 },
  weightExponentMax: { min: -6, max: 9 },
  weightInit: undefined,
  weightInitResolution: { min: 3, max: 22 },
  weightExponentOffsets: undefined,
  representativeResolution: { min: 0, max: 4 },
  damping: undefined,
  representativeOffset: undefined,
  unaryLimit: { min: 8, max: 32 },
  rescaleSize: { min: 4, max: 11 },
  countExponent: { min: 1, max: 8 },
  accumulatorInit: undefined,
  hybridAccumulator: undefined,
  blockSize: { min: 8, max: 64 },
  referenceInterval: { min: 1, max: 4096 },
  restricted: SWITCH,
  wordSize: { min: 1, max: 8 },
  userData: { min: 0, max: 255 },
  supplementaryTables: undefined,
  omitTables: undefined,
} satisfies Record<Exclude<keyof Ccsds123Options, 'format'>, unknown>;
