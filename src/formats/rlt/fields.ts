import { FieldReader } from '../../core/bits/field-reader.js';
import { DamageError } from '../../core/errors.js';
import { option } from '../../core/wording.js';

export function salvageHint(): string {
  return `recover the intact tiles with ${option('salvage')}.`;
}

export function corrupt(problem: string): DamageError {
  return new DamageError(
    'CORRUPT',
    `The .rlt file is damaged: ${problem}.`,
    `Get a good copy, or ${salvageHint()}`,
  );
}

export function fieldsOf(payload: Uint8Array): FieldReader {
  return new FieldReader(payload, corrupt);
}
