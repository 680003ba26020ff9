/** Somewhere to write bytes: a file or a pipe. */
export interface ByteSink {
  /**
   * `offset` must be the end of what was written so far, unless `makeSeekable` came first.
   * The caller may reuse `bytes` once this resolves.
   */
  write(offset: number, bytes: Uint8Array): Promise<void>;
  /** Allows writes in any order past what was written so far. A pipe is spooled to disk for it. */
  makeSeekable(): Promise<unknown>;
}
