// Makes a header true of a part of its image. World coordinates follow section 8 of the standard.
import type { ImageShape } from '../../core/image.js';
import type { Notify } from '../../core/notices.js';
import type { Excerpt } from '../contract.js';
import { keepsAllBands, keepsAllPixels } from '../format.js';
import { type FitsHeader, formatCard, keywordOf } from './header.js';

/** Along an axis, output pixel i is original pixel start + i·step, both counted from 0. */
interface AxisCut {
  axis: number;
  start: number;
  step: number;
}

const AXIS_KEY = /^(?:CTYPE|CUNIT|CRVAL|CRPIX|CDELT|CROTA|CNAME|CRDER|CSYER)(\d+)([A-Z]?)$/;
const MATRIX_KEY = /^(PC|CD)(\d+)_(\d+)([A-Z]?)$/;
const PARAMETER_KEY = /^P[VS](\d+)_\d+[A-Z]?$/;
const SIP_TERM = /^[AB]P?_(\d+)_(\d+)$/;
const OTHER_WCS_KEY = /^(WCSAXES[A-Z]?|WCSDIM|[AB]P?_(ORDER|DMAX)|(PC|CD)\d{6}|WAT\d_\d+)$/;
/** Distortions by table or by polynomials of their own, which are tied to the original's pixels. */
const DISTORTION_KEY = /^(C[PQ](DIS|ERR)\d+[A-Z]?|D[PQ]\d+[A-Z]?|D2IM\w*|AXISCORR)$/;
const PLATE_KEY = /^(CNPIX\d|PPO\d|AMD(RE)?[XY]\d+|[XY]PIXELS?Z?|PLT(RA[HMS]|DEC(SN|[DMS])))$/;
const WHOLE_DATA_KEY =
  /^(CHECKSUM|DATASUM|(DATA|GOOD|IRAF-)(MIN|MAX|MEAN|MEDN|RMS|SKEW|KURT|VALS|P\d\d)|NGOODPIX|MISSVALS|TOTVALS)$/;
/** Common cards outside the standard that give a place in pixels, or the size of one. */
const PIXEL_PLACE_KEY = /^([XY]0|[XY]0_MP|[XY]CEN|CENTER_[XY]|FOV[XY]|[XY]ORGSUBF)$/;
const PIXEL_SIZE_KEY =
  /^(PIXSCALE?\d?|SECPIX\d?|IM_SCALE|R_SUN|[XY]SCALE|[XY]PIXSZ|[XY]BINNING|CCDSUM|[AB]_DMAX)$/;
const SECTION_VALUE = /^.{8}=\s*'\s*\[\s*\d+:\d+\s*,\s*\d+:\d+\s*\]/;

function axesNamedBy(keyword: string): number[] {
  const matrix = MATRIX_KEY.exec(keyword);
  const single = AXIS_KEY.exec(keyword) ?? PARAMETER_KEY.exec(keyword);
  return (matrix ? [matrix[2], matrix[3]] : single ? [single[1]] : []).map(Number);
}

function isWcsKey(keyword: string): boolean {
  return (
    axesNamedBy(keyword).length > 0 ||
    [SIP_TERM, OTHER_WCS_KEY, DISTORTION_KEY].some((key) => key.test(keyword))
  );
}

function change(header: FitsHeader, keyword: string, to: (value: number) => number, fallback?: number): void {
  const value = header.number(keyword) ?? fallback;
  if (value !== undefined && to(value) !== value) header.set(keyword, to(value));
}

/** Whether moving CRPIX and scaling CDELT or CD is all that these cuts call for. */
function canAdjust(header: FitsHeader, cuts: AxisCut[]): boolean {
  const stepOf = (axis: string): number => cuts.find((cut) => cut.axis === Number(axis))?.step ?? 1;
  return header.cards.every((card) => {
    const keyword = keywordOf(card);
    const matrix = MATRIX_KEY.exec(keyword);
    if (DISTORTION_KEY.test(keyword) || (/^CTYPE/.test(keyword) && /MULTISPE/.test(card))) return false;
    if (/^CD\d{6}$/.test(keyword) && cuts.some((cut) => cut.step > 1)) return false;
    if (!matrix && !SIP_TERM.test(keyword) && !/^(CRPIX|CDELT)\d/.test(keyword)) return true;
    const value = header.number(keyword);
    const mixesSteps = matrix?.[1] === 'PC' && value !== 0 && stepOf(matrix[2]) !== stepOf(matrix[3]);
    return Number.isFinite(value) && !mixesSteps;
  });
}

function adjustWcs(header: FitsHeader, cuts: AxisCut[], reduce: number): void {
  const keywords = [...new Set(header.cards.map(keywordOf))];
  const versions = new Set(keywords.map((key) => AXIS_KEY.exec(key)?.[2] ?? MATRIX_KEY.exec(key)?.[4]));
  for (const { axis, start, step } of cuts) {
    const moved = (pixel: number): number => (pixel - 1 - start) / step + 1;
    for (const version of versions) {
      if (version === undefined) continue;
      const matrix = keywords.map((key) => MATRIX_KEY.exec(key)).filter((key) => key?.[4] === version);
      const cd = matrix.filter((key) => key?.[1] === 'CD');
      // Given both matrices, some readers take CD, and others PC with CDELT, whose default is 1.
      const onlyCd = cd.length > 0 && cd.length === matrix.length;
      // wcslib gives a scale of 1 to an axis that CD leaves out. Where CDELT gives another, readers differ.
      const isLeftOut = !cd.some((key) => Number(key?.[2]) === axis || Number(key?.[3]) === axis);
      if (onlyCd && isLeftOut && (header.number(`CDELT${axis}${version}`) ?? 1) === 1)
        change(header, `CD${axis}_${axis}${version}`, (size) => size * step, 1);
      change(header, `CRPIX${axis}${version}`, moved, 0);
      change(header, `CDELT${axis}${version}`, (size) => size * step, onlyCd ? undefined : 1);
      for (const key of cd)
        if (Number(key?.[3]) === axis) change(header, key?.[0] as string, (size) => size * step);
    }
    // IRAF's map from the detector's pixels to the image's.
    if (keywords.some((key) => /^LT(V\d|M\d_\d)$/.test(key))) {
      change(header, `LTV${axis}`, moved, 0);
      for (const other of [1, 2, 3])
        change(header, `LTM${axis}_${other}`, (scale) => scale / step, other === axis ? 1 : undefined);
    }
  }
  // SIP terms are polynomials in the distance from CRPIX, and give pixels.
  for (const key of keywords) {
    const term = SIP_TERM.exec(key);
    if (term) change(header, key, (value) => value * reduce ** (Number(term[1]) + Number(term[2]) - 1));
  }
}

/** Evenly spaced bands along a cube's one long further axis keep their coordinates. */
function bandCut(axes: number[], { bands, original }: Excerpt): AxisCut | undefined {
  const axis = axes.indexOf(original.bands, 2) + 1;
  const step = bands.length > 1 ? bands[1] - bands[0] : 1;
  const even = step > 0 && bands.every((band, index) => band === bands[0] + index * step);
  return axis > 0 && even ? { axis, start: bands[0], step } : undefined;
}

/** Adjusts the coordinates and removes what cannot be adjusted. `axes` are those of the original image. */
export function adjustCoordinates(
  header: FitsHeader,
  axes: number[],
  excerpt: Excerpt,
  notify: Notify,
): void {
  const { region, reduce } = excerpt;
  const cuts = [region.x, region.y]
    .slice(0, axes.length)
    .map((start, index) => ({ axis: index + 1, start, step: reduce }));
  const gone = header.remove((key) => WHOLE_DATA_KEY.test(key));
  if (!keepsAllPixels(excerpt)) {
    gone.push(
      ...header.remove(
        (key, card) =>
          PLATE_KEY.test(key) ||
          PIXEL_PLACE_KEY.test(key) ||
          SECTION_VALUE.test(card) ||
          (reduce > 1 && PIXEL_SIZE_KEY.test(key)),
      ),
    );
  }
  if (!keepsAllBands(excerpt)) {
    const cut = bandCut(axes, excerpt);
    if (cut) cuts.push(cut);
    else
      gone.push(...header.remove((key) => /^WCSAXES/.test(key) || axesNamedBy(key).some((axis) => axis > 2)));
  }
  if (!canAdjust(header, cuts)) gone.push(...header.remove(isWcsKey));
  gone.push(...header.remove((key) => /^LT(V\d|M\d_\d)$/.test(key) && !Number.isFinite(header.number(key))));
  adjustWcs(header, cuts, reduce);
  if (gone.length === 0) return;
  const names = [...new Set(gone)];
  const listed = names.slice(0, 12).join(', ') + (names.length > 12 ? ` and ${names.length - 12} more` : '');
  notify(`FITS cards that would be wrong for this part of the image are left out: ${listed}.`);
}

export function adjustHeader(
  header: FitsHeader,
  axes: number[],
  shape: ImageShape,
  excerpt: Excerpt,
  notify: Notify,
): void {
  let lengths = [shape.width, shape.height, ...axes.slice(2)].slice(0, axes.length);
  if (!keepsAllBands(excerpt)) {
    const cut = bandCut(axes, excerpt);
    if (cut) lengths[cut.axis - 1] = shape.bands;
    else lengths = [shape.width, shape.height, shape.bands];
  }
  header.remove((key) => /^NAXIS\d+$/.test(key));
  header.set('NAXIS', lengths.length);
  const place = header.cards.findIndex((card) => keywordOf(card) === 'NAXIS') + 1;
  header.cards.splice(place, 0, ...lengths.map((length, axis) => formatCard(`NAXIS${axis + 1}`, length)));
  adjustCoordinates(header, axes, excerpt, notify);
  const { x, y, width, height } = excerpt.region;
  header.cards.push(`HISTORY ricelet: region ${x},${y},${width},${height}, reduced by ${excerpt.reduce}`);
}
