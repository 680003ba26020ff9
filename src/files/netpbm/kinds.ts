export type Kind = 'pbm' | 'pgm' | 'ppm' | 'pam';

/** `magic` is the digit after the P, which is also the metadata's variant. */
export const kindOf = (magic: number): Kind =>
  magic === 7 ? 'pam' : (['ppm', 'pbm', 'pgm'] as const)[magic % 3];

/** Plain Netpbm that an editor saved as UTF-16. */
export const WIDE_SIGNATURE = /^(\xff\xfe|\xfe\xff\0)P\0[1-3]\0/;
