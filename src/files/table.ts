// Every family of file types. A new one is a folder and a line here.
import { envi } from './envi/family.js';
import type { Family } from './family.js';
import { fits } from './fits/family.js';
import { netpbm } from './netpbm/family.js';
import { picture } from './picture/family.js';
import { png } from './png/family.js';
import { raw } from './raw/family.js';
import { tiff } from './tiff/family.js';

/** Where two share an extension, or both recognise a file, the earlier one has it. */
const TABLE = [
  tiff,
  fits,
  envi,
  png,
  netpbm,
  raw,
  // Only read.
  picture,
] as const;

type TypesOf<Each> = Each extends { types: infer Types } ? keyof Types & string : never;
export type FileType = TypesOf<(typeof TABLE)[number]>;

export const FAMILIES: readonly Family[] = TABLE;
