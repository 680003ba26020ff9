// Serves one page and one file, to this machine only, and only to whoever was given the address.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { RiceletError } from '../../src/core/errors.js';
import { type ByteSource, readUpTo } from '../../src/core/io/byte-source.js';

type File = ByteSource & { size: number };

const PIECE_BYTES = 2 ** 20;
/** Any other name may be a web site's own that was pointed here (DNS rebinding). The port may be a forwarded one. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;
const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

/** One range of RFC 9110, 14.1.2. Any other header is ignored, as it allows. */
function rangeOf(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (first) return { start: Number(first), end: last ? Math.min(size, Number(last) + 1) : size };
  return last ? { start: Math.max(0, size - Number(last)), end: size } : undefined;
}

async function sendFile(file: File, request: IncomingMessage, response: ServerResponse): Promise<unknown> {
  const range = rangeOf(request.headers.range, file.size);
  const { start, end } = range ?? { start: 0, end: file.size };
  if (range && start >= end)
    return response.writeHead(416, { ...HEADERS, 'content-range': `bytes */${file.size}` }).end();
  response.writeHead(range ? 206 : 200, {
    ...HEADERS,
    'accept-ranges': 'bytes',
    'content-type': 'application/octet-stream',
    'content-length': end - start,
    ...(range && { 'content-range': `bytes ${start}-${end - 1}/${file.size}` }),
  });
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for (let at = start; at < end && request.method === 'GET'; at += PIECE_BYTES) {
      const length = Math.min(PIECE_BYTES, end - at);
      const piece = await readUpTo(file, at, length);
      if (piece.length < length) throw new Error('The file has shrunk.');
      yield piece;
    }
  }
  return pipeline(pieces, response);
}

/** Returns the address, once it is listening. */
export async function serve(page: string, file: File, port: number): Promise<string> {
  const secret = Buffer.from(`/${randomBytes(16).toString('hex')}/`);
  const server = createServer((request, response) => {
    const reply = (status: number, type: string, text: string): unknown =>
      response.writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8` }).end(text);
    const path = Buffer.from((request.url ?? '').split('?')[0]);
    const hasSecret =
      path.length >= secret.length && timingSafeEqual(path.subarray(0, secret.length), secret);
    const name = hasSecret ? path.subarray(secret.length).toString() : undefined;
    if (!OWN_HOST.test(request.headers.host ?? ''))
      reply(403, 'text/plain', 'Use the address that ricelet printed.\n');
    else if (request.method !== 'GET' && request.method !== 'HEAD')
      reply(405, 'text/plain', 'Only GET and HEAD.\n');
    else if (name === '') reply(200, 'text/html', page);
    else if (name === 'file') sendFile(file, request, response).catch(() => response.destroy());
    else reply(404, 'text/plain', 'Use the address that ricelet printed.\n');
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new RiceletError(
      'IO',
      `Cannot listen on port ${port} (${code}). Choose another with --port, or leave that out.`,
      { cause },
    );
  }
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}${secret}`;
}
