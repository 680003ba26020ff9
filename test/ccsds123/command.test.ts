import { describe, expect, it } from 'vitest';
import { bytesOf } from '../../src/core/image.js';
import { compress, decompress } from '../../src/index.js';
import { sandbox } from '../cli/support.js';
import { hasCorpus } from '../support/corpus.js';
import { makeImage } from '../support/random.js';
import { CASES, format } from './support.js';

it.each([
  ['band', { maxError: [1, 50] }],
  ['row', { maxError: [[1], [50]], updateExponent: 3 }],
  ['sample', { relativeError: 200 }],
])('verify holds each %s to its own error limit', (_, options) => {
  const image = makeImage({ width: 16, height: 16, bands: 2, bitDepth: 12 }, (x, y) => 20 + 10 * x * x + y);
  const bytes = compress(image, { format, ...options });
  const box = sandbox();
  box.write('a.c123', bytes);
  box.write('right', bytesOf(image.samples));
  image.samples[17] = decompress(bytes).samples[17] + 9;
  box.write('wrong', bytesOf(image.samples));
  expect(box.json('verify a.c123 --against right')).toMatchObject([{ ok: true, lossy: true }]);
  const { status, stderr } = box.run('verify a.c123 --against wrong');
  expect(status).toBe(1);
  expect(stderr).toMatch(/x=1, y=1 of band 1 .* over the stream's bound of 1 there/);
});

describe.skipIf(!hasCorpus)('a reference stream', () => {
  const named = (name) => CASES.find((each) => each.name === `${name}.c123`).paths;

  it('is written again from raw samples and its header', () => {
    const { raw, stream } = named('sample-tables');
    const box = sandbox();
    box.shell(`head -c 232 "${stream}" > head; ricelet compress "${raw}" --like head -o a.c123`);
    expect(box.same('a.c123', stream)).toBe(true);
  });

  it('is written again from the flags that info lists', () => {
    const { raw, stream } = named('sample-periodic-abs-rel');
    const box = sandbox();
    const flags = box.run(['info', stream]).stdout.match(/--.*/g).join(' ');
    box.shell(`ricelet compress "${raw}" --width 27 --height 23 --bands 18 --depth 16 ${flags} -o a.c123`);
    expect(box.same('a.c123', stream)).toBe(true);
  });

  it('is decoded from a pipe', () => {
    const { raw, stream } = named('hybrid-bsq');
    const box = sandbox();
    box.shell(`cat "${stream}" | ricelet decompress - -o a.raw`);
    expect(box.same('a.raw', raw)).toBe(true);
  });
});
