import { RiceletError } from '../errors.js';
import { forAudience } from '../wording.js';

const EXPLANATIONS: Record<string, string> = {
  ENOENT: 'no such file or folder. Check the path.',
  ENOTDIR: 'part of the path is a file, not a folder. Check the path.',
  EISDIR: 'it is a folder. Name a file.',
  EACCES: 'permission denied. Check its owner and mode.',
  EPERM: 'permission denied. Check its owner and mode.',
  EROFS: 'the file system is read-only. Choose another place.',
  ENOSPC: 'the disk is full. Free some space or choose another place.',
  EDQUOT: 'the disk quota is used up. Free some space or choose another place.',
  EFBIG: 'the file would be larger than the system allows. Raise the limit or choose another place.',
  EPIPE: 'the pipe was closed before the end. Let the reader take all of it.',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one.',
  ELOOP: 'its symbolic links form a loop. Check the path.',
};

/** Turns an error of the operating system into a sentence. `action` is such as "read a.pgm". */
export function systemError(action: string, cause: unknown): RiceletError {
  if (cause instanceof RiceletError) return cause;
  const { code = '', message } = cause as NodeJS.ErrnoException;
  const hint = code === 'EISDIR' ? forAudience(' To walk the folder, add -r.', '') : '';
  return new RiceletError('IO', `Cannot ${action}: ${EXPLANATIONS[code] ?? `${message}.`}${hint}`, { cause });
}

export function attempt<T>(action: string, operation: () => T): T {
  try {
    return operation();
  } catch (cause) {
    throw systemError(action, cause);
  }
}
