// GDAL and NumPy judge what is read and written: on real files, and on synthetic ones that they write.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { originOf } from '../../../src/files/metadata.js';
import { compressFile, decompressFile, readImage, writeImage } from '../../../src/files.js';
import { corpusPath, corpusTable } from '../../support/corpus.js';
import { failureOf, syntheticImage } from '../../support/random.js';
import { hasGdal, python, run, translate } from '../outside.js';
import { load, save, scratchFolder } from '../support.js';

const scratch = scratchFolder();
const digestOf = ({ samples }) => createHash('sha256').update(samples).digest('hex');
/** The digest of the array that a Python expression gives. */
const judge = (expression, path) =>
  python(
    '-c',
    'import hashlib, sys, numpy as np\nfrom osgeo import gdal\npath = sys.argv[1]\n' +
      `print(hashlib.sha256((${expression}).tobytes()).hexdigest())`,
    path,
  ).trim();
const BY_GDAL = 'gdal.Open(path).ReadAsArray()';

describe.skipIf(!hasGdal)('outside programs', () => {
  test('what GDAL and NumPy write is read as they read it, and comes back', async () => {
    mkdirSync(scratch('made'));
    const made = JSON.parse(python(fileURLToPath(new URL('specimens.py', import.meta.url)), scratch('made')));
    expect(Object.keys(made).length).toBeGreaterThan(70);
    for (const [name, { shape, digest, noData }] of Object.entries(made)) {
      const file = await load(scratch(`made/${name}`));
      const [image] = file.images;
      expect([name, image.bands, image.height, image.width, digestOf(image)]).toEqual([
        name,
        ...shape,
        digest,
      ]);
      expect(originOf(image.metadata).noData, name).toBe(noData ?? undefined);
      const { data, header } = await save(file.type, { ...file, restores: true });
      expect(
        Buffer.concat(header ? [data, header] : [data]).equals(
          Buffer.concat(file.paths.map((path) => readFileSync(path))),
        ),
        name,
      ).toBe(true);
    }
  });

  test('a new .npy file is the one that NumPy would write', async () => {
    const images = [
      syntheticImage({ width: 30, height: 20, bitDepth: 12, bands: 3, signed: true }),
      { width: 2, height: 1, bitDepth: 64, samples: Float64Array.of(-0, 1.5) },
    ];
    for (const [index, image] of images.entries()) await writeImage(scratch(`new${index}.npy`), image);
    const script = `import io, sys, numpy as np
for path in sys.argv[1:]:
    np.save(again := io.BytesIO(), array := np.load(path))
    print(array.shape, array.dtype, array.flat[-1], again.getvalue() == open(path, 'rb').read())`;
    expect(python('-c', script, scratch('new0.npy'), scratch('new1.npy'))).toBe(
      `(3, 20, 30) int16 ${images[0].samples.at(-1)} True\n(1, 2) float64 1.5 True\n`,
    );
  });

  test('the command that a compressed VICAR file is refused with gives its samples', async () => {
    const image = syntheticImage({ width: 30, height: 20, bitDepth: 8 });
    await writeImage(scratch('plain.tif'), image);
    translate([[scratch('in.vic'), scratch('plain.tif'), '-of VICAR -co COMPRESS=BASIC']]);
    const { message } = await failureOf(() => readImage(scratch('in.vic')));
    const words = message.slice(message.indexOf('gdal_translate')).split(' ');
    run(
      words[0],
      words.slice(1).map((word) => (word.endsWith('.vic') ? scratch(word) : word)),
    );
    expect((await readImage(scratch('out.vic'))).samples).toEqual(image.samples);
  });

  /** GDAL overlooks the line suffixes of HiRISE, and does not open the early labels of CaSSIS. */
  const JUDGES = {
    npy: 'np.load(path)',
    'PSP_001446_1790_BG12_0.IMG': "np.fromfile(path, 'u1', offset=61902).reshape(5000, 290)[:, 18:274]",
    PDS4: "np.fromfile(path, '<f4')",
  };
  const real = corpusTable('field', 'rivals.tsv')
    .map((row) => Object.values(row))
    .filter(([, type]) => /^(PDS4?|ISIS[23]|VICAR|hgt|npy)$/.test(type));

  test.each(real)('%s has the right samples, and comes back', async (name, type) => {
    const path = corpusPath('field', name);
    const { images, paths } = await load(path, { strip: 256 });
    expect(digestOf(images[0])).toBe(judge(JUDGES[basename(name)] ?? JUDGES[type] ?? BY_GDAL, path));
    await compressFile(path, scratch('real.rlt'), { overwrite: true });
    await decompressFile(scratch('real.rlt'), scratch(basename(name)));
    for (const each of paths) run('cmp', [each, scratch(basename(each))]);
  });
});
