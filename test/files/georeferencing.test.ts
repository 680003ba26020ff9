import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { syntheticImage } from '../support/random.js';
import { askGdal, hasGdal, saveAs, translate } from './outside.js';
import { excerptOf, greyPage, load, scratchFolder, tiffFile } from './support.js';

const scratch = scratchFolder();
const region = { x: 8, y: 4, width: 12, height: 8 };
const EXCERPTS = [{ region }, { region, reduce: 4 }];
const closeTo = (values) => values.map((value) => expect.closeTo(value, 6));

/** What gdalinfo says of `path` and of each of its excerpts. */
async function views(path, excerpts = EXCERPTS) {
  const { type, images } = await load(path);
  const paths = excerpts.map((_, index) => path.replace(/\.\w+$/, `-${index}$&`));
  const notices = [];
  for (const [index, each] of paths.entries()) {
    notices.push(...(await saveAs(each, type, { images: [excerptOf(images[0], excerpts[index])] })).notices);
  }
  const [whole, ...parts] = askGdal([path, ...paths]).map(({ info }) => info);
  return { whole, parts, notices };
}

const centreOf = ({ geoTransform: t }, i, j) =>
  [0, 3].map((at) => t[at] + (i + 0.5) * t[at + 1] + (j + 0.5) * t[at + 2]);

async function expectSamePlaces(path) {
  const { whole, parts } = await views(path);
  for (const [index, { reduce = 1 }] of EXCERPTS.entries()) {
    for (const [i, j] of [
      [0, 0],
      [2, 0],
      [0, 1],
    ]) {
      expect(centreOf(parts[index], i, j)).toEqual(closeTo(centreOf(whole, 8 + i * reduce, 4 + j * reduce)));
    }
    expect(parts[index].coordinateSystem).toEqual(whole.coordinateSystem);
  }
}

function enviFile(name, lines) {
  writeFileSync(
    scratch(`${name}.img`),
    syntheticImage({ width: 24, height: 16, bands: 3, bitDepth: 8 }).samples,
  );
  writeFileSync(
    scratch(`${name}.hdr`),
    `ENVI\nsamples = 24\nlines = 16\nbands = 3\ndata type = 1\ninterleave = bsq\n${lines}\n`,
  );
  return scratch(`${name}.img`);
}

function handMadeTiff(name, tags) {
  writeFileSync(scratch(name), tiffFile(new Uint8Array(24 * 16), greyPage(24, 16, tags)));
  return scratch(name);
}

describe.skipIf(!hasGdal)('a region or reduction, as gdalinfo sees it', () => {
  it('lies in the same place for ENVI and GeoTIFF: north up, by points, or rotated', async () => {
    const upright = enviFile(
      'upright',
      'map info = {UTM, 2.5, 3, 500000, 4000000, 30, 20, 33, North, WGS-84}',
    );
    const rotated = enviFile(
      'rotated',
      'map info = {UTM, 1, 1, 500000, 4000000, 5, 5, 33, North, WGS-84, rotation=25}',
    );
    const jobs = [upright, rotated].flatMap((source) =>
      ['Area', 'Point'].map((kind) => [`${source}${kind}.tif`, source, `-mo AREA_OR_POINT=${kind}`]),
    );
    translate(jobs);
    const offCorner = handMadeTiff('corner.tif', { 33550: [2.5, 3, 0], 33922: [5.5, 2, 0, 100, 200, 0] });
    for (const path of [upright, rotated, offCorner, ...jobs.map(([output]) => output)])
      await expectSamePlaces(path);
  });

  it('has its control points and RPC model moved', async () => {
    const rpc = [0.5, 0, 10, 20, 45, 7, 0, 8, 12, 1, 1, 1, ...Array(80).fill(1)];
    const tiff = handMadeTiff('points.tif', {
      33922: [8.5, 4.5, 0, 7, 45, 0, 16.5, 8.5, 0, 8, 44, 0],
      50844: rpc,
    });
    const envi = enviFile('points', 'geo points = {9.5, 5.5, 45, 7, 17.5, 9.5, 44, 8}');
    for (const path of [envi, tiff]) {
      const { parts } = await views(path);
      const points = parts.map(({ gcps }) => gcps.gcpList.flatMap(({ pixel, line, x }) => [pixel, line, x]));
      expect(points).toEqual([
        [0.5, 0.5, 7, 8.5, 4.5, 8],
        [0.5, 0.5, 7, 2.5, 1.5, 8],
      ]);
      if (path === envi) continue;
      expect(parts[1].metadata.RPC).toMatchObject({
        LINE_OFF: '1.5',
        SAMP_OFF: '3',
        LINE_SCALE: '2',
        SAMP_SCALE: '3',
      });
    }
  });

  it('has the names and scales of its own bands, and no stale statistics', async () => {
    const envi = enviFile(
      'bands',
      'band names = {a, b, c}\ndata gain values = {2, 3, 4}\ndefault bands = {3, 2, 1}',
    );
    translate([[scratch('bands.tif'), envi, '-stats -a_nodata 9 -co PHOTOMETRIC=RGB']]);
    for (const path of [envi, scratch('bands.tif')]) {
      const { parts, notices } = await views(path, [{ region, bands: [2, 0] }]);
      expect(parts[0].bands.map(({ description, scale }) => [description, scale])).toEqual([
        ['c', 4],
        ['a', 2],
      ]);
      expect(JSON.stringify(parts[0].bands)).not.toMatch(/STATISTICS|Red/);
      expect(notices).toEqual([expect.stringMatching(path === envi ? /default bands/ : /statistics/)]);
    }
  });

  it('has no georeferencing, and says so, where that cannot be moved', async () => {
    const path = enviFile(
      'skewed',
      'map info = {UTM, 4, 4, 500000, 4000000, 5, 9, 33, North, WGS-84, rotation=25}',
    );
    const { parts, notices } = await views(path, [{ region }]);
    expect([parts[0].geoTransform, notices]).toEqual([undefined, [expect.stringContaining('map info')]]);
  });
});
