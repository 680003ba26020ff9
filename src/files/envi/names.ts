// An ENVI image is two files, x.bil beside x.hdr or x.bil.hdr. This pairs them up by name.
import { basename } from 'node:path';
import type { Identify, InputPaths } from '../family.js';
import { extensionOf, namesBeside, withoutExtension } from '../folder.js';
import type { Metadata } from '../metadata.js';
import { ENVI_CODE } from './signature.js';

/** Bits of the metadata's variant. The lowest two are the interleave. */
const HEADER_NAME_APPENDED = 4;
const HEADER_NAME_UPPER_CASE = 8;

const DATA_EXTENSIONS = ['', '.img', '.dat', '.raw', '.bsq', '.bil', '.bip', '.bin', '.envi'];
const SIDECAR_EXTENSIONS =
  /^\.(hdr|rlt|c12[123]|xml|aux|ovr|sta|stx|prj|enp|txt|md|log|json|csv|roi|md5|sha256)$/;

async function isHeader(path: string, identify: Identify): Promise<boolean> {
  const family = await identify(path);
  return family !== 'absent' && family?.code === ENVI_CODE;
}

async function mayBeData(path: string, identify: Identify): Promise<boolean> {
  const family = await identify(path);
  if (family === undefined || family === 'absent') return family === undefined;
  // A header beside a labelled image says how the user wants it read.
  if (family.nameGroup === 'data') return family.code !== ENVI_CODE;
  return family.hasWeakSignature === true && DATA_EXTENSIONS.indexOf(extensionOf(path)) > 0;
}

async function headerNamed(stem: string, identify: Identify): Promise<string | undefined> {
  for (const path of [`${stem}.hdr`, `${stem}.HDR`, `${stem}.Hdr`]) {
    if (await isHeader(path, identify)) return path;
  }
  return undefined;
}

/** The files that differ from a header only in their extension, and may be data by that. */
export function siblingsOf(header: string): string[] {
  const stem = withoutExtension(header);
  const name = basename(stem);
  return namesBeside(header)
    .filter((entry) => withoutExtension(entry) === name && !SIDECAR_EXTENSIONS.test(extensionOf(entry)))
    .map((entry) => stem + entry.slice(name.length))
    .filter((path) => path !== header);
}

/** The files that a header may describe. The usual extensions rule out the unusual, and need no listing. */
async function dataCandidates(
  header: string,
  identify: Identify,
  unusual = () => siblingsOf(header),
): Promise<string[]> {
  const stem = withoutExtension(header);
  if (stem !== header && (await mayBeData(stem, identify))) return [stem];
  const usable = async (paths: string[]): Promise<string[]> => {
    const found: string[] = [];
    for (const path of paths)
      if ((await mayBeData(path, identify)) && !(await headerNamed(path, identify))) found.push(path);
    return found;
  };
  // One case at a time, since a file system may take both for the same file.
  for (const endings of [DATA_EXTENSIONS, DATA_EXTENSIONS.map((ending) => ending.toUpperCase())]) {
    const usual = await usable(endings.slice(1).map((ending) => stem + ending));
    if (usual.length > 0) return usual;
  }
  return usable(unusual());
}

export async function locate(path: string, identify: Identify): Promise<InputPaths | undefined> {
  if (await isHeader(path, identify)) {
    const candidates = await dataCandidates(path, identify);
    return candidates.length === 1 ? { data: candidates[0], header: path } : undefined;
  }
  if (!(await mayBeData(path, identify))) return undefined;
  const appended = await headerNamed(path, identify);
  if (appended) return { data: path, header: appended };
  const header = await headerNamed(withoutExtension(path), identify);
  if (!header) return undefined;
  const belongs =
    DATA_EXTENSIONS.includes(extensionOf(path)) ||
    (
      await dataCandidates(header, identify, () => (SIDECAR_EXTENSIONS.test(extensionOf(path)) ? [] : [path]))
    ).includes(path);
  return belongs ? { data: path, header } : undefined;
}

export function namingBits(data: string, header: string): number {
  const appended = withoutExtension(header) === data && extensionOf(data) !== '';
  return (appended ? HEADER_NAME_APPENDED : 0) | (header.endsWith('.HDR') ? HEADER_NAME_UPPER_CASE : 0);
}

/** What is stored only picks among fixed endings. */
export function outputPaths(path: string, type: string, origin: Metadata | undefined): InputPaths {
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
