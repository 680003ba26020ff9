// testdata/golden/v2 holds synthetic images, and v2.json the SHA-256 of what went into each file.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { sampleArrayClass } from '../../src/core/image.js';
import { nameCoders } from '../../src/formats/rlt/content/names.js';
import * as ricelet from '../../src/index.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { projectRoot } from '../support/corpus.js';
import { decode } from './spec/decode.js';
import { readFile, tilesOf } from './support.js';

const GOLDEN = new URL('../../testdata/golden/', import.meta.url);
const EXPECTED = JSON.parse(readFileSync(new URL('v2.json', GOLDEN), 'utf8'));
const NAMES = readdirSync(new URL('v2', GOLDEN));
const golden = (name) => new Uint8Array(readFileSync(new URL(`v2/${name}`, GOLDEN)));
const sha = (view) => createHash('sha256').update(view).digest('hex');

function summary({ images, pieces, digest }, samplesOf) {
  const attached = Buffer.concat([...images.map(({ metadata }) => metadata ?? new Uint8Array(0)), ...pieces]);
  return { samples: images.map((image) => sha(samplesOf(image))), attached: sha(attached), digest };
}

/** The plain decoder gives numbers for integers, and the bits of floats. */
function stored(image) {
  if (!(image.samples instanceof BigUint64Array)) return sampleArrayClass(image).from(image.samples);
  return image.bitDepth === 64 ? image.samples : Uint32Array.from(image.samples, Number);
}

it.each(NAMES)('the library and the plain decoder open %s, whole', (name) => {
  expect(summary(readFile(golden(name)), ({ samples }) => samples)).toEqual(EXPECTED[name]);
  expect(summary(decode(golden(name)), stored)).toEqual(EXPECTED[name]);
});

it('has a file for every coder', () => {
  expect(NAMES.toSorted()).toEqual(Object.keys(EXPECTED).sort());
  const coders = NAMES.flatMap((name) => tilesOf(golden(name)).flatMap(({ content }) => nameCoders(content)));
  expect(new Set(coders)).toEqual(new Set(['stored', ...nameCoders([2, 255])]));
});

it.skipIf(!chromiumPath)(
  'Chromium decodes them as Node does, and writes the same bytes at both efforts',
  async () => {
    const entryPoints = [join(projectRoot, 'src/index.ts')];
    const bundle = await build({ entryPoints, bundle: true, globalName: 'ricelet', write: false });
    const recode = (file, { compress, decompress } = globalThis.ricelet) => {
      const image = decompress(Uint8Array.from(file.split(',')));
      const coded = ['fast', 'best'].map((effort) => compress(image, { effort }));
      return [new Uint8Array(image.samples.buffer), ...coded].map((bytes) => bytes.join()).join(' ');
    };
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      await page.addScriptTag({ content: bundle.outputFiles[0].text });
      for (const name of NAMES) {
        const file = golden(name).join();
        expect((await page.evaluate(recode, file)) === recode(file, ricelet), name).toBe(true);
      }
    } finally {
      await browser.close();
    }
  },
  120_000,
);
