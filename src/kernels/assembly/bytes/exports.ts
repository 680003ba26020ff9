// The byte coder of docs/rlt-bytes.md. The caller puts each piece straight after the one before.
import { LEARNT_BYTES, PRIMED, TEXT, WEIGHTS } from './memory';
import { prepareMixer } from './mixer';
import { beginPiece, codeByte, isCode } from './model';
import { beginCoding, cursor, endEncoding } from './range-coder';

export { rankLocals } from './instructions';
export { expectCode } from './model';

export function heapStart(): usize {
  return TEXT;
}

/**
 * Codes the piece from `start` to `end`, to or from the bytes between `coded` and `limit`. Returns the
 * length of its coded form, of which an encoder writes only what fits. A decoder stops once that is too long.
 */
export function codePiece(
  decodes: bool,
  previous: usize,
  start: usize,
  end: usize,
  coded: usize,
  limit: usize,
): usize {
  beginCoding(decodes, coded, limit);
  beginPiece(previous);
  for (let at = start; at < end && !(decodes && cursor > limit + 3); at++) codeByte(at);
  if (decodes) return cursor - 3 - coded;
  endEncoding();
  return cursor - coded;
}

/** Learns the primer, which lies at the start of the heap. */
export function prime(length: usize): void {
  prepareMixer(isCode);
  codePiece(false, TEXT - 1, TEXT, TEXT + length, 0, 0);
  memory.copy(PRIMED, WEIGHTS, LEARNT_BYTES);
}

/** Forgets all but the primer. */
export function forget(): void {
  memory.copy(WEIGHTS, PRIMED, LEARNT_BYTES);
}
