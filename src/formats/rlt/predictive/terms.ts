// The neighbours that predictions are made from. docs/rlt-predictive.md lists them too.

export const Field = {
  value: 0,
  across: 1,
  down: 2,
  roughness: 3,
  error: 4,
  trend: 5,
  level: 6,
  change: 7,
} as const;

/** A field at `dx` columns to the right, `dy` rows down and `back` planes before. */
export interface Term {
  field: number;
  dx: number;
  dy: number;
  back: number;
}

const { across, down, roughness, error, trend, level, change } = Field;

export function term(field: number, dx: number, dy: number, back = 0): Term {
  return { field, dx, dy, back };
}

/** Differences that link the nearest samples to the west one, each adding the nearest not yet linked. */
// biome-ignore format: a row for each distance
const IN_PLANE = [
  [down, -1, 0], [across, 0, -1], [across, 1, -1],
  [across, -1, 0], [down, 0, -1],
  [across, -1, -1], [down, -1, -1], [down, 1, -1], [across, 2, -1],
  [down, -2, -1], [down, 2, -1],
  [across, -2, 0], [down, 0, -2],
  [across, -2, -1], [down, -1, -2], [down, 1, -2], [across, 3, -1],
  [across, -2, -2], [down, -2, -2], [down, 2, -2], [across, 3, -2],
  [across, -3, 0], [down, 0, -3],
  [across, -3, -1], [down, -1, -3], [down, 1, -3], [across, 4, -2],
  [down, -3, -2], [down, 3, -2], [down, -2, -3], [down, 2, -3],
];

// biome-ignore format: a row for each kind
const ACROSS_PLANES = [
  [across, 0, 0, 1], [change, -1, 0, 0], [level, 0, 0, 1], [change, 0, 0, 1],
  [down, -1, 0, 1], [across, 0, -1, 1], [across, 1, -1, 1],
  [change, 0, 0, 2], [across, 0, 0, 2], [down, 0, 0, 2], [change, 0, 0, 3], [change, 0, 0, 4],
  [change, 0, 0, 5], [change, 0, 0, 6], [across, -1, 0, 1], [down, 0, -1, 1],
  [change, 0, 0, 7], [change, 0, 0, 8], [change, 0, 0, 9], [change, 0, 0, 10],
];

// biome-ignore format: a row for each kind
const FOR_SCALE = [
  [error, -1, 0], [error, 0, -1], [trend, -1, 0], [trend, 1, -1], [error, 1, -1], [trend, 0, -1], [trend, 3, -1],
  [roughness, -1, 0], [roughness, 0, -1], [roughness, 1, -1], [level, -1, 0],
  [error, 0, 0, 1], [trend, 0, 0, 1], [roughness, 0, 0, 1],
];

export const MAX_NEAR_TERMS = IN_PLANE.length;
export const MAX_FAR_TERMS = ACROSS_PLANES.length;
export const MAX_TERMS = 44;

function asTerms(rows: number[][]): Term[] {
  return rows.map(([field, dx, dy, back]) => term(field, dx, dy, back));
}

/** The first `near` terms within the plane and the first `far` across planes, the closest of both leading. */
export function predictorTerms(near: number, far: number): Term[] {
  const inPlane = IN_PLANE.slice(0, near);
  return asTerms([...ACROSS_PLANES.slice(0, far), ...inPlane]);
}

export function scaleTerms(): Term[] {
  return asTerms(FOR_SCALE);
}

/** A change needs the plane before its own. */
export function isAvailable({ field, back }: Term, plane: number): boolean {
  return back + Number(field === change) <= plane;
}
