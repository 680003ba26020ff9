// Where the streams of TER and BPE depart from CCSDS 122.0-B-2, and what a stream has shown of its writer.
import { roundUp } from '../../core/bits/integers.js';
import { RiceletError, requireChoice } from '../../core/errors.js';
import type { Notify } from '../../core/notices.js';
import { forAudience, listed, option } from '../../core/wording.js';
import { headerLength, type Part2, type Part4, type SegmentHeader } from './header.js';

export const DIALECTS = ['standard', 'ter', 'bpe'] as const;
export type Dialect = (typeof DIALECTS)[number];

/** How a dialect codes one segment. Two are equal wherever the difference could not show. */
export interface Conventions {
  hasAcDepths: boolean;
  /** BitDepthAC if it has no plane. */
  lastPlane: number;
  lastStage: number;
  /** The header's weights for HL go to LH, and the reverse. */
  swapsWeights: boolean;
  /** The segment's length exceeds whole words by this many bytes. */
  oddBytes: number;
}

/** TER follows issue 1 of the standard, which has no more. */
export function isWithinTer({ bitDepth, wordLength }: Part4): boolean {
  return bitDepth <= 16 && wordLength <= 32;
}

export function withFamiliesSwapped(format: Part4): Part4 {
  if (!format.weights) return format;
  const { HL1: LH1, LH1: HL1, HL2: LH2, LH2: HL2, HL3: LH3, LH3: HL3 } = format.weights;
  return { ...format, weights: { ...format.weights, HL1, LH1, HL2, LH2, HL3, LH3 } };
}

export function hasUnequalFamilies({ dwt, weights: w }: Part4): boolean {
  return dwt === 'integer' && !!w && (w.HL1 !== w.LH1 || w.HL2 !== w.LH2 || w.HL3 !== w.LH3);
}

export function conventionsOf(
  dialect: Dialect,
  header: SegmentHeader,
  limits: Part2,
  format: Part4,
): Conventions {
  const { bitDepthAc } = header;
  const { dcStop, bitPlaneStop, stageStop, useFill } = limits;
  // BPE counts down until it meets its stop, so it never meets one that is above its start.
  const missesStop = dialect === 'bpe' && bitPlaneStop > bitDepthAc;
  const lastPlane = dcStop ? bitDepthAc : missesStop ? 0 : Math.min(bitPlaneStop, bitDepthAc);
  const isTer = dialect === 'ter' && isWithinTer(format);
  return {
    // Neither tool heeds the note in 4.2.3.2.3.
    hasAcDepths: dialect === 'standard' ? lastPlane < bitDepthAc : !dcStop && bitDepthAc > 0,
    lastPlane,
    lastStage: missesStop || lastPlane === bitDepthAc ? 4 : stageStop,
    swapsWeights: isTer && bitDepthAc > 0 && hasUnequalFamilies(format),
    // TER pads the data without counting the header, against 4.2.3.2.5.
    oddBytes: isTer && !useFill ? headerLength(header) % (format.wordLength / 8) : 0,
  };
}

/** Whether the quality limit leaves out any of a segment's bits. */
export function stopsShort({ lastPlane, lastStage }: Conventions, bitDepthAc: number): boolean {
  return bitDepthAc > 0 && (lastPlane > 0 || lastStage < 4);
}

/** The length of a segment whose header and codes take `used` bytes. */
export function paddedLength(used: number, { oddBytes }: Conventions, limits: Part2, format: Part4): number {
  const padded = oddBytes + roundUp(used - oddBytes, format.wordLength / 8);
  return limits.useFill ? limits.segByteLimit : Math.min(padded, limits.segByteLimit);
}

/** One way to read a segment, and the dialects that have it. */
export interface Interpretation {
  conventions: Conventions;
  dialects: Dialect[];
}

/** Rules out each dialect under which a segment does not end where the next begins. */
export class Recogniser {
  /** Those not ruled out. The first is the one to read by. */
  #dialects: readonly Dialect[];
  /** Whether the weights were swapped in the first segment that fitted both ways. */
  #guess: boolean | undefined;
  #isRecognised = false;

  constructor(given: Dialect | undefined) {
    this.#dialects = given === undefined ? DIALECTS : [requireChoice('dialect', given, DIALECTS)];
  }

  get dialect(): Dialect {
    return this.#dialects[0];
  }

  /** Whether weights could still turn out to be meant either way. */
  get isOpen(): boolean {
    return this.#dialects.length > 1 && this.#dialects.includes('ter');
  }

  /** The first is the one to prefer. */
  interpretationsOf(header: SegmentHeader, limits: Part2, format: Part4): Interpretation[] {
    const interpretations: Interpretation[] = [];
    for (const dialect of this.#dialects) {
      const conventions = conventionsOf(dialect, header, limits, format);
      const names = Object.keys(conventions) as (keyof Conventions)[];
      const same = interpretations.find((other) =>
        names.every((name) => other.conventions[name] === conventions[name]),
      );
      if (same) same.dialects.push(dialect);
      else interpretations.push({ conventions, dialects: [dialect] });
    }
    return interpretations;
  }

  /** Takes the interpretations that fit a segment, if any does. */
  keep(fitting: Interpretation[]): void {
    if (fitting.length === 0) return;
    this.#dialects = DIALECTS.filter((dialect) => fitting.some(({ dialects }) => dialects.includes(dialect)));
    this.#isRecognised = this.dialect !== 'standard';
    const [first, ...others] = fitting.map(({ conventions }) => conventions.swapsWeights);
    if (others.includes(!first)) this.#guess ??= first;
  }

  /** Call before each segment's samples are used. Earlier ones cannot be taken back. */
  checkGuess(): void {
    if (this.#guess === undefined || this.#guess === (this.dialect === 'ter')) return;
    throw new RiceletError(
      'MISSING_PARAMETERS',
      `The CCSDS 122 stream shows its dialect too late, after weights were read the other way. Give ${advice(this.dialect)}.`,
    );
  }

  /** For reading the stream again from its start. */
  rewind(): void {
    this.#guess = undefined;
  }

  /** At the end of the stream. */
  tell(notify: Notify): void {
    if (this.#isRecognised) {
      const writers = listed(
        this.#dialects.map((dialect) => dialect.toUpperCase()),
        'or',
      );
      notify(`The stream departs from CCSDS 122 in the way of ${writers}, and is read as that dialect.`);
    }
    if (this.#guess !== undefined && this.isOpen) {
      const other = this.#guess ? 'bpe' : 'ter';
      notify(
        `The stream has unequal weights for HL and LH, which TER swaps, and does not show whether TER wrote it. It is read as with ${option('dialect', this.dialect)}, which silences this warning. If ${other.toUpperCase()} wrote it, the picture is WRONG: give ${advice(other)}.`,
      );
    }
  }
}

function advice(dialect: Dialect): string {
  return option('dialect', dialect) + forAudience('', ' in the option ccsds122');
}
