// A PDS4 label: XML whose File_Area elements each name a file and the arrays in it (Standards Reference, 4A).
import { quote } from '../bytes.js';
import {
  AXIS_ORDERS,
  type Axis,
  type ByAxis,
  constantOf,
  type Description,
  LabelChecks,
  type StoredArray,
  type StoredSample,
} from '../labels/description.js';
import { type Element, parseLabel, textAt } from './xml.js';

const checks = new LabelChecks('PDS4');

export function describePds4(xml: string): Description {
  const elements = parseLabel(xml);
  const direction = elements.find(({ name }) => name === 'Display_Direction');
  const bottomUp = /^bottom to top$/i.test(textAt(direction, 'vertical_display_direction') ?? '');
  const areas = elements.flatMap((area) => {
    const file = textAt(area, 'File', 'file_name');
    return file ? { file, objects: area.children } : [];
  });
  // An array of one axis is a list of wavelengths or times. It is kept, but is no image.
  const images = areas.flatMap(({ file, objects }) =>
    objects
      .filter((object) => object.name.startsWith('Array') && axesOf(object).length > 1)
      .map((array) => ({ file, locate: () => locate(array, bottomUp) })),
  );
  if (images.length > 0) return { images, files: areas.map(({ file }) => file) };
  const encoded = areas.flatMap(({ objects }) => objects).find(({ name }) => name === 'Encoded_Image');
  if (!encoded) throw checks.noImage('its label describes no array of two or more axes');
  throw checks.unsupported(
    `is compressed (${quote(textAt(encoded, 'encoding_standard_id') ?? '')})`,
    'Name the image file and not its label. Decode JPEG 2000 first: gdal_translate image.jp2 image.tif',
  );
}

function axesOf(array: Element): Element[] {
  return array.children.filter(({ name }) => name === 'Axis_Array');
}

function locate(array: Element, bottomUp: boolean): StoredArray {
  const sample = sampleOf(textAt(array, 'Element_Array', 'data_type'));
  const axes = axesOf(array)
    .map((axis) => ({
      name: textAt(axis, 'axis_name')?.toLowerCase() as Axis,
      count: checks.count('elements', textAt(axis, 'elements')),
      place: checks.integer('sequence_number', textAt(axis, 'sequence_number')),
    }))
    .sort((a, b) => b.place - a.place);
  // The standard allows only the last index to be the fastest. Early CaSSIS labels say otherwise.
  const indexOrder = textAt(array, 'axis_index_order') ?? textAt(array, 'Element_Array', 'order') ?? '';
  if (/^first/i.test(indexOrder)) axes.reverse();
  // Axes of other names, such as time or wavelength, take the roles that are free, and then add to the bands.
  const named = axes.length > 3 ? [] : axes.map(({ name }) => name);
  const free = AXIS_ORDERS.BSQ.filter((axis) => !named.includes(axis));
  const counts: ByAxis = { sample: 1, line: 1, band: 1 };
  const order = new Set<Axis>();
  for (const [index, { name, count }] of axes.entries()) {
    const axis =
      AXIS_ORDERS.BSQ.includes(name) && named.indexOf(name) === index ? name : (free.shift() ?? 'band');
    counts[axis] *= count;
    order.add(axis);
  }
  const offset = checks.integer('offset', textAt(array, 'offset') ?? '0');
  const noData = constantOf(textAt(array, 'Special_Constants', 'missing_constant'), sample);
  return { offset, counts, order: [...order], bottomUp, sample, noData };
}

function sampleOf(type: string | undefined): StoredSample {
  if (type === undefined) throw checks.damaged('its label gives no data_type');
  if (/^complex/i.test(type)) throw checks.complex();
  const bigEndian = !/LSB/i.test(type);
  const real = /^IEEE754[LM]SB(?:Single|(Double))$/i.exec(type);
  if (real) return { kind: 'float', bytes: real[1] ? 8 : 4, bigEndian };
  const integer = /^(Un)?signed(?:Byte|[LM]SB([248]))$/i.exec(type);
  if (integer) return { kind: integer[1] ? 'unsigned' : 'signed', bytes: Number(integer[2] ?? 1), bigEndian };
  throw checks.unsupported(`has the data_type ${quote(type)}`);
}
