// The byte coder of docs/rlt-bytes.md, for a run of pieces in which each learns from those before it.

import { primer } from '../../kernels/generated/primer.js';
import { reserveMemory } from '../../kernels/loader.js';
import { type BytesKernel, newBytesKernel } from '../../kernels/unpack.js';
import { corrupt } from './fields.js';

interface Model {
  kernel: BytesKernel;
  primerEnd: number;
  /** The run whose pieces it has learnt. */
  owner?: ByteCoder;
}

let sharedModel: Model | undefined;

function newModel(): Model {
  const kernel = newBytesKernel();
  const text = primer();
  const primerEnd = kernel.heapStart() + text.length;
  reserveMemory(kernel, primerEnd);
  new Uint8Array(kernel.memory.buffer).set(text, kernel.heapStart());
  kernel.prime(text.length);
  return { kernel, primerEnd };
}

/** The kernel is loaded only when a piece is coded. */
export class ByteCoder {
  /** Of the run so far. */
  length = 0;
  readonly #pieces: Uint8Array[] = [];
  #model: Model | undefined;
  /** The count of pieces that the model has learnt, and where the last of them lies in its memory. */
  #learnt = { count: 0, start: 0, end: 0 };

  /** Takes a piece that is stored as it is into the run. */
  learn(piece: Uint8Array): void {
    if (piece.length > 0) this.#pieces.push(new Uint8Array(piece));
    this.length += piece.length;
  }

  /** Undefined if that takes over `most` bytes. The piece joins the run either way. */
  encode(piece: Uint8Array, most: number): Uint8Array | undefined {
    const { memory, codedAt, length } = this.#code(this.#catchUp(), piece.length, most, piece);
    this.learn(piece);
    return length <= most ? memory.slice(codedAt, codedAt + length) : undefined;
  }

  decode(coded: Uint8Array, plainLength: number): Uint8Array {
    const { memory, codedAt, length } = this.#code(
      this.#catchUp(),
      plainLength,
      coded.length,
      undefined,
      coded,
    );
    const piece = memory.slice(codedAt - plainLength, codedAt);
    this.learn(piece);
    if (length !== coded.length) throw corrupt('its metadata does not decode');
    return piece;
  }

  #catchUp(): BytesKernel {
    if (this.#model?.owner !== this) {
      // A run that another has interrupted gets a model of its own, so that they do not take turns at relearning.
      sharedModel ??= newModel();
      const model = this.#model ? newModel() : sharedModel;
      if (model.owner) model.kernel.forget();
      model.owner = this;
      this.#model = model;
      this.#learnt = { count: 0, start: model.kernel.heapStart(), end: model.primerEnd };
    }
    const { kernel } = this.#model;
    for (const piece of this.#pieces.slice(this.#learnt.count)) this.#code(kernel, piece.length, 0, piece);
    return kernel;
  }

  /** Given `plain` it encodes, and given `coded` it decodes. The coded bytes lie straight after the plain. */
  #code(
    kernel: BytesKernel,
    plainLength: number,
    codedRoom: number,
    plain: Uint8Array | undefined,
    coded?: Uint8Array,
  ): { memory: Uint8Array; codedAt: number; length: number } {
    const { count, start: previous, end: start } = this.#learnt;
    const end = start + plainLength;
    reserveMemory(kernel, end + codedRoom);
    const memory = new Uint8Array(kernel.memory.buffer);
    if (plain) memory.set(plain, start);
    if (coded) memory.set(coded, end);
    const length = kernel.codePiece(!plain, previous, start, end, end, end + codedRoom);
    this.#learnt = { count: count + 1, start, end };
    return { memory, codedAt: end, length };
  }
}
