import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { compress, decompress, decompressFrom, toRgba, urlSource } from '../../src/index.js';
import { sandbox } from '../cli/support.js';
import { syntheticImage } from '../support/random.js';
import { viewing } from './support.js';

const image = syntheticImage({ width: 1024, height: 1024 });
const packed = compress(image);
const region = { x: 5, y: 900, width: 20, height: 10 };

describe('ricelet view', () => {
  test('serves its one file by ranges, only under its secret path and its own host', async () => {
    const box = sandbox('cloud.pgm');
    box.write('a.rlt', packed);
    const address = await viewing(box, 'a.rlt');
    const { port, pathname } = new URL(address);
    const status = async (path, options = {}) => {
      const [response] = await once(request({ host: '127.0.0.1', port, path, ...options }).end(), 'response');
      return response.resume().statusCode;
    };
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{32}\/$/);
    expect(await viewing(box, 'a.rlt')).not.toContain(pathname);
    expect([
      await status(pathname),
      await status('/'),
      await status(`/${'0'.repeat(32)}/file`),
      await status(`${pathname}../cloud.pgm`),
      await status(`${pathname}file`, { headers: { host: `rebound.invalid:${port}` } }),
      await status(`${pathname}file`, { method: 'PUT' }),
      await status(`${pathname}file`, { headers: { range: `bytes=${packed.length}-` } }),
    ]).toEqual([200, 404, 404, 404, 403, 405, 416]);
    expect(await decompressFrom(await urlSource(`${address}file`), { region })).toEqual(
      decompress(packed, { region }),
    );
  });

  test('says why it cannot show a file, and exits', () => {
    const box = sandbox();
    box.write('notes.txt', 'These are no samples.');
    expect(box.run('view notes.txt')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('UNKNOWN_FORMAT'),
    });
  });
});

describe('urlSource', () => {
  async function serving({ ranges = true, exposesTotal = true, etag = () => 'one', status } = {}) {
    const traffic = { bytes: 0 };
    const server = createServer(({ headers, method }, response) => {
      const [, first, last] = (ranges && /(\d+)-(\d+)/.exec(headers.range)) || [];
      const body = first ? packed.subarray(Number(first), Number(last) + 1) : packed;
      if (first && exposesTotal)
        response.setHeader('content-range', `bytes ${first}-${last}/${packed.length}`);
      if (method === 'GET') traffic.bytes += body.length;
      response
        .writeHead(status ?? (first ? 206 : 200), { etag: etag(), 'content-length': body.length })
        .end(body);
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => void server.close().closeAllConnections());
    return Object.assign(traffic, { url: `http://127.0.0.1:${server.address().port}/a.rlt` });
  }

  test.each([
    ['ranges', {}, 0.5],
    ['ranges without their total', { exposesTotal: false }, 0.5],
    ['no ranges', { ranges: false }, 1],
  ])('reads a region from a server with %s', async (_, options, mostShare) => {
    const server = await serving(options);
    expect(await decompressFrom(await urlSource(server.url), { region })).toEqual(
      decompress(packed, { region }),
    );
    expect(server.bytes).toBeLessThanOrEqual(mostShare * packed.length);
  });

  test.each([
    [/ignores ranges/, { ranges: false }],
    [/answered 404/, { status: 404 }],
    [/has changed/, { etag: () => String(performance.now()) }],
  ])('says that the server %s', async (message, options) => {
    const { url } = await serving(options);
    const reading = urlSource(url, { withoutRanges: 'fail' }).then((source) => decompressFrom(source));
    await expect(reading).rejects.toMatchObject({ code: 'IO', message: expect.stringMatching(message) });
  });
});

describe('toRgba', () => {
  test('stretches the bands chosen, and makes a pixel transparent only if all of them have no data', () => {
    const samples = Int16Array.of(0, 100, -1, -1, 50, 200, -1, 20, 9, 9, 9, 9);
    const colour = { width: 4, height: 1, bands: 3, bitDepth: 9, signed: true, samples };
    expect([
      ...toRgba(colour, {
        bands: [1, 0, 0],
        range: [
          [0, 200],
          [0, 100],
          [100, 0],
        ],
        noData: -1,
      }),
    ]).toEqual([...[64, 0, 255, 255], ...[255, 255, 0, 255], ...[0, 0, 255, 0], ...[26, 0, 255, 255]]);
    expect([...toRgba(colour, { bands: [2] }).subarray(0, 4)]).toEqual([128, 128, 128, 255]);
    expect(() => toRgba(colour, { bands: [0, 1] })).toThrow(/one or three/);
  });

  test('keeps the classes of a map apart, but not at the price of a far fill value', () => {
    const greys = (...values) =>
      [
        ...toRgba({
          width: values.length,
          height: 1,
          bitDepth: 16,
          signed: true,
          samples: Int16Array.from(values),
        }),
      ].filter((_, at) => at % 4 === 0);
    expect(greys(10, 20, 30, 40)).toEqual([0, 85, 170, 255]);
    expect(greys(-9999, 10, 20, 30, 40)).toEqual([0, 0, 85, 170, 255]);
  });

  test('finds its range without NaN, infinities and outliers', () => {
    const samples = Float64Array.from(
      { length: 1003 },
      (_, index) => [Number.NaN, Infinity, 1e300][index] ?? index - 3,
    );
    const rgba = toRgba({ width: 1003, height: 1, bitDepth: 64, samples });
    expect([rgba[3], rgba[4], rgba[4 * 13], rgba[4 * 503], rgba[4 * 993]]).toEqual([0, 255, 0, 128, 255]);
  });
});
