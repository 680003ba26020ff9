// The digest of a whole file, as docs/rlt-format.md defines it: the checksum of its blocks' checksums.
// Blocks can therefore be taken in any order, by any thread, as their bytes pass for another reason.
import { bytesOf } from '../core/image.js';
import type { ByteSource } from '../core/io/byte-source.js';
import { checksum } from '../formats/rlt/checksum.js';

const BLOCK_BYTES = 2 ** 16;

export type BlockSums = Map<number, number>;

export class Digester {
  readonly sums: BlockSums = new Map();
  /** The start of the block in which the latest bytes ended. */
  #carry: Uint8Array | undefined;
  #carried = { block: -1, length: 0 };

  /** Notes bytes that were read. */
  add(offset: number, bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      const block = Math.floor((offset + at) / BLOCK_BYTES);
      const start = (offset + at) % BLOCK_BYTES;
      const piece = bytes.subarray(at, at + BLOCK_BYTES - start);
      at += piece.length;
      if (this.sums.has(block)) continue;
      if (piece.length === BLOCK_BYTES) this.sums.set(block, checksum(piece));
      else this.#addPart(block, start, piece);
    }
  }

  /** Notes bytes that were written, perhaps over others. */
  replace(offset: number, bytes: Uint8Array): void {
    for (let block = Math.floor(offset / BLOCK_BYTES); block * BLOCK_BYTES < offset + bytes.length; block++)
      this.sums.delete(block);
    this.add(offset, bytes);
  }

  /** Takes over what another thread has seen. */
  merge(sums: BlockSums): void {
    for (const [block, sum] of sums) this.sums.set(block, sum);
  }

  /** Reads from `file` the blocks that never passed whole. A separate `header` is part of the digest. */
  async finish(
    size: number,
    file: Pick<ByteSource, 'read'> | undefined,
    header?: Uint8Array,
  ): Promise<number> {
    const sums = new Uint32Array(Math.ceil(size / BLOCK_BYTES));
    let buffer: Uint8Array | undefined;
    for (let block = 0; block < sums.length; block++) {
      const length = Math.min(BLOCK_BYTES, size - block * BLOCK_BYTES);
      const isCarried = this.#carried.block === block && this.#carried.length === length;
      let sum = isCarried ? checksum((this.#carry as Uint8Array).subarray(0, length)) : this.sums.get(block);
      if (sum === undefined) {
        buffer ??= new Uint8Array(BLOCK_BYTES);
        sum = checksum(buffer.subarray(0, await file?.read(block * BLOCK_BYTES, buffer.subarray(0, length))));
      }
      sums[block] = sum;
    }
    const digest = checksum(bytesOf(sums), size % 2 ** 32);
    return header ? checksum(header, digest) : digest;
  }

  #addPart(block: number, start: number, piece: Uint8Array): void {
    const carried = this.#carried;
    if (carried.block !== block) this.#carried = { block, length: 0 };
    if (start > this.#carried.length) return;
    this.#carry ??= new Uint8Array(BLOCK_BYTES);
    this.#carry.set(piece, start);
    this.#carried.length = Math.max(this.#carried.length, start + piece.length);
    if (this.#carried.length < BLOCK_BYTES) return;
    this.sums.set(block, checksum(this.#carry));
    this.#carried = { block: -1, length: 0 };
  }
}
