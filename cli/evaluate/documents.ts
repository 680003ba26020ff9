// The files that `evaluate` writes besides what it prints.
import { RiceletError } from '../../src/core/errors.js';
import { statOf } from '../../src/core/io/paths.js';
import { PendingFile } from '../../src/core/io/pending-file.js';
import { identityOf, inputGuard } from '../../src/jobs/claims.js';
import type { ListedInput } from '../inputs.js';
import { UsageError } from '../messages.js';

const DOCUMENT_EXTENSION = /\.(html?|svg)$/i;

/** Fails now if a document could not be written later. Returns the inputs that are not earlier copies of one. */
export function checkDocuments(paths: string[], listed: ListedInput[], overwrite: boolean): ListedInput[] {
  if (paths.some((path) => path === '-' || path === ''))
    throw new UsageError('--report and --chart need a file name.');
  const identities = new Set(paths.map(identityOf));
  if (identities.size < paths.length) throw new UsageError('--report and --chart need different file names.');
  const inputs = listed.filter(
    ({ path, found }) => !(found && DOCUMENT_EXTENSION.test(path) && identities.has(identityOf(path))),
  );
  for (const path of paths) {
    inputGuard(inputs)(path);
    if (statOf(path)?.isFile() === false) {
      throw new RiceletError('IO', `${path} is not an ordinary file. Choose another name.`);
    }
    new PendingFile(path, { overwrite }).discard();
  }
  return inputs;
}

export async function writeDocument(path: string, text: string, overwrite: boolean): Promise<void> {
  const file = new PendingFile(path, { overwrite });
  try {
    await file.write(0, new TextEncoder().encode(text));
    file.commit();
  } finally {
    file.discard();
  }
}
