// The numbers of the coders and their tools, and what people call them.

export const Coder = { stored: 0, bands: 1, stack: 2 } as const;
/** Added to the coder's number when a no-data value follows. */
export const HAS_NO_DATA = 128;

/** The records of a stack. Each holds only records of lower numbers, and the first three hold none. */
export const Tool = {
  wavelet: 0,
  predictive: 1,
  matching: 2,
  table: 3,
  floats: 4,
  fill: 5,
  groups: 6,
  copies: 7,
} as const;
const TOOL_NAMES = [
  'wavelet',
  'predictive',
  'matching',
  'value table',
  'floats',
  'no-data mask',
  '',
  'copies',
];

/** So many bytes of a tile's content name its coders. */
export const CODER_HEAD_BYTES = 2;

export function nameCoders([first, tools]: Uint8Array): string[] {
  const coder = first % HAS_NO_DATA;
  if (coder === Coder.stack) return TOOL_NAMES.filter((name, tool) => name && (tools >> tool) & 1);
  return [['stored', 'wavelet'][coder] ?? `coder ${coder}`];
}
