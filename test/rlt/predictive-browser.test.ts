import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { encodePlanes } from '../../src/formats/rlt/predictive/index.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { projectRoot } from '../support/corpus.js';
import { syntheticImage } from '../support/random.js';

test.skipIf(!chromiumPath)(
  'Chromium writes the predictive bytes that Node does, and reads them',
  async () => {
    const cases = [
      { width: 420, height: 250, bands: 1, bitDepth: 12 },
      { width: 40, height: 30, bands: 12, bitDepth: 16 },
      { width: 90, height: 70, bands: 2, bitDepth: 32 },
    ].map((shape) => {
      const { samples } = syntheticImage(shape, 2, 0.003);
      const planes = { ...shape, least: 0, most: 2 ** shape.bitDepth - 1 };
      const values = Uint32Array.from(samples);
      return { planes, values: values.join(), coded: encodePlanes({ ...planes, values }, 'best').join() };
    });
    const entry = join(projectRoot, 'src/formats/rlt/predictive/index.ts');
    const bundle = await build({ entryPoints: [entry], bundle: true, globalName: 'coder', write: false });
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      await page.addScriptTag({ content: bundle.outputFiles[0].text });
      for (const given of cases) {
        const agreement = await page.evaluate(({ planes, values, coded }) => {
          const { decodePlanes, encodePlanes } = globalThis.coder;
          const restored = new Uint32Array(planes.width * planes.height * planes.bands);
          decodePlanes(Uint8Array.from(coded.split(',')), { ...planes, values: restored });
          return [
            restored.join() === values,
            encodePlanes({ ...planes, values: restored }, 'best').join() === coded,
          ];
        }, given);
        expect(agreement).toEqual([true, true]);
      }
    } finally {
      await browser.close();
    }
  },
  60_000,
);
