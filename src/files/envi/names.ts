// An ENVI image is two files, x.bil beside x.hdr or x.bil.hdr. This pairs them up by name.
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { openFileSource } from '../../core/io/file-source.js';
import { extensionOf, type FileType } from '../file-types.js';
import type { Origin } from '../metadata.js';
import { type Signature, signatureOf } from '../signatures.js';

/** Bits of the metadata's variant. The lowest two are the interleave. */
const HEADER_NAME_APPENDED = 4;
const HEADER_NAME_UPPER_CASE = 8;

const DATA_EXTENSIONS = ['', '.img', '.dat', '.raw', '.bsq', '.bil', '.bip', '.bin', '.envi'];
const SIDECAR_EXTENSIONS =
  /^\.(hdr|rlt|c122|xml|aux|ovr|sta|stx|prj|enp|txt|md|log|json|csv|roi|md5|sha256)$/;
/** Signatures so short that samples may start with them by chance. */
const WEAK_SIGNATURES: Signature[] = ['netpbm', 'gzip', 'jpeg'];

export interface EnviPaths {
  data: string;
  header: string;
}

function withoutExtension(path: string): string {
  return path.replace(/(?<=[^/\\])\.[^./\\]{1,16}$/, '');
}

/** 'absent' for all but a readable, regular file: looking into a pipe would use it up. */
async function signatureAt(path: string): Promise<Signature | 'absent' | undefined> {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return 'absent';
    const source = openFileSource(path);
    return await signatureOf(source).finally(() => source.close());
  } catch {
    return 'absent';
  }
}

async function mayBeData(path: string): Promise<boolean> {
  const signature = await signatureAt(path);
  if (signature === undefined) return true;
  return WEAK_SIGNATURES.includes(signature as Signature) && DATA_EXTENSIONS.indexOf(extensionOf(path)) > 0;
}

async function headerNamed(stem: string): Promise<string | undefined> {
  for (const path of [`${stem}.hdr`, `${stem}.HDR`, `${stem}.Hdr`]) {
    if ((await signatureAt(path)) === 'enviHeader') return path;
  }
  return undefined;
}

function siblingsOf(stem: string): string[] {
  const name = basename(stem);
  try {
    return readdirSync(dirname(stem))
      .filter((entry) => withoutExtension(entry) === name && !SIDECAR_EXTENSIONS.test(extensionOf(entry)))
      .map((entry) => stem + entry.slice(name.length));
  } catch {
    return [];
  }
}

/** The files that a header may describe. The usual extensions rule out the unusual. */
export async function dataCandidates(header: string): Promise<string[]> {
  const stem = withoutExtension(header);
  if (stem !== header && (await mayBeData(stem))) return [stem];
  const usable = async (paths: string[]): Promise<string[]> => {
    const found: string[] = [];
    for (const path of paths) if ((await mayBeData(path)) && !(await headerNamed(path))) found.push(path);
    return found;
  };
  const siblings = siblingsOf(stem);
  const usual = await usable(siblings.filter((path) => DATA_EXTENSIONS.includes(extensionOf(path))));
  return usual.length > 0 ? usual : usable(siblings);
}

export async function findEnviPaths(path: string): Promise<EnviPaths | undefined> {
  if ((await signatureAt(path)) === 'enviHeader') {
    const candidates = await dataCandidates(path);
    return candidates.length === 1 ? { data: candidates[0], header: path } : undefined;
  }
  if (!(await mayBeData(path))) return undefined;
  const appended = await headerNamed(path);
  if (appended) return { data: path, header: appended };
  const header = await headerNamed(withoutExtension(path));
  if (!header) return undefined;
  const belongs =
    DATA_EXTENSIONS.includes(extensionOf(path)) || (await dataCandidates(header)).includes(path);
  return belongs ? { data: path, header } : undefined;
}

export function namingBits({ data, header }: EnviPaths): number {
  const appended = withoutExtension(header) === data && extensionOf(data) !== '';
  return (appended ? HEADER_NAME_APPENDED : 0) | (header.endsWith('.HDR') ? HEADER_NAME_UPPER_CASE : 0);
}

/** The two files to write when `path` names either. What is stored only picks among fixed endings. */
export function enviOutputPaths(path: string, type: FileType, source: Origin | undefined): EnviPaths {
  const origin = source?.family === 'envi' ? source : undefined;
  const stem = withoutExtension(path);
  if (extensionOf(path) === '.hdr') {
    if (DATA_EXTENSIONS.indexOf(extensionOf(stem)) > 0) return { data: stem, header: path };
    const kept = DATA_EXTENSIONS.find((extension) => extension === origin?.extension) ?? '.img';
    return { data: stem + (type === 'envi' ? kept : type.replace('envi-', '.')), header: path };
  }
  const variant = origin?.variant ?? 0;
  const ending = variant & HEADER_NAME_UPPER_CASE ? '.HDR' : '.hdr';
  // The dot in a name such as "scene.v2" starts no extension, if the source had none.
  const appended =
    variant & HEADER_NAME_APPENDED ||
    (origin?.extension === '' && !DATA_EXTENSIONS.includes(extensionOf(path)));
  return { data: path, header: (appended ? path : stem) + ending };
}
