// The neighbours that predictions are made from. docs/rlt-predictive.md lists them too.

/** The fields of the main record, then those of the record of floats. */
export const Field = {
  value: 0,
  corner: 1,
  error: 2,
  trend: 3,
  across: 4,
  down: 5,
  level: 6,
  change: 7,
  roughness: 8,
} as const;

/** What a term is multiplied by besides its weight. The last two vary from sample to sample. */
export const Gain = { one: 0, quietness: 1, slant: 2 } as const;

/** A field at `dx` columns to the right, `dy` rows down and `back` planes before. */
export interface Term {
  field: number;
  dx: number;
  dy: number;
  back: number;
  gain: number;
}

export function term(field: number, dx: number, dy: number, back = 0, gain: number = Gain.one): Term {
  return { field, dx, dy, back, gain };
}

/** How many terms of each kind a predictor takes. */
export interface TermCounts {
  spectral: number;
  earlierCorners: number;
  /** At least the nearest three. */
  corners: number;
  /** The corners that count again, by quietness. If any do, the nearest three also count by slant. */
  quiet: number;
}

// A corner is two terms: the differences across and down at one place. These link the nearest samples.
// biome-ignore format: lists of places
const CORNERS = [
  [-1, 0], [0, -1], [1, -1], [2, -1], [-2, 0], [0, -2], [-2, -1], [3, -1], [1, -3], [-1, -2], [-3, 0], [2, -2],
  [3, -2], [-2, -2], [3, -3], [-1, -3],
];
// biome-ignore format: lists of places
const EARLIER_CORNERS = [
  [0, 0, 1], [1, -1, 1], [0, 0, 2], [-1, 0, 1], [0, -1, 1], [0, 0, 3], [1, -1, 2], [-1, 0, 2],
];

export const NEAREST_CORNERS = 3;
export const MOST_TERMS = { spectral: 14, earlierCorners: 8, corners: 16 };

function spectralTerm(index: number): Term {
  if (index === 0) return term(Field.change, -1, 0);
  return index === 1 ? term(Field.level, 0, 0, 1) : term(Field.change, 0, 0, index - 1);
}

export function predictorTerms({ spectral, earlierCorners, corners, quiet }: TermCounts): Term[] {
  const nearest = CORNERS.slice(0, NEAREST_CORNERS);
  const places = [
    ...nearest,
    ...EARLIER_CORNERS.slice(0, earlierCorners),
    ...CORNERS.slice(NEAREST_CORNERS, corners),
  ];
  const differences = (some: number[][], gain: number): Term[] =>
    some.flatMap(([dx, dy, back]) => [
      term(Field.across, dx, dy, back, gain),
      term(Field.down, dx, dy, back, gain),
    ]);
  return [
    ...Array.from({ length: spectral }, (_, index) => spectralTerm(index)),
    ...differences(places, Gain.one),
    ...differences(places.slice(0, quiet), Gain.quietness),
    ...differences(quiet > 0 ? nearest : [], Gain.slant),
  ];
}

/** The kernel has the last of these built in. */
export const FIXED_SCALE_TERMS = 7;

export function scaleTerms(): Term[] {
  const { error, trend, roughness, level } = Field;
  return [
    ...[term(trend, 0, 0, 1), term(error, 0, 0, 1), term(error, 0, 0, 2)],
    ...[term(error, 0, -1), term(error, 1, -1), term(trend, 1, -1), term(error, -1, 0), term(trend, -1, 0)],
    ...[term(roughness, 0, 0), term(level, -1, 0)],
  ];
}

export function isCorner({ field }: Term): boolean {
  return field === Field.across || field === Field.down;
}

/** A change needs the plane before its own. */
export function isAvailable({ field, back }: Term, plane: number): boolean {
  return back + Number(field === Field.change) <= plane;
}
