/** Codes are stable; the sentences that go with them may be reworded. */
export type ErrorCode =
  /** An option or argument has the wrong type or value. */
  | 'INVALID_ARGUMENT'
  /** An `Image` contradicts itself, such as too few samples for its size. */
  | 'INVALID_IMAGE'
  /** A sample does not fit the declared bit depth. */
  | 'SAMPLE_OUT_OF_RANGE'
  /** An integer code or a stage was given a value that it cannot hold. */
  | 'VALUE_OUT_OF_RANGE'
  /** The bytes are in no format that ricelet knows. */
  | 'UNKNOWN_FORMAT'
  /** The format is known, but this version or feature of it is not read. */
  | 'UNSUPPORTED'
  | 'FLOATING_POINT'
  | 'NO_IMAGE'
  | 'TRUNCATED'
  | 'CORRUPT'
  | 'LIMIT_EXCEEDED'
  /** The input omits values that the caller has to supply. */
  | 'MISSING_PARAMETERS'
  /** The chosen output format cannot hold these samples. */
  | 'CANNOT_HOLD'
  /** Two images that should be equal differ. */
  | 'MISMATCH'
  /** The source would not come back byte for byte, and that was asked for. */
  | 'NOT_EXACT'
  | 'OUTPUT_EXISTS'
  | 'IO'
  | 'NO_WEBASSEMBLY';

/** The one error type for bad input. Its message names the cause and the remedy. */
export class RiceletError extends Error {
  override readonly name = 'RiceletError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Damage in a compressed input. Salvage reports the problem with an outcome in place of the remedy. */
export class DamageError extends RiceletError {
  readonly problem: string;

  constructor(code: 'CORRUPT' | 'TRUNCATED', problem: string, remedy: string) {
    super(code, `${problem} ${remedy}`);
    this.problem = problem;
  }
}

/** A value as an error message quotes it. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'object' && value !== null) return `a ${value.constructor?.name ?? 'plain object'}`;
  return String(value);
}

export function invalidArgument(message: string): RiceletError {
  return new RiceletError('INVALID_ARGUMENT', message);
}

export function wrongValue(
  name: string,
  expected: string,
  value: unknown,
  code: ErrorCode = 'INVALID_ARGUMENT',
): RiceletError {
  return new RiceletError(code, `${name} must be ${expected}, but is ${describeValue(value)}.`);
}

export function requireInteger(
  name: string,
  value: unknown,
  min: number,
  max: number,
  code?: ErrorCode,
): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  throw wrongValue(name, `a whole number from ${min} to ${max}`, value, code);
}

export function requireChoice<T>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw wrongValue(name, `one of ${choices.join(', ')}`, value);
}

export function requireSwitch(name: string, value: unknown): boolean {
  return requireChoice(name, value, [true, false]);
}
