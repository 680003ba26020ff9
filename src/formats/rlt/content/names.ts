/** So many bytes of a tile's content name its coders. */
export const CODER_HEAD_BYTES = 2;

/** The coders that a tile uses, for people. */
export function nameCoders([coder]: Uint8Array): string[] {
  return [['stored', 'wavelet'][coder] ?? `coder ${coder}`];
}
