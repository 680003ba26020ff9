import { latin1 } from '../bytes.js';
import { type Description, MAX_PARSED_BYTES } from './description.js';
import { isIsis, isNpy, isPds3, isPds4, isVicar, withoutMark } from './signatures.js';

/** As much as a file's family is told by. */
const START_BYTES = 4096;

/** What the label at the start of `bytes` says, if there is one. A label and its data may each have a kind. */
export async function describeLabel(bytes: Uint8Array): Promise<Description | undefined> {
  const start = latin1(bytes, 0, START_BYTES);
  const text = (): string => withoutMark(latin1(bytes, 0, MAX_PARSED_BYTES));
  if (isNpy(start)) return (await import('../npy/header.js')).describeNpy(text());
  if (isVicar(start)) return (await import('../vicar/label.js')).describeVicar(text());
  if (isPds4(start)) return (await import('../pds4/label.js')).describePds4(withoutMark(latin1(bytes)));
  if (isIsis(start)) return (await import('../isis/label.js')).describeIsis(text());
  if (isPds3(start)) return (await import('../pds3/label.js')).describePds3(text());
  return undefined;
}
