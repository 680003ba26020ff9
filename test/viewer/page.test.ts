import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { compress } from '../../src/index.js';
import { sandbox } from '../cli/support.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { projectRoot } from '../support/corpus.js';
import { syntheticImage } from '../support/random.js';
import { ramp, viewing } from './support.js';

const PAGE = pathToFileURL(join(projectRoot, 'dist/viewer.html')).href;
const MARKUP = '<img src=x onerror=alert(1)><script>alert(2)</script>';

describe.skipIf(!chromiumPath)('the viewer', () => {
  const shared = {};
  beforeAll(async () => {
    shared.browser = await launchBrowser();
  });
  afterAll(() => shared.browser.close());

  /** Any error, dialogue or request for another address fails the test. */
  async function visit(address, viewport = { width: 900, height: 700 }) {
    const page = await shared.browser.newPage({ viewport });
    const surprises = [];
    for (const event of ['pageerror', 'dialog']) page.on(event, (what) => surprises.push(String(what)));
    page.on('console', (message) => message.type() === 'error' && surprises.push(message.text()));
    page.on(
      'request',
      (request) =>
        /^(blob|data):/.test(request.url()) ||
        request.url().startsWith(address) ||
        surprises.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(surprises).toEqual([]);
    });
    await page.goto(address);
    const settled = () => page.waitForSelector('.open #picture[aria-busy=false]');
    return Object.assign(page, {
      settled,
      async drop(name, bytes) {
        const dataTransfer = await page.evaluateHandle(
          ([fileName, base64]) => {
            const transfer = new DataTransfer();
            transfer.items.add(
              new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], fileName),
            );
            return transfer;
          },
          [name, Buffer.from(bytes).toString('base64')],
        );
        await page.dispatchEvent('body', 'drop', { dataTransfer });
      },
      async valueAfter(...keys) {
        for (const key of keys) await page.press('#picture', key);
        await settled();
        return page.textContent('#value');
      },
      async saved(button) {
        const [download] = await Promise.all([page.waitForEvent('download'), page.click(button)]);
        return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
      },
      pixel: (across, down) =>
        page.$eval(
          '#picture',
          (canvas, [x, y]) => [
            ...canvas.getContext('2d').getImageData(x * canvas.width, y * canvas.height, 1, 1).data,
          ],
          [across, down],
        ),
    });
  }

  test('works offline by keyboard, gives exact values when zoomed out, and saves the samples', async () => {
    const image = ramp(5000, 600, 4);
    const page = await visit(PAGE);
    await page.drop('ramp.rlt', compress(image));
    await page.settled();
    expect(await page.textContent('#facts')).toContain('5000×600, 4 bands, 16-bit');
    expect(await page.valueAfter('Shift+ArrowRight', 'Shift+ArrowUp')).toBe(
      'x 2501, y 299: 3398, 13398, 23398',
    );
    await page.getByLabel('Red band').fill('4');
    expect(await page.valueAfter('1', 'Shift+ArrowDown')).toBe('x 2501, y 300: 33401, 13401, 23401');
    const { name, bytes } = await page.saved('#save-samples');
    expect([name, bytes.equals(Buffer.from(image.samples.buffer))]).toEqual([
      'ramp-5000x600x4-uint16.raw',
      true,
    ]);
    await page.click('#check');
    await page.getByText('Intact').waitFor();
  });

  test('stretches as told, leaves NaN and no-data transparent, and saves that as a PNG', async () => {
    const samples = Float32Array.of(0.1, 0.5, Number.NaN, -9999.9);
    const page = await visit(PAGE);
    await page.drop('floats.rlt', compress({ width: 4, height: 1, bitDepth: 32, samples }));
    await page.settled();
    await page.fill('#no-data', '-9999.9');
    await page.getByLabel('black value').fill('0');
    await page.getByLabel('white value').fill('0.5');
    expect(await page.valueAfter('Shift+ArrowLeft', 'Shift+ArrowLeft')).toBe('x 0, y 0: 0.1');
    const data = await sharp((await page.saved('#save-png')).bytes)
      .ensureAlpha()
      .raw()
      .toBuffer();
    expect([...data.subarray(0, 8), data[11], data[15]]).toEqual([51, 51, 51, 255, 255, 255, 255, 255, 0, 0]);
    expect(await page.pixel(0.5, 0.5)).toEqual([51, 51, 51, 255]);
  });

  test.each([
    [
      'a changed byte',
      (bytes) => bytes.with(Math.floor(0.9 * bytes.length), ~bytes[Math.floor(0.9 * bytes.length)]),
    ],
    ['a cut', (bytes) => bytes.subarray(0, 0.9 * bytes.length)],
  ])('marks the tile that %s has cost, and shows the rest', async (_, damage) => {
    const page = await visit(PAGE, { width: 900, height: 695 });
    await page.drop('damaged.rlt', damage(compress(syntheticImage({ width: 1024, height: 1024 }))));
    await page.settled();
    const [[red, green], [grey, same]] = [await page.pixel(0.5, 0.8), await page.pixel(0.5, 0.3)];
    expect([red > 2 * green, grey === same, await page.isVisible('#damage')]).toEqual([true, true, true]);
    await page.click('#check');
    await page.getByText('1 tile lost').waitFor();
  });

  test('opens a CCSDS stream, and says why it cannot open something else', async () => {
    const page = await visit(PAGE);
    await page.drop('notes.txt', Buffer.from('These are no samples.'));
    await page.getByText('ricelet view FILE').waitFor();
    await page.drop('ramp.c122', compress(ramp(100, 80), { format: 'ccsds122' }));
    await page.settled();
    expect(await page.valueAfter('1')).toBe('x 50, y 40: 170');
  });

  test("draws a canvas by the manual's recipe", async () => {
    const [, recipe] = /```javascript\n(.*?)```/s.exec(
      readFileSync(join(projectRoot, 'docs/viewer.md'), 'utf8'),
    );
    const stdin = { contents: recipe, resolveDir: projectRoot };
    const [{ text }] = (await build({ stdin, bundle: true, format: 'esm', write: false })).outputFiles;
    const box = sandbox();
    box.write('scene.rlt', compress(ramp(4096, 4096)));
    const address = await viewing(box, 'scene.rlt');
    const page = await visit(address);
    await page.route(`${address}own.html`, (route) =>
      route.fulfill({
        contentType: 'text/html',
        body: '<link rel="icon" href="data:,"><canvas id="picture"></canvas>',
      }),
    );
    await page.goto(`${address}own.html`);
    await page.addScriptTag({ type: 'module', content: text.replace('"scene.rlt"', '"file"') });
    await page.waitForSelector('canvas[height="1024"]');
    expect([await page.pixel(0, 0), await page.pixel(0.999, 0.999)]).toEqual([
      [0, 0, 0, 255],
      [255, 255, 255, 255],
    ]);
  });

  test('keeps markup in a name and a header as text, dropped or served, and fits a phone', async () => {
    const box = sandbox();
    const name = `${MARKUP.replace('/', '')}$&.pgm`;
    const frame = (value) =>
      Buffer.concat([Buffer.from(`P5\n# ${MARKUP}\n3 3\n255\n`), Buffer.alloc(9, value)]);
    box.write(name, Buffer.concat([frame(7), frame(8)]));
    box.run(['compress', name, '-o', 'a.rlt']);
    const dropped = await visit(PAGE, { width: 360, height: 640 });
    await dropped.drop(name, box.read('a.rlt'));
    for (const page of [dropped, await visit(await viewing(box, name), { width: 360, height: 640 })]) {
      await page.settled();
      await page.selectOption('#image', { index: 1 });
      await page.click('summary');
      expect([await page.textContent('#name'), await page.valueAfter('0')]).toEqual([name, 'x 1, y 1: 8']);
      expect(await page.textContent('#header-text')).toContain(MARKUP);
      expect(
        await page.evaluate(() => [document.images.length, document.documentElement.scrollWidth]),
      ).toEqual([0, 360]);
    }
  });
});
