import type { Browser, Page } from 'playwright-core';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type Evaluation, evaluate, renderChart, renderReport } from '../../src/evaluate.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { makeImage, seededRandom, syntheticImage } from '../support/random.js';

const MARKUP_NAME = `<b id="bold">&amp;</b>"'${'long'.repeat(40)}.pgm`;
const random = seededRandom(1);
/** Flat on the left and noisy on the right. */
const halves = makeImage({ width: 256, height: 128 }, (x) => (x < 128 ? 300 : 600 + 64 * random()));

function decode(url) {
  return sharp(Buffer.from(url.split(',')[1], 'base64'))
    .removeAlpha()
    .toColourspace('srgb')
    .raw()
    .toBuffer({ resolveWithObject: true });
}

let evaluation: Evaluation;
beforeAll(async () => {
  const others = [
    { ...syntheticImage({ width: 400, height: 700, bands: 2 }), name: MARKUP_NAME },
    syntheticImage({ width: 2000, height: 3 }),
  ];
  const fractions = [{ numerator: 1, denominator: 3 }];
  evaluation = await evaluate([halves, ...others], { pictures: true, codes: true, fractions });
});

describe('the pictures', () => {
  it('show each block in the colour that the key gives its option', async () => {
    const { optionMap, key } = evaluation.images[0].pictures;
    const { data, info } = await decode(optionMap);
    const labels = Array.from({ length: data.length / 3 }, (_, pixel) => {
      const colour = `#${data.toString('hex', 3 * pixel, 3 * pixel + 3)}`;
      return key.find((entry) => entry.colour === colour)?.label;
    });
    expect([info.width, info.height]).toEqual([64, 32]);
    expect(key.map(({ label }) => labels.filter((found) => found === label).length / labels.length)).toEqual(
      key.map(({ share }) => share),
    );
    // HH1 is the bottom right quarter. Noise 64 wide folds to a mean of about 48 there.
    expect([labels[24 * 64 + 36], labels[24 * 64 + 60]]).toEqual([
      'all zero',
      expect.stringMatching(/k = [45]/),
    ]);
  });

  it('show the image the right way round, shrunk only when it is large', async () => {
    const [small, large] = await Promise.all(
      evaluation.images.map((image) => decode(image.pictures.thumbnail)),
    );
    expect([small.info.width, small.info.height, large.info.height]).toEqual([256, 128, 640]);
    expect(small.data[0]).toBe(0);
    const right = Array.from({ length: 128 }, (_, x) => small.data[3 * (128 + x)]);
    expect(Math.max(...right)).toBeGreaterThan(200);
  });
});

it('draws the chart as an SVG file with its own white ground', async () => {
  const svg = await renderChart(evaluation);
  const { data, info } = await sharp(Buffer.from(svg)).raw().toBuffer({ resolveWithObject: true });
  const corner = 4 * (10 * info.width + 10);
  expect([...data.subarray(corner, corner + 4)]).toEqual([255, 255, 255, 255]);
  expect(svg).toContain('simple, f = 1/3');
});

describe.skipIf(!chromiumPath)('the report in Chromium', () => {
  const requests = [];
  const complaints = [];
  let browser: Browser;
  let page: Page;
  beforeAll(async () => {
    browser = await launchBrowser();
    page = await browser.newPage();
    page.on('request', (request) => requests.push(request.url()));
    page.on('console', (message) => complaints.push(message.text()));
    await page.setContent(
      await renderReport(evaluation, [{ name: '<i>bad</i>', message: 'Its header is <p>.' }]),
    );
    for (const summary of await page.locator('summary').all()) await summary.click();
  });
  afterAll(() => browser?.close());

  it('shows every picture without asking the network for anything', async () => {
    const widths = await page.$$eval('img', (images) => images.map((image) => image.naturalWidth > 0));
    expect(widths).toEqual(Array(6).fill(true));
    // A request that the page's own policy blocked would show as a complaint.
    expect([...requests.filter((url) => !url.startsWith('data:')), ...complaints]).toEqual([]);
  });

  it('has figures 1 to 8, with labelled axes and a legend', async () => {
    const figures = await page.$$eval('section > .pair > figure', (found) =>
      found.map((figure) => ({
        name: figure.querySelector('b').textContent,
        axes: figure.querySelectorAll('[aria-label$="axis label"]').length,
        keys: figure.querySelectorAll('[aria-label="text"]').length,
      })),
    );
    expect(figures.map(({ name }) => name.replace(/\D/g, '')).join('')).toBe('78123456');
    expect(figures.filter(({ axes, keys }) => axes !== 2 || keys === 0)).toEqual([]);
  });

  it('plots the measured values in figure 8', async () => {
    const heights = await page.$eval('#selection figure:nth-child(2) [aria-label="dot"]', (dots) =>
      [...dots.children].map((dot) => -dot.getBoundingClientRect().y),
    );
    const losses = evaluation.pooled.selection.map(({ rules }) => rules.geometric.relativeInefficiency);
    const scaled = (values) =>
      values.map((value) => (value - Math.min(...values)) / (Math.max(...values) - Math.min(...values)));
    expect(scaled(heights)).toEqual(scaled(losses).map((value) => expect.closeTo(value, 2)));
  });

  it('keeps names and messages as text', async () => {
    expect(await page.locator('h3').nth(1).textContent()).toBe(MARKUP_NAME);
    expect(await page.locator('.left-out li').textContent()).toBe('<i>bad</i>: Its header is <p>.');
    expect(await page.locator('#bold, script').count()).toBe(0);
  });

  it('states the finding and ranks the codes', async () => {
    expect(await page.locator('.finding').textContent()).toBe(evaluation.finding);
    expect(await page.locator('#codes table').first().locator('tbody th').allTextContents()).toEqual([
      'zero-order entropy',
      ...evaluation.pooled.codes.at(-1).codes.map(({ code }) => code),
    ]);
  });

  it('opens in plain words, names the worst image and the version, and charts the ranking', async () => {
    const { finding, images, pooled } = evaluation;
    const lossOf = ({ selection }) =>
      Math.max(...selection.map(({ rules }) => rules.simple.relativeInefficiency));
    expect(finding).not.toMatch(/LL3|\b[Nf]\b/);
    expect(finding).toContain(
      `The worst image is ${images.toSorted((a, b) => lossOf(b) - lossOf(a))[0].name},`,
    );
    expect(await page.locator('header').textContent()).toMatch(
      /ricelet \d+\.\d+\.\d+.* against exhaustive[\d.–]+×/s,
    );
    const [first, second] = await page.$$eval('.ranking i', (bars) =>
      bars.map((bar) => bar.getBoundingClientRect().width),
    );
    const [cheapest, next] = pooled.codes.at(-1).codes;
    expect(second / first).toBeCloseTo(next.bits / cheapest.bits, 2);
  });

  it('shows the worst cases on a phone without scrolling sideways', async () => {
    await page.setViewportSize({ width: 320, height: 800 });
    for (const name of ['at N', 'worst']) {
      const { x, width } = await page.getByRole('columnheader', { name, exact: true }).boundingBox();
      expect(x + width).toBeLessThan(320);
    }
  });

  it.each([320, 768, 1400])('fits a window %d pixels wide, with no chart text cut off', async (width) => {
    await page.setViewportSize({ width, height: 800 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    const cutOff = await page.$$eval('.chart text', (texts) =>
      texts
        .filter((text) => {
          const [inner, outer] = [text, text.ownerSVGElement].map((each) => each.getBoundingClientRect());
          const gaps = [
            inner.left - outer.left,
            inner.top - outer.top,
            outer.right - inner.right,
            outer.bottom - inner.bottom,
          ];
          return Math.min(...gaps) < -1;
        })
        .map((text) => text.textContent),
    );
    expect(cutOff).toEqual([]);
  });
});
