import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { PRESENTATIONS } from '../../src/formats/presentations.js';
import { FORMATS } from '../../src/formats/table.js';
import { projectRoot } from '../support/corpus.js';

const generated = join(projectRoot, 'src/kernels/generated');
const kernels = readdirSync(generated).filter((name) => name.endsWith('.wasm'));

test.each(kernels)('%s unpacks to what the compiler wrote', async (name) => {
  const { wasm } = await import(join(generated, name.replace('.wasm', '.ts')));
  expect(readFileSync(join(generated, name)).equals(wasm())).toBe(true);
});

test.each(readdirSync(join(projectRoot, 'src/kernels/data')))(
  '%s unpacks to its source, as in the command',
  async (file) => {
    const name = basename(file, '.ts');
    const [source, packed] = await Promise.all([
      import(join(generated, '../data', file)),
      import(join(generated, file)),
    ]);
    expect(packed[name]()).toEqual(source[name]());
    expect(readFileSync(join(projectRoot, `dist/bin/${name}.bin`)).equals(source[name]())).toBe(true);
  },
);

test.each(FORMATS)('$name has a flag for each of its options, and no other', ({ name, optionNames }) => {
  const flags = PRESENTATIONS[name].parameters.filter(({ use }) => use !== 'reading');
  expect(flags.map((flag) => flag.name)).toEqual(optionNames);
});
