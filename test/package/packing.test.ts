import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PRESENTATIONS } from '../../src/formats/presentations.js';
import { FORMATS } from '../../src/formats/table.js';
import { primer as unpackedPrimer } from '../../src/kernels/generated/primer.js';
import { primer } from '../../src/kernels/primer.js';
import { projectRoot } from '../support/corpus.js';

const generated = join(projectRoot, 'src/kernels/generated');
const kernels = readdirSync(generated).filter((name) => name.endsWith('.wasm'));

test.each(kernels)('%s unpacks to what the compiler wrote', async (name) => {
  const { wasm } = await import(join(generated, name.replace('.wasm', '.ts')));
  expect(readFileSync(join(generated, name)).equals(wasm())).toBe(true);
});

test('the primer unpacks to its source, and the command has the same', () => {
  expect(unpackedPrimer()).toEqual(primer());
  expect(readFileSync(join(projectRoot, 'dist/bin/primer.bin')).equals(primer())).toBe(true);
});

test.each(FORMATS)('$name has a flag for each of its options, and no other', ({ name, optionNames }) => {
  const flags = PRESENTATIONS[name].parameters.filter(({ use }) => use !== 'reading');
  expect(flags.map((flag) => flag.name)).toEqual(optionNames);
});
