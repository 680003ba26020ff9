/** Somewhere to write bytes: a file or a pipe. */
export interface ByteSink {
  /** Only where the bytes go as they are into an ordinary file, for other threads to write it by. */
  readonly file?: { descriptor: number; name: string };
  /**
   * `offset` must be the end of what was written so far, unless `makeSeekable` came first.
   * The sink is done with `bytes` when this returns, before it resolves.
   */
  write(offset: number, bytes: Uint8Array): Promise<void>;
  /** Allows writes in any order past what was written so far. A pipe is spooled to disk for it. */
  makeSeekable(): Promise<unknown>;
}
