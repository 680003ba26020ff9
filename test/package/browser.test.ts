import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { describe, expect, onTestFinished, test } from 'vitest';
import * as ricelet from '../../src/index.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { projectRoot } from '../support/corpus.js';

async function bundle(minify) {
  const entryPoints = [join(projectRoot, 'dist/src/index.js')];
  return (
    await build({ entryPoints, bundle: true, minify, format: 'esm', platform: 'browser', write: false })
  ).outputFiles[0].text;
}

/** Runs as it is in Node, on the page and in the worker. */
async function exercise({ compress, decompress, decompressStream }, hash) {
  const samples = Uint16Array.from(
    { length: 2 * 300 * 200 },
    (_, index) => ((index % 300) * 3 + ((index * index) % 17)) % 1024,
  );
  const image = { width: 300, height: 200, bands: 2, bitDepth: 10, samples };
  const hashes = [];
  for (const options of [
    {},
    { select: 'geometric' },
    { select: 'exhaustive' },
    { format: 'ccsds122' },
    { format: 'ccsds122', dwt: 'float', rate: 1 },
    { format: 'ccsds123' },
    { format: 'ccsds123', coder: 'hybrid', order: 'bsq', maxError: 3 },
  ]) {
    const bytes = compress(image, options);
    const { value: strip } = await decompressStream(new Blob([bytes]).stream()).next();
    hashes.push(await hash(bytes), await hash(decompress(bytes).samples), await hash(strip.samples));
  }
  return hashes;
}

test('the root import needs no Node API, and is under 100 KB gzipped', async () => {
  expect(gzipSync(await bundle(true)).length).toBeLessThan(100_000);
});

describe.skipIf(!chromiumPath)('in Chromium', () => {
  test('the page and a worker give the same bytes as Node', async () => {
    const script = `import * as ricelet from '/ricelet.js';
      const hash = async (view) => btoa(String.fromCharCode(...new Uint8Array(await crypto.subtle.digest('SHA-256', view))));
      export const result = await (${exercise})(ricelet, hash);
      if (!globalThis.document) postMessage(result);`;
    const files = { '/ricelet.js': await bundle(true), '/exercise.js': script };
    const server = createServer(({ url }, response) => {
      response
        .writeHead(200, { 'content-type': url in files ? 'text/javascript' : 'text/html' })
        .end(files[url] ?? '');
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const browser = await launchBrowser();
    onTestFinished(() => browser.close().then(() => server.close()));
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);

    const expected = await exercise(ricelet, (view) => createHash('sha256').update(view).digest('base64'));
    expect(await page.evaluate(`import('/exercise.js').then(({ result }) => result)`)).toEqual(expected);
    const inWorker = `new Promise((resolve, reject) => Object.assign(new Worker('/exercise.js', { type: 'module' }), { onmessage: ({ data }) => resolve(data), onerror: reject }))`;
    expect(await page.evaluate(inWorker)).toEqual(expected);
  });
});
