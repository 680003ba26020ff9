// Apart from the table of formats, so that programs which only code do not carry the help and the listings.
import { presentation as ccsds121 } from './ccsds121/presentation.js';
import { presentation as ccsds122 } from './ccsds122/presentation.js';
import { presentation as ccsds123 } from './ccsds123/presentation.js';
import type { Presentation } from './presentation.js';
import { presentation as rlt } from './rlt/presentation.js';
import type { FormatName } from './table.js';

export const PRESENTATIONS: Record<FormatName, Presentation> = { rlt, ccsds121, ccsds122, ccsds123 };
