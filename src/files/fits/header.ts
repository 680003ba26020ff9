// Headers as the FITS Standard 4.0 lays them out: 80-character cards in blocks of 2880 bytes.
import { type ImageShape, MAX_DIMENSION } from '../../core/image.js';
import { fromLatin1, latin1 } from '../bytes.js';
import { corrupt } from '../format.js';
import type { Layout } from '../placement/placement.js';

export const BLOCK_BYTES = 2880;
const CARD_BYTES = 80;

export const paddingAfter = (length: number): number => (BLOCK_BYTES - (length % BLOCK_BYTES)) % BLOCK_BYTES;
export const keywordOf = (card: string): string => card.slice(0, 8).trimEnd();

/** The length of the header that `bytes` start with, in whole blocks, if they reach its END card. */
export function headerLength(bytes: Uint8Array): number | undefined {
  for (let at = 0; at + CARD_BYTES <= bytes.length; at += CARD_BYTES) {
    if (/^END[ \0]{5}/.test(latin1(bytes, at, at + 8)))
      return at + CARD_BYTES + paddingAfter(at + CARD_BYTES);
  }
  return undefined;
}

/** Fixed format (section 4.2). A string is passed with its quotes. */
export function formatCard(keyword: string, value: number | string, comment = ''): string {
  const text = typeof value === 'number' ? `${value}`.toUpperCase().replace(/^(-?\d+)E/, '$1.0E') : value;
  const field = text.startsWith("'") ? text.padEnd(20) : text.padStart(20);
  return `${keyword.padEnd(8)}= ${field}${comment && ` /${comment}`}`.slice(0, CARD_BYTES);
}

export class FitsHeader {
  /** Without END. */
  cards: string[];

  constructor(cards: string[]) {
    this.cards = cards;
  }

  static parse(bytes: Uint8Array): FitsHeader {
    const cards = latin1(bytes).match(/.{80}/gs) ?? [];
    return new FitsHeader(
      cards.slice(
        0,
        cards.findIndex((card) => /^END[ \0]{5}/.test(card)),
      ),
    );
  }

  toBytes(): Uint8Array {
    const text = [...this.cards, 'END'].map((card) => card.padEnd(CARD_BYTES)).join('');
    return fromLatin1(text.padEnd(text.length + paddingAfter(text.length)));
  }

  text(keyword: string): string | undefined {
    const start = `${keyword.padEnd(8)}=`;
    const value = this.cards.find((card) => card.startsWith(start))?.slice(9);
    return value && (/^\s*'((?:[^']|'')*)'/.exec(value)?.[1] ?? value.split('/')[0]).trim();
  }

  number(keyword: string): number | undefined {
    const text = this.text(keyword);
    return text ? Number(text.replace(/d/i, 'E')) : undefined;
  }

  /** Keeps the card's place and comment, if there is one already. */
  set(keyword: string, value: number): void {
    const index = this.cards.findIndex((card) => keywordOf(card) === keyword);
    if (index < 0) this.cards.push(formatCard(keyword, value));
    else this.cards[index] = formatCard(keyword, value, /\/(.*)/.exec(this.cards[index])?.[1].trimEnd());
  }

  /** Returns the keywords that went. */
  remove(unwanted: (keyword: string, card: string) => boolean): string[] {
    const gone = new Set(this.cards.filter((card) => unwanted(keywordOf(card), card)));
    this.cards = this.cards.filter((card) => !gone.has(card));
    return [...gone].map(keywordOf);
  }
}

/** A header and data unit, as its header describes it. */
export interface Hdu {
  header: FitsHeader;
  primary: boolean;
  axes: number[];
  /** Without the padding. */
  dataBytes: number;
  kind: 'image' | '64-bit' | 'tile-compressed' | 'other';
  /** Present when `kind` is 'image' or '64-bit'. Axes after the second count as bands. */
  image?: { shape: ImageShape; layout: Layout; noData: number | undefined };
}

function count(header: FitsHeader, keyword: string, max: number, fallback?: number): number {
  const value = header.number(keyword) ?? fallback;
  if (value !== undefined && Number.isInteger(value) && value >= 0 && value <= max) return value;
  throw corrupt('FITS', `its ${keyword} card is missing or is not a whole number from 0 to ${max}`);
}

const product = (factors: number[]): number => factors.reduce((total, factor) => total * factor, 1);

/** The offsets of table 11, which turn bytes into signed samples and words into unsigned ones. */
export const signOffset = (bitpix: number): number => (bitpix === 8 ? -128 : 2 ** (bitpix - 1));

export function describeHdu(header: FitsHeader): Hdu {
  const primary = keywordOf(header.cards[0] ?? '') === 'SIMPLE';
  const bitpix = header.number('BITPIX') ?? 0;
  if (![8, 16, 32, 64, -32, -64].includes(bitpix))
    throw corrupt('FITS', 'its BITPIX card is missing or wrong');
  const axes = Array.from({ length: count(header, 'NAXIS', 999) }, (_, axis) =>
    count(header, `NAXIS${axis + 1}`, Number.MAX_SAFE_INTEGER),
  );
  // Equations 1, 2 and 4. Random groups mark themselves with an empty first axis.
  const groups = primary && axes[0] === 0 && header.text('GROUPS') === 'T';
  const simple = primary && !groups;
  const parameters = simple ? 0 : count(header, 'PCOUNT', Number.MAX_SAFE_INTEGER, 0);
  const repeats = simple ? 1 : count(header, 'GCOUNT', Number.MAX_SAFE_INTEGER, 1);
  const elements = axes.length === 0 ? 0 : product(axes.slice(groups ? 1 : 0));
  const dataBytes = (Math.abs(bitpix) / 8) * repeats * (parameters + elements);
  if (!Number.isSafeInteger(dataBytes))
    throw corrupt('FITS', 'its axes describe more data than any file holds');

  const hdu = { header, primary, axes, dataBytes };
  const isArray = simple || (!primary && /^(IUE)?IMAGE$/.test(header.text('XTENSION') ?? ''));
  if (header.text('ZIMAGE') === 'T' && !isArray) return { ...hdu, kind: 'tile-compressed' };
  if (!isArray || elements === 0 || parameters > 0 || repeats !== 1) return { ...hdu, kind: 'other' };

  const flipped =
    bitpix > 0 && header.number('BZERO') === signOffset(bitpix) && (header.number('BSCALE') ?? 1) === 1;
  const [width, height = 1, ...rest] = axes;
  const shape = {
    width,
    height,
    bands: product(rest),
    ...(bitpix < 0
      ? { bitDepth: -bitpix, signed: true, float: true }
      : { bitDepth: Math.min(bitpix, 32), signed: bitpix > 8 !== flipped }),
  };
  if (Math.max(width, height, shape.bands) > MAX_DIMENSION)
    throw corrupt('FITS', `an axis is longer than ${MAX_DIMENSION}`);
  // BLANK is a stored value, to which the sign conventions apply (section 4.4.2.5).
  const blank = bitpix > 0 ? header.number('BLANK') : undefined;
  const noData = blank === undefined ? undefined : blank + (flipped ? signOffset(bitpix) : 0);
  const layout: Layout = { interleave: 'bsq', bigEndian: true, flipped, widened: bitpix === 64 };
  return { ...hdu, kind: bitpix === 64 ? '64-bit' : 'image', image: { shape, layout, noData } };
}
