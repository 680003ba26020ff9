import { writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { listFolder } from '../../src/core/io/paths.js';
import { locateInput } from '../../src/files/open.js';
import { compressFile } from '../../src/files.js';
import { scratchFolder } from './support.js';

vi.mock('../../src/core/io/paths.js', { spy: true });
const scratch = scratchFolder();
const HEADER = 'ENVI\nsamples = 2\nlines = 2\nbands = 1\ndata type = 1\n';

it('lists a folder of pairs once at most, and still sees a file that is added', async () => {
  const names = Array.from({ length: 20 }, (_, index) => `${index}.${index % 2 ? 'img' : 'cube'}`);
  for (const [index, name] of names.entries()) {
    writeFileSync(scratch(name), 'data');
    writeFileSync(scratch(`${index}.hdr`), HEADER);
  }
  await setTimeout(50);
  for (const [index, name] of names.entries())
    expect((await locateInput(scratch(`${index}.hdr`))).data).toBe(scratch(name));
  for (const name of names) await compressFile(scratch(name), scratch(`${name}.rlt`));
  expect(listFolder).toHaveBeenCalledTimes(1);
  writeFileSync(scratch('late.hdr'), HEADER);
  writeFileSync(scratch('late.cube'), 'data');
  expect((await locateInput(scratch('late.hdr'))).data).toBe(scratch('late.cube'));
});
