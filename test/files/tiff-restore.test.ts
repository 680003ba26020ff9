import { readFileSync, writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { readImage, readImages, verifyFile, writeImage } from '../../src/files.js';
import { failureOf, syntheticImage } from '../support/random.js';
import { hasGdal } from './outside.js';
import { bytes, digestOf, fitsUnit, greyPage, tiffFile } from './support.js';
import { judge, roundTrip, scratch, script } from './tiff-support.js';

const noise = (length, seed = 1) =>
  syntheticImage({ width: length, height: 1, bitDepth: 8 }, seed, 1).samples;
const unchanged = (pages, isCog = false) => ({
  pages: [pages, pages],
  changedTags: [],
  sameSamples: true,
  cog: [isCog, isCog],
});

describe('an uncompressed TIFF', () => {
  const tiles = { 322: 16, 323: 16, 324: [520, 8], 325: [256, 256] };
  const loop = tiffFile([1], greyPage(1, 1));
  loop.copy(loop, loop.length - 4, 4, 8);
  it.each([
    ['padding in tiles that are out of order', tiffFile(noise(800), greyPage(21, 9, tiles)), 1, /^$/],
    ['spare bits, lowest first', tiffFile(noise(12), greyPage(11, 3, { 258: 1, 266: 2, 279: 6 })), 1, /^$/],
    ['a tile that ends within a byte', tiffFile(noise(800), greyPage(21, 9, { ...tiles, 258: 3 })), 1, /^$/],
    [
      'pages that share their samples',
      tiffFile(noise(30), greyPage(4, 4), greyPage(5, 5, { 273: 9 })),
      2,
      /^$/,
    ],
    [
      'a page of JPEG 2000',
      tiffFile(noise(40), greyPage(2, 2), greyPage(9, 9, { 259: 34712, 279: 40 })),
      1,
      /plain bytes.*JPEG 2000/,
    ],
    [
      'a page that is cut off',
      tiffFile(noise(4), greyPage(2, 2), greyPage(90, 90)),
      1,
      /plain bytes.*cut short/,
    ],
    ['a loop of directories', loop, 1, /loop/],
    [
      'frames that are missing',
      tiffFile(noise(3000), greyPage(40, 30, { 270: 'ImageJ=1\nimages=9\n' })),
      2,
      /9 frames and holds 2/,
    ],
    [
      "tifffile's truncated stack",
      tiffFile(noise(12), greyPage(2, 2, { 270: '{"shape": [3, 2, 2], "truncated": true}' })),
      3,
      /^$/,
    ],
  ])('comes back byte for byte with %s', async (_, data, images, notice) => {
    const { isSame, compressed } = await roundTrip(bytes(data, 'and a tail'));
    expect([isSame, compressed.exact, compressed.images.length]).toEqual([true, true, images]);
    expect(compressed.notices.filter((each) => !each.includes('grew')).join()).toMatch(notice);
  });
});

describe('a TIFF whose image cannot be coded', () => {
  it('is refused, although its mask could be', async () => {
    const mask = greyPage(8, 2, { 254: 4, 258: 1, 262: 4, 279: 2 });
    const data = tiffFile(noise(40), greyPage(8, 2, { 259: 34887 }), mask);
    expect((await failureOf(() => readImage(data))).message).toContain('LERC');
  });

  it('is refused with the fault that its decoder found', async () => {
    // Fax codes for 2 white pixels and then the end of the line, in a row of 64.
    const data = tiffFile([0, 0x17, 0, 0x10, 0, 0], greyPage(64, 1, { 258: 1, 259: 3, 279: 6 }));
    expect((await failureOf(() => readImage(data))).message).toContain('Premature EOL');
  });
});

describe.skipIf(!hasGdal)('a compressed TIFF', () => {
  beforeAll(() => {
    script(`
      tifffile.imwrite("plain.tif", scene(3, 300, 290), photometric="minisblack", planarconfig="separate")
      source = gdal.Open("plain.tif", gdal.GA_Update)
      gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")
      source.CreateMaskBand(gdal.GMF_PER_DATASET)
      source.GetRasterBand(1).GetMaskBand().WriteArray(255 * (scene(300, 290) > 5000).astype("u1"))
      for name in ("NONE", "LZW", "DEFLATE", "ZSTD"):
        gdal.Translate(f"cog-{name}.tif", source, options=f"-of COG -co BLOCKSIZE=128 -co COMPRESS={name} -co PREDICTOR={'NO' if name == 'NONE' else 'YES'}")
      gdal.Translate("sparse.tif", source, options="-of COG -co BLOCKSIZE=128 -co SPARSE_OK=YES -mask none -a_nodata 9 -srcwin -200 0 700 300")
      gdal.Translate("packbits.tif", source, options="-co COMPRESS=PACKBITS -co ENDIANNESS=BIG -co BIGTIFF=YES")
      with tifffile.TiffWriter("pyramid.tif") as file:
        for _ in range(2):
          file.write(scene(64, 64), subifds=2, tile=(32, 32), compression="zlib")
          for size in (32, 16): file.write(scene(size, size), subfiletype=1, compression="zlib")`);
  });

  it('keeps its structure, and stays cloud-optimized', async () => {
    const names = ['cog-LZW', 'cog-DEFLATE', 'cog-ZSTD', 'sparse', 'packbits', 'pyramid'];
    const trips = [];
    for (const name of names) trips.push(await roundTrip(scratch(`${name}.tif`)));
    expect(judge(trips)).toEqual([
      ...Array(3).fill(unchanged(6, true)),
      unchanged(4, true),
      unchanged(2),
      unchanged(6),
    ]);
    expect(trips.map(({ compressed }) => compressed.images.length)).toEqual([2, 2, 2, 1, 2, 2]);
    for (const { compressed, growth } of trips) {
      expect(compressed).toMatchObject({
        exact: false,
        differences: ['the compressed bytes of its strips or tiles'],
      });
      expect(growth).toBeLessThan(1.05);
    }
    expect((await roundTrip(scratch('pyramid.tif'), {}, {}, '.fits')).notices).toContain('overviews');
    expect((await verifyFile(scratch('cog-LZW.tif'))).ok).toBe(true);
  });

  it('loses only its overviews with dropOverviews', async () => {
    const trips = [];
    for (const name of ['cog-DEFLATE', 'cog-NONE', 'pyramid'])
      trips.push(await roundTrip(scratch(`${name}.tif`), { dropOverviews: true }));
    expect(judge(trips)).toMatchObject([
      { pages: [6, 2], sameSamples: true, changedTags: [], cog: [true, true] },
      { pages: [6, 2], sameSamples: true, changedTags: [] },
      { pages: [6, 2] },
    ]);
    for (const { compressed, growth, source, restored } of trips) {
      expect(compressed.differences).toContain('its overviews (left out)');
      expect(growth).toBeLessThan(0.95);
      const samples = await Promise.all(
        [source, restored.output].map(async (path) => (await readImages(path)).map(digestOf)),
      );
      expect(samples[1]).toEqual(samples[0]);
    }
  });

  it('takes another compression, or becomes BigTIFF, and keeps all else', async () => {
    const trips = [];
    for (const tiffCompression of ['none', 'deflate', 'lzw', 'zstd'])
      for (const name of ['cog-NONE', 'cog-LZW'])
        trips.push(await roundTrip(scratch(`${name}.tif`), {}, { tiffCompression }));
    trips.push(await roundTrip(scratch('cog-LZW.tif'), {}, {}, '.btf'));
    for (const { changedTags, ...rest } of judge(trips))
      expect({ ...rest, changedTags: changedTags.filter((tag) => tag !== 259 && tag !== 317) }).toEqual(
        unchanged(6, true),
      );
    const found = script(
      'show([[file.is_bigtiff, *sorted({int(page.compression) for page in file.pages})] for file in map(tifffile.TiffFile, sys.argv[1:])])',
      ...trips.map(({ restored }) => restored.output),
    );
    expect(found).toEqual([...[1, 1, 8, 8, 5, 5, 50000, 50000].map((code) => [false, code]), [true, 5, 8]]);
  });

  it('stays small when each page is one strip that no longer fits between the directories', async () => {
    script(`
      import zlib
      def tight(page):
        packer = zlib.compressobj(9, memLevel=9, strategy=zlib.Z_FILTERED)
        return packer.compress(page.tobytes()) + packer.flush()
      for name, extra in (("pages", []), ("private", [(65001, 7, 40, b"vendor, " * 5, False)])):
        with tifffile.TiffWriter(f"{name}.tif") as file:
          for _ in range(12):
            page = (scene(200, 200) >> 6).astype("u1")
            file.write(iter([tight(page)]), shape=page.shape, dtype="u1", compression="zlib", rowsperstrip=200, extratags=extra, metadata=None)`);
    const trips = [await roundTrip(scratch('pages.tif')), await roundTrip(scratch('private.tif'))];
    expect(judge(trips)).toEqual([unchanged(12), unchanged(12)]);
    for (const { growth } of trips) expect(growth).toBeLessThanOrEqual(1.25);
  });

  it('is no larger for having been written with the most effort', async () => {
    script(`
      classes = np.kron(scene(64, 64) >> 7, np.ones((9, 9), "u2")).astype("u1")
      tifffile.imwrite("classes.tif", classes ^ (random.random(classes.shape) < 0.002))
      for name, level in (("DEFLATE", "ZLEVEL=12"), ("ZSTD", "ZSTD_LEVEL=19")):
        gdal.Translate(f"best-{name}.tif", "classes.tif", options=f"-co COMPRESS={name} -co {level} -co BLOCKYSIZE=576")`);
    const trips = [await roundTrip(scratch('best-DEFLATE.tif')), await roundTrip(scratch('best-ZSTD.tif'))];
    expect(judge(trips)).toEqual([unchanged(1), unchanged(1)]);
    for (const { growth } of trips) expect(growth).toBeLessThanOrEqual(1.25);
  });

  it('is no larger where its matches are single pixels of three bytes', async () => {
    script(`
      colours = random.integers(0, 256, (150, 3), "u1")
      for name, rows in (("colours", 100), ("many-colours", 1400)):
        tifffile.imwrite(f"{name}.tif", colours[random.integers(0, 150, (rows, 1000))], compression="zlib", rowsperstrip=rows)`);
    const trips = [await roundTrip(scratch('colours.tif')), await roundTrip(scratch('many-colours.tif'))];
    expect(judge(trips)).toEqual([unchanged(1), unchanged(1)]);
    for (const { growth } of trips) expect(growth).toBeLessThanOrEqual(1.2);
  });

  it('has unknown bytes, and what private tags point to, where they were', async () => {
    const strips = [1, 2].map((seed) =>
      deflateSync(
        noise(2500, seed).map((byte) => byte & 3),
        { level: 1 },
      ),
    );
    const data = bytes('vendor header', strips[0], 'between', strips[1], [0, 0, 0, 0]);
    const starts = [21, 28 + strips[0].length];
    const zeros = 4 + data.length;
    const page = (index, more = {}) =>
      greyPage(50, 50, { 259: 8, 273: starts[index], 279: strips[index].length, ...more });
    const build = (own) => tiffFile(data, page(0, { 34665: { 37500: [0x12345678, own, zeros] } }), page(1));
    const note = build(0).indexOf(bytes([0x78, 0x56, 0x34, 0x12]));
    const trip = await roundTrip(bytes(build(note + 8), 'tail'));
    expect([trip.isSame, judge([trip])]).toEqual([false, [unchanged(2)]]);
    for (const [start, length] of [
      [8, 13],
      [starts[1] - 7, 7],
      [zeros, 4],
      [note, 12],
      [trip.before.length - 4, 4],
    ])
      expect(trip.after.subarray(start, start + length)).toEqual(trip.before.subarray(start, start + length));
  });

  it('moves unknown bytes only to keep its size, and only if nothing points to them', async () => {
    script(`
      tifffile.imwrite("noise.tif", scene(150, 150) >> 4)
      gdal.Translate("tight.tif", "noise.tif", options="-co COMPRESS=DEFLATE -co ZLEVEL=12 -co BLOCKYSIZE=150")`);
    const tight = readFileSync(scratch('tight.tif'));
    const pointer = Buffer.alloc(4);
    pointer.writeUInt32LE(tight.length + 4);
    const [loose, held] = [
      await roundTrip(bytes(tight, 'vendor')),
      await roundTrip(bytes(tight, pointer, 'vendor')),
    ];
    expect(judge([loose, held])).toEqual([unchanged(1), unchanged(1)]);
    expect([loose.growth <= 1.25, `${loose.after.subarray(-6)}`, loose.notices]).toEqual([
      true,
      'vendor',
      expect.stringContaining('were moved'),
    ]);
    expect([held.after.indexOf('vendor'), held.notices]).toEqual([
      tight.length + 4,
      expect.stringContaining('unused'),
    ]);
  });

  it('may have a last JPEG strip as tall as the others', async () => {
    script(`
      gdal.Translate("tall.tif", "plain.tif", options="-b 1 -mask none -ot Byte -scale -srcwin 0 0 40 32 -co COMPRESS=JPEG -co BLOCKYSIZE=16")
      with tifffile.TiffFile("tall.tif", mode="r+b") as file: file.pages[0].tags[257].overwrite(21)
      gdal.Translate("tall.raw", "tall.tif", format="ENVI")`);
    const { samples } = await readImage(scratch('tall.tif'));
    expect([samples.length, readFileSync(scratch('tall.raw')).equals(samples)]).toEqual([40 * 21, true]);
  });

  it('keeps tiles shared that were', async () => {
    const tile = deflateSync(noise(256));
    const tiles = { 259: 8, 322: 16, 323: 16, 324: Array(16).fill(8), 325: Array(16).fill(tile.length) };
    const trip = await roundTrip(tiffFile(tile, { 256: 64, 257: 64, 258: 8, 262: 1, ...tiles }));
    expect([judge([trip]), trip.growth <= 1.05]).toEqual([[unchanged(1)], true]);
  });

  it('has strips of any size in every compression', async () => {
    const names = ['LZW', 'DEFLATE', 'ZSTD', 'PACKBITS'];
    script(`
      tifffile.imwrite("large.tif", np.tile(scene(1050, 8), (1, 256)))
      for name in ${JSON.stringify(names)}:
        gdal.Translate(f"large-{name}.tif", "large.tif", options=f"-co COMPRESS={name} -co BLOCKYSIZE=1050")`);
    const trips = [];
    for (const name of names) trips.push(await roundTrip(scratch(`large-${name}.tif`)));
    expect(judge(trips)).toEqual(Array(4).fill(unchanged(1)));
    expect(trips[0].isSame).toBe(true);
    writeFileSync(scratch('cut.tif'), readFileSync(scratch('large-ZSTD.tif')).fill(255, 5000, 5100));
    expect((await failureOf(() => readImage(scratch('cut.tif')))).code).toBe('CORRUPT');
  });
});

describe.skipIf(!hasGdal)('floats in TIFF', () => {
  it('keep every bit, in each layout and in parts', async () => {
    const names = script(`
      names = []
      for size, odd in ((4, [0x7fa00001, 0xffc12345, 1, 1 << 31, 0x7f800000]), (8, [0x7ff4 << 48 | 1, 0xfff8 << 48 | 77, 1, 1 << 63, 0x7ff << 52])):
        samples = random.normal(size=(2, 21, 37)).astype(f"f{size}")
        samples.view(f"u{size}")[1, 5, 3:8] = np.array(odd, f"u{size}")
        samples.tofile(f"f{size}.raw")
        tifffile.imwrite(f"f{size}.tif", samples, photometric="minisblack", planarconfig="separate")
        for index, options in enumerate(["COMPRESS=NONE ENDIANNESS=BIG TILED=YES", "COMPRESS=LZW PREDICTOR=3", "COMPRESS=DEFLATE PREDICTOR=2 ENDIANNESS=BIG", "COMPRESS=ZSTD PREDICTOR=3 INTERLEAVE=BAND TILED=YES"]):
          names.append(f"f{size}-{index}.tif")
          gdal.Translate(names[-1], f"f{size}.tif", creationOptions=["INTERLEAVE=PIXEL"] * ("BAND" not in options) + options.split())
      show(names)`);
    const [trips, parts] = [[], []];
    for (const name of names) {
      const { samples, float } = await readImage(scratch(name));
      expect([
        name,
        float,
        Buffer.from(samples.buffer).equals(readFileSync(scratch(`${name.slice(0, 2)}.raw`))),
      ]).toEqual([name, true, true]);
      trips.push(await roundTrip(scratch(name)));
      parts.push(
        await roundTrip(
          scratch(name),
          {},
          { region: { x: 2, y: 4, width: 9, height: 3 }, tiffCompression: 'deflate' },
        ),
      );
    }
    expect(judge(trips)).toEqual(Array(8).fill(unchanged(1)));
    const same = script(
      'show([gdal.Open(whole).ReadRaster(2, 4, 9, 3) == gdal.Open(part).ReadRaster() for whole, part in zip(sys.argv[1::2], sys.argv[2::2])])',
      ...parts.flatMap(({ source, restored }) => [source, restored.output]),
    );
    expect(same).toEqual(Array(8).fill(true));
  });
});

describe.skipIf(!hasGdal)('a TIFF written anew', () => {
  it('has a description of the whole stack only if it holds that stack', async () => {
    script(`
      stack = scene(4, 9, 8)
      tifffile.imwrite("shaped.tif", stack, photometric="minisblack")
      tifffile.imwrite("imagej.tif", stack, imagej=True)
      tifffile.imwrite("ome.tif", stack, ome=True, photometric="minisblack")
      tifffile.imwrite("truncated.tif", stack, truncate=True, photometric="minisblack")`);
    const outputs = [];
    for (const name of ['shaped', 'imagej', 'ome', 'truncated']) {
      const one = await roundTrip(scratch(`${name}.tif`), {}, { image: 0 });
      const all = await roundTrip(scratch(`${name}.tif`), {}, { tiffCompression: 'deflate' });
      expect([one.notices.includes('whole stack'), all.notices.includes('whole stack')]).toEqual([
        true,
        false,
      ]);
      outputs.push(one.restored.output, all.restored.output);
    }
    const found = script(
      'show([[file.series[0].kind.lower(), file.asarray().shape] for file in map(tifffile.TiffFile, sys.argv[1:])])',
      ...outputs,
    );
    expect(found.map(([, shape]) => shape)).toEqual(
      Array(4)
        .fill([
          [9, 8],
          [4, 9, 8],
        ])
        .flat(),
    );
    expect(found.filter((_, index) => index % 2).map(([kind]) => kind)).toEqual([
      'shaped',
      'imagej',
      'ome',
      'shaped',
    ]);
  });

  it("keeps the axes of ImageJ's stack in a region", async () => {
    script('tifffile.imwrite("hyper.tif", scene(2, 3, 9, 8), imagej=True, metadata={"axes": "ZCYX"})');
    const { restored } = await roundTrip(
      scratch('hyper.tif'),
      {},
      { region: { x: 1, y: 1, width: 4, height: 5 } },
    );
    const found = script(
      'series = tifffile.TiffFile(sys.argv[1]).series[0]; show([series.axes, series.shape])',
      restored.output,
    );
    expect(found).toEqual(['ZCYX', [2, 3, 5, 4]]);
  });

  it('tells when absent tiles become valid samples in a region', async () => {
    const tiles = { 322: 16, 323: 16, 324: [8, 0], 325: [256, 0] };
    const region = { x: 10, y: 0, width: 10, height: 5 };
    const told = [];
    for (const more of [{}, { 42113: '9' }, { 42113: '999' }]) {
      const trip = await roundTrip(
        tiffFile(noise(256), greyPage(32, 16, { ...tiles, ...more })),
        {},
        { region },
      );
      told.push(/are (\d+) in this part/.exec(trip.notices)?.[1]);
    }
    expect(told).toEqual(['0', undefined, '255']);
  });

  it('has the no-data value of a source of another type', async () => {
    writeFileSync(
      scratch('void.fits'),
      fitsUnit({ SIMPLE: 'T', BITPIX: 8, NAXIS: 2, NAXIS1: 2, NAXIS2: 1, BLANK: 7 }, [7, 1]),
    );
    await writeImage(scratch('void.tif'), await readImage(scratch('void.fits')));
    expect(script('file = gdal.Open("void.tif"); show(file.GetRasterBand(1).GetNoDataValue())')).toBe(7);
  });

  it('takes the compression that is asked for', async () => {
    const image = syntheticImage({ width: 300, height: 250, bands: 2, bitDepth: 16 });
    const names = ['none', 'deflate', 'lzw', 'zstd'] as const;
    for (const tiffCompression of names)
      await writeImage(scratch(`new-${tiffCompression}.tif`), image, { tiffCompression });
    writeFileSync(scratch('new.raw'), image.samples);
    const found = script(
      'show([[file.GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE"), file.ReadRaster() == open("new.raw", "rb").read()] for file in map(gdal.Open, sys.argv[1:])])',
      ...names.map((name) => `new-${name}.tif`),
    );
    expect(found).toEqual([null, 'DEFLATE', 'LZW', 'ZSTD'].map((name) => [name, true]));

    const notices = [];
    await writeImage(scratch('new.fits'), image, {
      tiffCompression: 'lzw',
      notify: (notice) => notices.push(notice),
    });
    expect(notices).toEqual([expect.stringMatching(/tiffCompression has no effect/)]);
    expect(
      (await failureOf(() => writeImage(scratch('bad.tif'), image, { tiffCompression: 'jpeg' as never })))
        .code,
    ).toBe('INVALID_ARGUMENT');
  });
});
