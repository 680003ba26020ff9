import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { compressFile } from '../../src/files.js';
import { corpusPath, corpusTable, hasCorpus } from '../support/corpus.js';

describe.skipIf(!hasCorpus)('files that the wavelet made too large', () => {
  const folder = mkdtempSync(join(tmpdir(), 'ricelet-field-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const compressed = (...path) =>
    compressFile(corpusPath(...path), join(folder, 'out.rlt'), { overwrite: true, threads: 1 });

  it.each(['landcover.tif', 'palette.png', 'nodata-holes.tif', 'sparse-histogram.tif'])(
    '%s shrinks',
    async (name) => {
      const { inputBytes, outputBytes } = await compressed('faults', name);
      expect(outputBytes).toBeLessThan(inputBytes);
    },
  );

  it('a Bayer mosaic is within 5% of its four planes apart', async () => {
    expect((await compressed('faults', 'bayer.pgm')).outputBytes).toBeLessThan(1.05 * 60_382);
  });

  const hard = corpusTable('field', 'rivals.tsv').filter(({ file }) =>
    /tanflip|gc_msx|HorseHead|QA_AEROSOL|QA_RADSAT|HATP|e0902065|elev_v/.test(file),
  );
  it.each(hard)('$file beats $rival', async ({ file, rival_bytes }) => {
    expect((await compressed('field', file)).outputBytes).toBeLessThan(Number(rival_bytes));
  });
});
