// Files that ricelet knows of and does not read, each with a way to convert it that changes no sample.
import { RiceletError } from '../core/errors.js';
import { type ByteSource, readUpTo } from '../core/io/byte-source.js';
import { readFromSource } from '../core/io/reading.js';
import { listed } from '../core/wording.js';
import { formatOfPath, sniffFormat } from '../formats/table.js';
import { latin1 } from './bytes.js';
import { extensionOf } from './folder.js';
import { adviceForRaw, ForeignFileError } from './format.js';
import { SIGNATURE_BYTES } from './identify.js';
import { FAMILIES } from './table.js';

interface Foreign {
  name: string;
  is(start: string, extension: string): boolean;
  /** What `command` does. */
  does: string;
  command: string;
  /** What the result lacks. */
  lacks?: string;
}

/** The signature may follow a user block of 512 bytes, or twice that, and so on. */
const isHdf5 = (start: string): boolean =>
  [0, 512, 1024, 2048].some((at) => start.startsWith('\x89HDF\r\n\x1a\n', at));

const FOREIGN: Foreign[] = [
  {
    name: 'NetCDF',
    is: (start, extension) =>
      ['\x01', '\x02', '\x05'].some((version) => start.startsWith(`CDF${version}`)) ||
      (isHdf5(start) && /^\.(nc4?|cdf)$/.test(extension)),
    does: 'Write each of its grids to a TIFF',
    // By default GDAL replaces the samples outside a variable's valid range.
    command: 'gdal_translate -sds -oo HONOUR_VALID_RANGE=NO FILE converted.tif',
    lacks: 'variables that are not grids',
  },
  {
    name: 'HDF5',
    is: isHdf5,
    does: 'Write each of its datasets to a NumPy file',
    // GDAL passes over datasets of more than three dimensions without a word.
    command: `python3 -c 'import h5py,numpy,sys; h5py.File(sys.argv[1]).visititems(lambda n,d: numpy.save(n.replace("/","_"),d) if isinstance(d,h5py.Dataset) else None)' FILE`,
    lacks: 'attributes, such as scaling and fill values',
  },
  {
    name: 'HDF4',
    is: (start) => start.startsWith('\x0e\x03\x13\x01'),
    does: 'Write each dataset that gdalinfo lists to a TIFF',
    command: 'gdal_translate -sds FILE converted.tif',
    lacks: 'tables and other datasets',
  },
  {
    name: 'GRIB',
    // A bulletin's heading may come first.
    is: (start) => [1, 2].includes(/^.{0,128}?GRIB.{3}(.)/s.exec(start)?.[1].charCodeAt(0) ?? 0),
    does: 'Write its fields as the bands of a TIFF',
    // By default GDAL turns kelvin into Celsius.
    command: 'gdal_translate --config GRIB_NORMALIZE_UNITS NO FILE converted.tif',
    lacks: 'fields that are on another grid than the first',
  },
  {
    name: 'JPEG 2000',
    is: (start) => start.startsWith('\0\0\0\x0cjP  ') || start.startsWith('\xff\x4f\xff\x51'),
    does: 'Write its decoded samples to a TIFF',
    command: 'gdal_translate FILE converted.tif',
    lacks: 'XML and other boxes',
  },
  {
    name: 'NITF',
    is: (start) => /^(NITF|NSIF)0\d\.\d\d/.test(start),
    does: 'Write each of its images to a TIFF',
    command: 'gdal_translate -sds FILE converted.tif',
    lacks: 'text, graphics and extension segments',
  },
  {
    name: 'DICOM',
    is: (start) => start.startsWith('DICM', 128),
    does: 'Write the stored samples of all its frames to a NumPy file',
    command: `python3 -c 'import numpy,pydicom,sys; numpy.save("converted",pydicom.dcmread(sys.argv[1]).pixel_array)' FILE`,
    lacks: 'tags, such as the rescale slope and intercept',
  },
  {
    name: 'bzip2',
    is: (start) => /^BZh[1-9]1AY&SY/.test(start),
    does: 'Unpack it first',
    command: 'bunzip2 -k FILE',
  },
  {
    name: 'xz',
    is: (start) => start.startsWith('\xfd7zXZ\0'),
    does: 'Unpack it first',
    command: 'unxz -k FILE',
  },
];

function refusal({ name, does, command, lacks }: Foreign): RiceletError {
  const caution = lacks ? ` Keep the original, since converting leaves out its ${lacks}.` : '';
  return new ForeignFileError(
    'UNSUPPORTED',
    `This is ${name}, which ricelet does not read.${caution} ${does} with: ${command}`,
    `${name}, which ricelet does not read`,
  );
}

/** Why a file that no family recognises is refused. */
export async function whyUnknown(source: ByteSource, path = ''): Promise<RiceletError> {
  const unknown = (message: string): RiceletError => new RiceletError('UNKNOWN_FORMAT', message);
  const start = latin1(await readUpTo(source, 0, SIGNATURE_BYTES));
  if (start === '') return unknown('The file is empty. Check that it was written or copied in full.');
  const format = await readFromSource(source, sniffFormat(formatOfPath(path)));
  if (format && (format.isContainer || format === formatOfPath(path)))
    return unknown(`This is ${format.noun}, not an image. Decompress it first.`);
  const foreign = FOREIGN.find(({ is }) => is(start, extensionOf(path)));
  if (foreign) return refusal(foreign);
  const names = FAMILIES.flatMap(({ name, recognises }) => (recognises ? name.split(', ') : []));
  // A stream has no signature, so bare samples can start like one.
  const message =
    `This is not ${listed(names, 'or')}. ${format ? `If it is ${format.noun}, decompress it first. ` : ''}` +
    adviceForRaw();
  return extensionOf(path) === '.hdr'
    ? new ForeignFileError('UNKNOWN_FORMAT', message, "a header that is not ENVI's")
    : unknown(message);
}
