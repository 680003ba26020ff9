// Every family of file types. A new one is a folder and a line here.
import { envi } from './envi/family.js';
import type { Family } from './family.js';
import { fits } from './fits/family.js';
import { hgt } from './hgt/family.js';
import { isis } from './isis/family.js';
import { netpbm } from './netpbm/family.js';
import { npy } from './npy/family.js';
import { pds3 } from './pds3/family.js';
import { pds4 } from './pds4/family.js';
import { picture } from './picture/family.js';
import { png } from './png/family.js';
import { raw } from './raw/family.js';
import { tiff } from './tiff/family.js';
import { vicar } from './vicar/family.js';

/** Where two share an extension, or both recognise a file, the earlier one has it. */
const TABLE = [
  tiff,
  fits,
  envi,
  png,
  netpbm,
  raw,
  npy,
  // Only given back.
  vicar,
  pds4,
  isis,
  pds3,
  hgt,
  // Only read.
  picture,
] as const;

type TypesOf<Each> = Each extends { types: infer Types } ? keyof Types & string : never;
export type FileType = TypesOf<(typeof TABLE)[number]>;

export const FAMILIES: readonly Family[] = TABLE;
