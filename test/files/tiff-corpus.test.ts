import { createHash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readImage, readImages, writeImages } from '../../src/files.js';
import { corpusPath, hasCorpus } from '../support/corpus.js';
import { hasGdal } from './outside.js';
import { judge, roundTrip, scratch, script } from './tiff-support.js';

const fault = (name) => corpusPath('faults', name);
/** Compression, photometric interpretation, JPEG's tables and those of YCbCr. */
const TAGS_OF_JPEG = [259, 262, 347, 530, 531, 532];
/** Compressing it as tightly again takes seconds and a gigabyte, so it is only read. */
const HUGE_WINDOW = 'zstd22.tif';

async function expectPromisesKept(paths) {
  const recoded = [];
  for (const path of paths) {
    const trip = await roundTrip(path);
    const { exact, differences } = trip.compressed;
    if (exact) expect([path, trip.isSame, trip.restored.exact]).toEqual([path, true, true]);
    else
      recoded.push({
        ...trip,
        before: undefined,
        after: undefined,
        becomesDeflate: /Deflate/.test(differences),
      });
  }
  const compressions = script(
    'show([[int(page.compression) for page in tifffile.TiffFile(path).pages] for path in sys.argv[1:]])',
    ...recoded.map(({ source }) => source),
  );
  for (const [index, { pages, changedTags, sameSamples, cog }] of judge(recoded).entries()) {
    const { source, growth, becomesDeflate, notices } = recoded[index];
    const changed = changedTags.filter((tag) => !becomesDeflate || !TAGS_OF_JPEG.includes(tag));
    expect([source, pages[1], changed, sameSamples, cog[1]]).toEqual([source, pages[0], [], true, cog[0]]);
    expect(Math.max(...compressions[index]), source).toBeGreaterThan(1);
    expect(becomesDeflate, source).toBe(compressions[index].some((code) => [4, 7].includes(code)));
    if (becomesDeflate) expect(notices).toContain('comes back with Deflate');
    else expect(growth, source).toBeLessThanOrEqual(1.25);
  }
}

describe.skipIf(!hasCorpus || !hasGdal)('the TIFF files of the reference corpus', () => {
  it.each(['field', 'formats', 'faults'])(
    'in %s come back as promised',
    { timeout: 300_000 },
    async (folder) => {
      const names = readdirSync(corpusPath(folder), { recursive: true, encoding: 'utf8' });
      const paths = names
        .filter((name) => /\.(tiff?|stk|lsm|svs)$/i.test(name) && name !== HUGE_WINDOW)
        .map((name) => corpusPath(folder, name));
      expect(paths.length).toBeGreaterThan(20);
      await expectPromisesKept(paths);
    },
  );

  it.each([
    ['metamorph.stk', 6],
    ['imagej-stack.tif', 6],
    ['imagej-one-ifd.tif', 6],
    ['slide-square-label.svs', 3],
    ['confocal.lsm', 2],
  ])('%s has %i numbered images, which are coded', async (name, count) => {
    const { compressed } = await roundTrip(fault(name), { dropOverviews: true });
    expect([compressed.images.length, compressed.exact]).toEqual([count, true]);
    if (!name.endsWith('svs')) expect(compressed.outputBytes).toBeLessThan(0.6 * statSync(fault(name)).size);
  });

  it.each([
    ['half-bytecount.tif', 279],
    ['bad-tag-offset.tif', 65000],
    ['pillow-exif.tif', 34665],
  ])('%s gets a notice that names tag %i', async (name, tag) => {
    expect((await roundTrip(fault(name))).notices).toContain(`tag ${tag} `);
  });

  it('have the frames that tifffile reads, which are contiguous when written anew', async () => {
    const names = ['imagej-one-ifd.tif', 'imagej-stack.tif', 'shaped.tif', 'confocal.lsm'];
    for (const name of names) await writeImages(scratch(`${name}.tif`), await readImages(fault(name)));
    const found = script(
      `
      def look(source):
        file = tifffile.TiffFile(os.path.basename(source) + ".tif")
        pages, original = list(file.pages), tifffile.TiffFile(source, is_lsm=False)
        steps = {b.dataoffsets[0] - a.dataoffsets[0] - a.nbytes for a, b in zip(pages, pages[1:])}
        if source.endswith("lsm"):
          expected = np.concatenate([np.fromfile(source, "<u2", 6144, offset=original.pages[at].dataoffsets[0]) for at in (0, 2)])
        else: expected = original.asarray()
        return [len(pages), list(steps), file.asarray().tobytes() == expected.tobytes(), pages[0].description == original.pages[0].description]
      show([look(path) for path in sys.argv[1:]])`,
      ...names.map(fault),
    );
    expect(found).toEqual([6, 6, 5, 2].map((pages) => [pages, [0], true, true]));
  });

  it('have the samples that GDAL reads where zstd refers far back', async () => {
    const { samples } = await readImage(fault(HUGE_WINDOW));
    const expected = script(
      'import hashlib; show(hashlib.sha1(gdal.Open(sys.argv[1]).ReadRaster()).hexdigest())',
      fault(HUGE_WINDOW),
    );
    expect(createHash('sha1').update(samples).digest('hex')).toBe(expected);
  });

  it('keep absent tiles absent when written anew', async () => {
    await writeImages(scratch('sparse.tif'), [await readImage(fault('sparse12.tif'))]);
    expect(script('show(tifffile.TiffFile("sparse.tif").pages[0].databytecounts)')).toEqual([384, 0, 0, 0]);
  });
});
