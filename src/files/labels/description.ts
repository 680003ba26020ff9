// What a label of any type says, and the checks and errors that its parsers share.
import { RiceletError } from '../../core/errors.js';
import { MAX_DIMENSION } from '../../core/image.js';
import { quote } from '../bytes.js';
import { corrupt, ForeignFileError } from '../format.js';

export interface StoredSample {
  kind: 'unsigned' | 'signed' | 'float' | 'vax';
  bytes: number;
  /** Undefined where archives use the label's words for both orders. */
  bigEndian: boolean | undefined;
}

export type Axis = 'sample' | 'line' | 'band';
export type ByAxis = Record<Axis, number>;

export interface StoredArray {
  /** Of the first sample. */
  offset: number;
  counts: ByAxis;
  /** The fastest first. Those left out are the slowest, and have one element. */
  order: readonly Axis[];
  /** The bytes between one whole run of an axis and the next. */
  padding?: Partial<ByAxis>;
  bottomUp?: boolean;
  sample: StoredSample;
  tile?: { width: number; height: number };
  noData?: number;
}

export interface LabelledImage {
  /** As the label spells it. Undefined for the label's own file. */
  file?: string;
  /** Throws for an image that cannot be read, which need not spoil the others. */
  locate(): StoredArray;
  /** Why the file may be missing. */
  ifAbsent?: RiceletError;
}

export interface Description {
  /** The main image comes first. */
  images: LabelledImage[];
  /** Every file that the label places data in. */
  files: string[];
}

/** Only so much of a text label is interpreted. A pipe can go back as far. */
export const MAX_PARSED_BYTES = 2 ** 20;
/** A detached label is held whole. */
export const MAX_SEPARATE_BYTES = 2 ** 24;

export const AXIS_ORDERS = {
  BSQ: ['sample', 'line', 'band'],
  BIL: ['sample', 'band', 'line'],
  BIP: ['band', 'sample', 'line'],
} as const;

/** The NULL pixel of ISIS, which GDAL also assumes where a PDS3 label names no such value. */
export function usualNull({ kind, bytes }: StoredSample): number | undefined {
  if (kind === 'float') return -3.4028226550889045e38;
  return kind === 'unsigned' ? 0 : kind === 'signed' && bytes === 2 ? -32768 : undefined;
}

/** A no-data value. One that is written in another base gives the sample's bits. */
export function constantOf(text: string | undefined, { kind, bytes }: StoredSample): number | undefined {
  const [, base = '16', digits] = /^(?:(2|8|16)#|0x)([\da-f]{1,32})#?$/i.exec(text ?? '') ?? [];
  if (digits === undefined) return text && Number.isFinite(Number(text)) ? Number(text) : undefined;
  const bits = Number.parseInt(digits, Number(base));
  if (bytes > 4 || kind === 'vax' || !(bits < 2 ** 32)) return undefined;
  if (kind === 'float') return new Float32Array(Uint32Array.of(bits).buffer)[0];
  return kind === 'signed' ? Number(BigInt.asIntN(8 * bytes, BigInt(bits))) : bits;
}

/** Reads the numbers of one type's labels, and words its refusals. */
export class LabelChecks {
  readonly #type: string;

  constructor(type: string) {
    this.#type = type;
  }

  /** A size of the image. */
  count(name: string, text: string | undefined): number {
    return this.integer(name, text, 1, MAX_DIMENSION);
  }

  integer(name: string, text: string | undefined, min = 0, max = Number.MAX_SAFE_INTEGER): number {
    if (text === undefined) throw this.damaged(`its label gives no ${name}`);
    const value = /^\+?\d+(\.0*)?$/.test(text) ? Number(text) : Number.NaN;
    if (value >= min && value <= max) return value;
    throw this.damaged(`its label gives ${name} as ${quote(text)}, not a whole number from ${min} to ${max}`);
  }

  choice<T>(name: string, text: string | undefined, choices: Record<string, T>): T {
    if (text === undefined) throw this.damaged(`its label gives no ${name}`);
    if (Object.hasOwn(choices, text.toUpperCase())) return choices[text.toUpperCase()];
    throw this.unsupported(`has the ${name} ${quote(text)}`);
  }

  damaged(fault: string): RiceletError {
    return corrupt(this.#type, fault);
  }

  unsupported(what: string, remedy = 'Compress it with a general tool such as xz.'): RiceletError {
    return new RiceletError(
      'UNSUPPORTED',
      `The ${this.#type} file ${what}, which ricelet does not read. ${remedy}`,
    );
  }

  complex(): RiceletError {
    return this.unsupported('holds complex samples');
  }

  noImage(why: string): RiceletError {
    return new ForeignFileError(
      'NO_IMAGE',
      `The ${this.#type} file holds no image: ${why}. Compress it with a general tool such as xz.`,
      `a ${this.#type} file without an image`,
    );
  }
}
