// Reads a URL by HTTP ranges (RFC 9110, section 14).
import { RiceletError } from '../core/errors.js';
import type { RangeSource } from './decompress.js';

/** The first request fetches this much, which holds the headers of most files and the whole of many. */
const HEAD_BYTES = 2 ** 16;

export interface UrlOptions extends Pick<RequestInit, 'headers' | 'credentials' | 'signal'> {
  /** Where the server ignores ranges: `download` all of the file once, which is the default, or `fail`. */
  withoutRanges?: 'download' | 'fail';
}

/** A source for `decompressFrom`, which then fetches only the tiles that it needs. */
export async function urlSource(url: string | URL, options: UrlOptions = {}): Promise<RangeSource> {
  const { withoutRanges = 'download', ...init } = options ?? {};
  const fault = (problem: string, cause?: unknown): RiceletError =>
    new RiceletError('IO', `Cannot read ${url}: ${problem}`, { cause });

  async function request<T>(
    method: string,
    range: string | undefined,
    take: (response: Response) => Promise<T>,
  ): Promise<T> {
    try {
      const headers = new Headers(init.headers);
      if (range) headers.set('range', `bytes=${range}`);
      const response = await fetch(url, { ...init, method, headers });
      try {
        // Only an empty file has no first byte.
        if (response.ok || response.status === 416) return await take(response);
        throw fault(`the server answered ${response.status}. Check the address and your access to it.`);
      } finally {
        if (!response.bodyUsed) void response.body?.cancel();
      }
    } catch (cause) {
      init.signal?.throwIfAborted();
      if (cause instanceof RiceletError) throw cause;
      throw fault(
        'the request failed. Check the address, and that the server allows this origin (CORS).',
        cause,
      );
    }
  }

  const versionOf = ({ headers }: Response): string | null =>
    headers.get('etag') ?? headers.get('last-modified');
  const { head, total, version } = await request('GET', `0-${HEAD_BYTES - 1}`, async (response) => {
    const isWhole = response.status === 200;
    if (isWhole && withoutRanges === 'fail')
      throw fault("the server ignores ranges. Enable them there, or allow withoutRanges: 'download'.");
    const blob = response.status === 416 ? new Blob([]) : await response.blob();
    const stated = /\/(\d+)$/.exec(response.headers.get('content-range') ?? '')?.[1];
    return {
      head: blob,
      total: isWhole || blob.size < HEAD_BYTES ? blob.size : stated,
      version: versionOf(response),
    };
  });
  // Another origin's Content-Range is hidden unless its server exposes it, but its Content-Length is not.
  const size = Number(
    total ??
      (await request('HEAD', undefined, async ({ headers }) => headers.get('content-length') ?? undefined)),
  );
  if (!Number.isSafeInteger(size))
    throw fault('the server does not tell its size. Have it send Content-Range.');

  async function read(offset: number, wanted: number): Promise<Uint8Array> {
    const end = Math.min(size, offset + wanted);
    if (end <= Math.max(offset, head.size))
      return new Uint8Array(await head.slice(offset, end).arrayBuffer());
    return request('GET', `${offset}-${end - 1}`, async (response) => {
      const bytes =
        response.status === 206 &&
        versionOf(response) === version &&
        new Uint8Array(await response.arrayBuffer());
      if (bytes && bytes.length === end - offset) return bytes;
      throw fault('the file has changed, or the server gave another range than was asked for. Try again.');
    });
  }
  return { size, read };
}
