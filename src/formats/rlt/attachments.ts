// Metadata and trailers: bytes that mean nothing to the container. Most are one piece, which may be coded.
import { concatBytes } from '../../core/bits/bytes.js';
import { ByteCoder } from './byte-coder.js';
import { corrupt } from './fields.js';
import type { PartRecord, PieceRecord } from './records.js';

/** No piece may join a run of this many bytes, which bounds what must be decoded to reach one. */
const MAX_RUN_BYTES = 2 ** 18;
/** The encoder also starts afresh after this much output, since damage to a piece loses the rest of its run. */
const MAX_RUN_REACH = 2 ** 22;
/** A run is stored as it is until it has this many bytes. */
const LEAST_CODED_BYTES = 32;
/** Learning a longer piece that did not shrink is a waste of time. */
const MOST_NOISE_BYTES = 1024;
const PAIR_BINS = 4096;
/** A long piece is judged by about this many pairs, spread over it. */
const SAMPLED_PAIRS = 2 ** 16;

/** Whether pairs of bytes come again under a quarter more often than by chance. Coding then gains 2% at best. */
function looksRandom(bytes: Uint8Array): boolean {
  if (bytes.length <= MOST_NOISE_BYTES) return false;
  const seen = new Uint32Array(PAIR_BINS);
  const step = Math.floor(bytes.length / SAMPLED_PAIRS) | 1;
  let [pairs, repeats] = [0, 0];
  for (let at = 1; at < bytes.length; at += step, pairs++)
    repeats += seen[(bytes[at - 1] << 4) ^ bytes[at]]++;
  return repeats < (1.25 * pairs * pairs) / (2 * PAIR_BINS);
}

export type Piece = Pick<PieceRecord, 'isFresh' | 'plainLength' | 'bytes'>;

export class PieceEncoder {
  #run: ByteCoder | undefined;
  #runStart = 0;

  /** `offset` is the length of the output so far. */
  encode(plain: Uint8Array, offset: number): Piece {
    const isFresh =
      !this.#run || this.#run.length >= MAX_RUN_BYTES || offset > this.#runStart + MAX_RUN_REACH;
    const run = isFresh ? new ByteCoder() : (this.#run as ByteCoder);
    if (isFresh) this.#runStart = offset;
    let coded: Uint8Array | undefined;
    if (plain.length < 4 || run.length + plain.length < LEAST_CODED_BYTES) run.learn(plain);
    else if (!looksRandom(plain)) coded = run.encode(plain, plain.length - 2 - (plain.length >> 8));
    this.#run = coded || plain.length <= MOST_NOISE_BYTES ? run : undefined;
    return { isFresh, plainLength: coded && plain.length, bytes: coded ?? plain };
  }
}

/** Gives the bytes. Nothing is decoded until it is called. */
export type Attachment = () => Uint8Array;

class Run {
  length = 0;
  readonly #coder = new ByteCoder();
  readonly #pieces: Piece[] = [];
  readonly #plain: Uint8Array[] = [];

  add(piece: Piece): Attachment {
    const length = piece.plainLength ?? piece.bytes.length;
    if (length === 0) return () => piece.bytes;
    this.length += length;
    // A copy, so that a few bytes do not keep their whole chunk in memory.
    const index = this.#pieces.push({ ...piece, bytes: new Uint8Array(piece.bytes) }) - 1;
    return () => (piece.plainLength === undefined ? piece.bytes : this.#decode(index).slice());
  }

  #decode(index: number): Uint8Array {
    while (this.#plain.length <= index) {
      const { bytes, plainLength } = this.#pieces[this.#plain.length];
      if (plainLength === undefined) this.#coder.learn(bytes);
      this.#plain.push(plainLength === undefined ? bytes : this.#coder.decode(bytes, plainLength));
    }
    return this.#plain[index];
  }
}

/** Takes a file's pieces and parts in order. After an error it can go on with the next. */
export class AttachmentReader {
  /** The number of the piece that is due. */
  serial = 0;
  #run: Run | undefined;
  #parts: PartRecord[] = [];

  /** Undefined while parts are still to come. */
  add(record: PieceRecord | PartRecord): Attachment | undefined {
    return record.kind === 'piece' ? this.#addPiece(record) : this.#addPart(record);
  }

  #addPiece(piece: PieceRecord): Attachment {
    if (piece.serial < this.serial) throw corrupt('its metadata is out of order');
    if (piece.isFresh) this.#run = new Run();
    else if (piece.serial > this.serial || (this.#run?.length ?? 0) >= MAX_RUN_BYTES) this.#run = undefined;
    this.serial = piece.serial + 1;
    if (!this.#run && piece.plainLength !== undefined) throw corrupt('part of its metadata is missing');
    return this.#run?.add(piece) ?? (() => piece.bytes);
  }

  #addPart(part: PartRecord): Attachment | undefined {
    const parts = part.position === 0 ? [] : this.#parts;
    const last = parts[parts.length - 1];
    const follows =
      last?.position + last?.length === part.position &&
      (['isTrailer', 'owner', 'total'] as const).every((field) => last[field] === part[field]);
    const end = part.position + part.length;
    if ((part.position > 0 && !follows) || end > part.total) throw corrupt('part of its metadata is missing');
    parts.push(part);
    this.#parts = end < part.total ? parts : [];
    return end < part.total ? undefined : () => concatBytes(parts.map(({ bytes }) => bytes));
  }
}
