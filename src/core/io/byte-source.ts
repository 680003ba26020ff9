/** Bytes to read, from memory, a file or a pipe. */
export interface ByteSource {
  /** Undefined for a pipe, until `makeSeekable`. */
  readonly size: number | undefined;
  /** Of an ordinary file, for other threads to read it by. */
  readonly descriptor?: number;
  /**
   * Fills `target` from `offset` on and returns the count, which is short only at the end of the
   * data. A pipe only moves forward, but keeps the `PIPE_LOOK_BACK` bytes before its furthest read.
   */
  read(offset: number, target: Uint8Array): Promise<number>;
  /** Allows reads in any order from here on, and returns the size. A pipe is spooled to disk for it. */
  makeSeekable(): Promise<number>;
  close(): Promise<void>;
}

export const PIPE_LOOK_BACK = 2 ** 20;

export function memorySource(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    async read(offset, target) {
      const piece = bytes.subarray(offset, offset + target.length);
      target.set(piece);
      return piece.length;
    },
    makeSeekable: async () => bytes.length,
    close: async () => {},
  };
}

/** Up to `length` bytes in a new array; fewer only at the end of the data. */
export async function readUpTo(
  source: Pick<ByteSource, 'size' | 'read'>,
  offset: number,
  length: number,
  allocate: (length: number) => Uint8Array = (length) => new Uint8Array(length),
): Promise<Uint8Array> {
  const target = allocate(Math.max(0, Math.min(length, (source.size ?? Infinity) - offset)));
  return target.subarray(0, await source.read(offset, target));
}
