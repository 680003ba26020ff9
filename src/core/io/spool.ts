import { closeSync, openSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ByteSink } from './byte-sink.js';
import type { ByteSource } from './byte-source.js';
import { readAt, writeAt } from './descriptor.js';
import { attempt } from './system-error.js';

const MEMORY_BYTES = 8 * 2 ** 20;
const ACTION = 'use a temporary file in the folder that TMPDIR names';

/** Scratch bytes: the first few megabytes in memory, the rest in a temporary file that has no name. */
export class Spool implements ByteSource, ByteSink {
  size = 0;
  #head = new Uint8Array(0);
  #descriptor: number | undefined;

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    this.#writeNow(offset, bytes);
  }

  async read(offset: number, target: Uint8Array): Promise<number> {
    return this.readNow(offset, target);
  }

  /** Returns where the bytes start. */
  append(bytes: Uint8Array): number {
    this.#writeNow(this.size, bytes);
    return this.size - bytes.length;
  }

  #writeNow(offset: number, bytes: Uint8Array): void {
    const inMemory = Math.max(0, Math.min(bytes.length, MEMORY_BYTES - offset));
    this.#growHead(Math.min(MEMORY_BYTES, offset + bytes.length));
    if (inMemory > 0) this.#head.set(bytes.subarray(0, inMemory), offset);
    if (inMemory < bytes.length) {
      attempt(ACTION, () => writeAt(this.#file(), offset + inMemory, bytes.subarray(inMemory)));
    }
    this.size = Math.max(this.size, offset + bytes.length);
  }

  readNow(offset: number, target: Uint8Array): number {
    const length = Math.max(0, Math.min(target.length, this.size - offset));
    const head = this.#head.subarray(offset, offset + length);
    target.set(head);
    if (head.length < length) {
      attempt(ACTION, () => readAt(this.#file(), offset + head.length, target.subarray(head.length, length)));
    }
    return length;
  }

  async makeSeekable(): Promise<number> {
    return this.size;
  }

  async close(): Promise<void> {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  /** A job may make a spool for each of a thousand small pages. */
  #growHead(length: number): void {
    if (length <= this.#head.length) return;
    const grown = new Uint8Array(Math.min(MEMORY_BYTES, 4 * length));
    grown.set(this.#head);
    this.#head = grown;
  }

  #file(): number {
    if (this.#descriptor === undefined) {
      const path = join(tmpdir(), `ricelet-${process.pid}-${Math.random().toString(36).slice(2)}`);
      this.#descriptor = openSync(path, 'wx+', 0o600);
      // Unlinked at once, so that not even a kill leaves it behind.
      unlinkSync(path);
    }
    return this.#descriptor;
  }
}
