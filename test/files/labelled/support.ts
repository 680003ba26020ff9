// Synthetic labelled files, laid out by plain loops. Every byte that is no sample is 0xEE.
import { expect } from 'vitest';
import { bytes, load, pipeOf, save } from '../support.js';

export const [WIDTH, HEIGHT, BANDS] = [5, 4, 3];
export const filler = (length) => Buffer.alloc(length, 0xee);
export const repeat = (count, part) => bytes(...Array.from({ length: count }, (_, index) => part(index)));

const valueAt = (x, y, band) => 1000 * band + 20 * y + 7 * x + 300;

/** The 16-bit sample at a place. */
export function word(x, y, band = 0, bigEndian = true) {
  const value = valueAt(x, y, band);
  return bigEndian ? Buffer.of(value >> 8, value & 255) : Buffer.of(value & 255, value >> 8);
}
export const line = (y, band = 0, bigEndian = true) => repeat(WIDTH, (x) => word(x, y, band, bigEndian));
export const plane = (band = 0, bigEndian = true) => repeat(HEIGHT, (y) => line(y, band, bigEndian));

export const expectedSamples = (bands = 1) =>
  Array.from({ length: bands * HEIGHT * WIDTH }, (_, at) =>
    valueAt(at % WIDTH, Math.floor(at / WIDTH) % HEIGHT, Math.floor(at / (WIDTH * HEIGHT))),
  );

/** Reads a file from a pipe, and checks that it comes back as it was. */
export async function readBack(data) {
  const file = await load(pipeOf(data, true), { strip: 3 });
  expect((await save(file.type, { ...file, restores: true }, 3)).data.equals(data)).toBe(true);
  return file;
}

export const imageObject = (extra = '', name = 'IMAGE', type = 'MSB_INTEGER') =>
  `OBJECT = ${name}\r\n${extra}\r\n LINES = ${HEIGHT}\r\n LINE_SAMPLES = ${WIDTH}\r\n` +
  ` SAMPLE_TYPE = ${type}\r\n SAMPLE_BITS = 16\r\nEND_OBJECT = ${name}\r\n`;

export const pds3Label = (body) => `PDS_VERSION_ID = PDS3\r\n${body}END\r\n`;
export const detachedPds3 = (name) => pds3Label(`^IMAGE = "${name}"\r\n${imageObject()}`);

/** The label takes two records of 512 bytes. */
export const pds3 = (objects, data, pointer = '^IMAGE = 3') =>
  bytes(pds3Label(`RECORD_BYTES = 512\r\n${pointer}\r\n${objects}`).padEnd(1024), data);

export const vicar = (items, data) =>
  bytes(`LBLSIZE=200  ${items}  NL=${HEIGHT}  NS=${WIDTH}  TASK='GEN'  NB=9  NBB=9`.padEnd(200, '\0'), data);

export const isisLabel = (core, bands = 1) => `Object = IsisCube
  Object = Core
    ${core}
    Group = Dimensions
      Samples = ${WIDTH}
      Lines   = ${HEIGHT}
      Bands   = ${bands}
    End_Group
    Group = Pixels
      Type      = SignedWord # It's "signed
      ByteOrder = Msb
    End_Group
  End_Object
End_Object
End
`;

export const pds4Array = (axes, offset = 0, type = 'SignedMSB2') =>
  `<Array><offset unit="byte">${offset}</offset><axis_index_order>Last Index Fastest</axis_index_order>
  <Element_Array><data_type>${type}</data_type></Element_Array>${Object.entries(axes)
    .map(
      ([name, count], index) =>
        `<Axis_Array><axis_name>${name}</axis_name><elements>${count}</elements>` +
        `<sequence_number>${index + 1}</sequence_number></Axis_Array>`,
    )
    .reverse()
    .join('\n')}</Array>`;

export const pds4Label = (name, objects = pds4Array({ Line: HEIGHT, Sample: WIDTH }), before = '') =>
  `<?xml version="1.0" encoding="UTF-8"?>
<Product_Observational xmlns="http://pds.nasa.gov/pds4/pds/v1">${before}
<!-- <File_Area_Observational><File><file_name>old.img</file_name></File></File_Area_Observational> -->
<File_Area_Observational><File><file_name>${name}</file_name></File>${objects}</File_Area_Observational>
</Product_Observational>`;

export const npy = (dict, data) => bytes('\x93NUMPY\x01\0\x76\0', `${dict.padEnd(117)}\n`, data);
