// A PDS3 label's pointers (Standards Reference, chapter 14) lead to its objects. ISIS2 cubes are QUBEs.
import type { RiceletError } from '../../core/errors.js';
import { quote } from '../bytes.js';
import type { Description, LabelledImage } from '../labels/description.js';
import { type Block, parseOdl, textOf, type Value } from '../labels/odl.js';
import { checks, given, isImage, isQube, locateImage, locateQube } from './objects.js';

/** The object that GDAL shows is the first of these. */
const MAIN_OBJECTS = ['IMAGE', 'SPECTRAL_QUBE', 'QUBE'];
/** Pointers to text that a whole volume shares (14.1.2 and 14.1.3), and not to the product's data. */
const SHARED_TEXT = /(STRUCTURE|CATALOG|DESCRIPTION|_DESC|MAP_PROJECTION)$/;

export function describePds3(text: string): Description {
  // Each record of such a file starts with its length. Only compressed images were stored so.
  if (text[1] === '\0') throw compressed('variable-length records, as in Voyager and Viking .IMQ files');
  const blocks = parseOdl(text);
  const rank = ({ name }: Block): number => (MAIN_OBJECTS.indexOf(name) + 4) % 4;
  const objects = blocks.filter((block) => isImage(block) || isQube(block));
  const packed = blocks.find(({ name }) => name === 'COMPRESSED_FILE');
  const images = objects
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((object) => imageOf(object) ?? [])
    .map((image) => ({ ...image, ifAbsent: packed && compressed(given(packed, 'ENCODING_TYPE') ?? '') }));
  const files = blocks.flatMap(({ values }) =>
    [...values].flatMap(([keyword, pointer]) =>
      keyword.startsWith('^') && !SHARED_TEXT.test(keyword) ? (fileOf(pointer) ?? []) : [],
    ),
  );
  if (images.length === 0) throw checks.noImage('its label points to no IMAGE or QUBE');
  return { images, files };
}

/** The nearest of the blocks around an object that gives one of the keywords. */
function inherited(object: Block, ...keywords: string[]): Value[] | undefined {
  for (let block = object.parent; block; block = block.parent) {
    for (const keyword of keywords) if (block.values.has(keyword)) return block.values.get(keyword);
  }
  return undefined;
}

function fileOf([first]: Value[]): string | undefined {
  return /^[+-]?\d+$/.test(first.text) ? undefined : first.text;
}

function imageOf(object: Block): LabelledImage | undefined {
  const { name, parent } = object;
  // Cassini's ^QUBE points to a SPECTRAL_QUBE. A FILE object that holds one object needs no pointer (5.2.3).
  const pointer =
    inherited(object, `^${name}`, ...(isQube(object) ? ['^QUBE', '^SPECTRAL_QUBE'] : [])) ??
    (parent?.name.endsWith('FILE') ? parent.values.get('FILE_NAME') : undefined);
  if (!pointer) return undefined;
  const file = fileOf(pointer);
  return {
    file,
    locate() {
      const encoding = given(object, 'ENCODING_TYPE');
      if (encoding && !/DECOMPRESSED|UNCOMPRESSED|^(RAW|BINARY)$/.test(encoding)) throw compressed(encoding);
      const recordText = textOf(object, 'RECORD_BYTES') ?? inherited(object, 'RECORD_BYTES')?.[0].text;
      const recordBytes = Number(recordText) > 0 ? checks.integer('RECORD_BYTES', recordText) : undefined;
      const place = pointer[file === undefined ? 0 : 1];
      // Both count from 1, but some labels give 0 for the start.
      const index = Math.max(0, checks.integer(`the pointer ${quote(name)}`, place?.text ?? '1') - 1);
      const start = index * (place?.unit?.startsWith('BYTE') ? 1 : (recordBytes ?? 1));
      return isQube(object) ? locateQube(object, start) : locateImage(object, start, recordBytes);
    },
  };
}

function compressed(encoding: string): RiceletError {
  const remedies: Record<string, string> = {
    ZIP: 'Unpack it beside its label first: unzip IMAGE.ZIP',
    JP2: 'Keep it, or decode it to a new cube: gdal_translate -of ISIS3 IMAGE.LBL image.cub',
  };
  return checks.unsupported(
    `is compressed (${encoding.includes(' ') ? encoding : quote(encoding)})`,
    remedies[encoding] ??
      "Keep it as it is, or decode it to a cube with its mission's import program in USGS ISIS, " +
        'such as voy2isis, vik2isis, moc2isis or clem2isis.',
  );
}
