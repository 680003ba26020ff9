import { describe, expect, test } from 'vitest';
import { compress, compressStream, decompressStream } from '../../src/index.js';
import { crop, sameBytes } from '../support/images.js';
import { failureOf, syntheticImage } from '../support/random.js';

function* rowsOf(image, step, counter = { rows: 0 }) {
  for (let y = 0; y < image.height; y += step) {
    const height = Math.min(step, image.height - y);
    counter.rows += height;
    yield crop(image, { x: 0, y, width: image.width, height }).samples;
  }
}

/** In one reused buffer, as a careless producer would. */
function* piecesOf(bytes, step, counter = { bytes: 0 }) {
  const buffer = new Uint8Array(step);
  for (let at = 0; at < bytes.length; at += step) {
    const piece = bytes.subarray(at, at + step);
    buffer.set(piece);
    counter.bytes += piece.length;
    yield buffer.subarray(0, piece.length);
  }
}

async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

describe.each(['rlt', 'ccsds122'])('%s', (format) => {
  const tall = syntheticImage({ width: 1030, height: 1300 });
  const bytes = compress(tall, { format });

  test.each([1, 77, 1300])('rows that come %i at a time give the bytes of compress', async (step) => {
    expect(
      sameBytes(Buffer.concat(await collect(compressStream(tall, rowsOf(tall, step), { format }))), bytes),
    ).toBe(true);
  });

  test('several bands go through Web Streams', async () => {
    const image = syntheticImage({ width: 50, height: 400, bands: 3, signed: true });
    const coded = Buffer.concat(
      await collect(compressStream(image, ReadableStream.from(rowsOf(image, 33)), { format })),
    );
    expect(sameBytes(coded, compress(image, { format }))).toBe(true);
    const strips = await collect(decompressStream(new Blob([coded]).stream()));
    expect(
      sameBytes(Buffer.concat(strips.map(({ samples }) => new Uint8Array(samples.buffer))), image.samples),
    ).toBe(true);
  });

  test.each([997, 1e6])('bytes that come %i at a time give every row in order', async (step) => {
    let top = 0;
    for await (const strip of decompressStream(piecesOf(bytes, step))) {
      expect(strip).toMatchObject({ top, width: 1030, image: 0, bitDepth: 10 });
      expect(sameBytes(strip.samples, tall.samples.subarray(1030 * top, 1030 * (top + strip.height)))).toBe(
        true,
      );
      top += strip.height;
    }
    expect(top).toBe(1300);
  });

  test('input is pulled only as output is taken', async () => {
    const counter = { rows: 0, bytes: 0 };
    const pieces = compressStream(tall, rowsOf(tall, 10, counter), { format });
    await pieces.next();
    await decompressStream(piecesOf(bytes, 4096, counter)).next();
    expect(counter.rows).toBeLessThan(400);
    expect(counter.bytes).toBeLessThan(bytes.length / 2);
  });

  test('an abort ends a wait for input, and cancels the producer', async () => {
    for (const start of [
      (input, signal) => compressStream(tall, input, { format, signal }),
      (input, signal) => decompressStream(input, { signal }),
    ]) {
      const controller = new AbortController();
      let cancelled = false;
      const stuck = new ReadableStream({
        cancel() {
          cancelled = true;
        },
      });
      const failure = failureOf(() => collect(start(stuck, controller.signal)));
      setImmediate(() => controller.abort());
      expect((await failure).name).toBe('AbortError');
      expect(cancelled).toBe(true);
    }
  });

  test('a timer can abort a producer that never waits', async () => {
    const row = new Uint8Array(64);
    function* endless() {
      for (;;) yield row;
    }
    const pieces = compressStream({ width: 64, height: 2 ** 30, bitDepth: 8 }, endless(), {
      format,
      signal: AbortSignal.timeout(5),
    });
    expect((await failureOf(() => collect(pieces))).name).toBe('TimeoutError');
  });

  test('too few rows, too many, part rows and missing bytes are errors', async () => {
    const shape = { width: 20, height: 20, bitDepth: 8 };
    const codeFor = async (...pieces) =>
      (await failureOf(() => collect(compressStream(shape, pieces, { format })))).code;
    expect(await codeFor(new Uint8Array(380))).toBe('TRUNCATED');
    expect(await codeFor(new Uint8Array(400), new Uint8Array(20))).toBe('INVALID_IMAGE');
    expect(await codeFor(new Uint8Array(30))).toBe('INVALID_IMAGE');
    expect(await codeFor(new Uint16Array(400).fill(256))).toBe('SAMPLE_OUT_OF_RANGE');
    expect((await failureOf(() => collect(decompressStream([bytes.subarray(0, -1)])))).code).toBe(
      'TRUNCATED',
    );
  });
});
