// A damaged label is refused with a RiceletError, or else its file comes back as it was.
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { RiceletError } from '../../../src/core/errors.js';
import { describeLabel } from '../../../src/files/labels/dialects.js';
import { seededRandom } from '../../support/random.js';
import { bytes, load, pipeOf, save, scratchFolder } from '../support.js';
import {
  filler,
  imageObject,
  isisLabel,
  npy,
  pds3,
  pds3Label,
  pds4Array,
  pds4Label,
  vicar,
} from './support.js';

const scratch = scratchFolder();
const ROUNDS = 250;
const MAX_SAMPLES = 200;
const NUMBERS = ['0', '1', '2', '3', '9', '64', '-1', '1e9', '2147483647', '4294967297', '9007199254740991'];
const MARKS = [...'"\'()={}<>/*#,\n\0\xff', '/*', '\nEND\n', 'OBJECT = IMAGE\n', '<Array>', '&#0;'];
const data = Buffer.from(filler(700).map((_, at) => (at % 8 < 2 ? at + 130 : 0)));

const SPECIMENS = {
  'a PDS3 image': pds3(
    imageObject('BANDS = 3 LINE_PREFIX_BYTES = 2 BAND_STORAGE_TYPE = LINE_INTERLEAVED'),
    data,
  ),
  'a PDS3 qube': pds3(
    'OBJECT = QUBE AXIS_NAME = (BAND,SAMPLE,LINE) CORE_ITEMS = (3,5,4) CORE_ITEM_BYTES = 2 SUFFIX_ITEMS = (1,1,1)\n',
    data,
    '^QUBE = 1025 <BYTES>',
  ),
  VICAR: vicar("FORMAT='HALF' ORG='BIL' NB=3 NBB=2 NLB=1 RECSIZE=12", data),
  ISIS: bytes(isisLabel('StartByte = 401 Format = Tile TileSamples = 3 TileLines = 2', 2).padEnd(400), data),
  NumPy: npy("{'descr': '<i8', 'fortran_order': True, 'shape': (3, 4, 5), }", data),
  PDS4: bytes(pds4Label('a.img', pds4Array({ Band: 2, Line: 4, Sample: 5 }) + pds4Array({ A: 2, B: 3 }, 80))),
};

function mutate(text, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const { index, 0: digits } = pick([...text.slice(0, 1000).matchAll(/\d+|$/g)]);
  const at = Math.floor(random() * Math.min(text.length, 500));
  const splice = (start, length, part) => text.slice(0, start) + part + text.slice(start + length);
  return pick([
    () => splice(index, digits.length, pick(NUMBERS)),
    () => splice(index, digits.length, pick(NUMBERS)),
    () => splice(at, 1, pick(MARKS)),
    () => splice(at, Math.floor(random() * 20), ''),
    () => text.slice(0, Math.floor(random() * text.length)),
  ])();
}

test.each(Object.keys(SPECIMENS))('mutations of %s', async (name) => {
  const random = seededRandom(name.length);
  writeFileSync(scratch('a.img'), data);
  let accepted = 0;
  for (let round = 0; round < ROUNDS; round++) {
    let text = mutate(SPECIMENS[name].toString('latin1'), random);
    if (round % 3 === 0) text = mutate(text, random);
    const isDetached = name === 'PDS4';
    if (isDetached) writeFileSync(scratch('a.xml'), bytes(text));
    const input = isDetached ? scratch('a.xml') : round % 2 ? bytes(text) : pipeOf(bytes(text), true);
    const file = await load(input, { maxSamples: MAX_SAMPLES }).catch((error) => {
      expect(error, text).toBeInstanceOf(RiceletError);
      expect(error.message).toMatch(/^[ -~]{10,600}$/);
    });
    if (!file) continue;
    accepted++;
    for (const { samples } of file.images) expect(samples.length).toBeLessThanOrEqual(MAX_SAMPLES);
    const saved = await save(file.type, { ...file, restores: true });
    expect(saved.data.equals(isDetached ? data : bytes(text)), text).toBe(true);
  }
  expect(accepted).toBeGreaterThan(ROUNDS / 20);
  expect(accepted).toBeLessThan(ROUNDS);
});

// A parser whose time is quadratic would take minutes over any of these.
test.each([
  ...['/*', '"', "' ", '<', '(', 'OBJECT = IMAGE\n', 'a-\n', ' ', '\n', 'END\nEND_OBJECT\n'].map((part) => [
    pds3Label('').slice(0, -5),
    part,
  ]),
  ...['<a>', '</a>', '<a ', '&', '<!--', ' '].map((part) => ['<Product_Observational>', part]),
  ...[' ', "A='", 'A=( '].map((part) => ['LBLSIZE=999999 ', part]),
  ...["'shape':(", "'descr' "].map((part) => ['\x93NUMPY\x02\0\0\0\x07\0', part]),
])('half a megabyte after %j of %j is refused', async (start, part) => {
  const label = bytes(start, part.repeat(2 ** 19 / part.length));
  await expect(describeLabel(label).then(({ images }) => images[0].locate())).rejects.toBeInstanceOf(
    RiceletError,
  );
});
