// Bits of the metadata's variant.
export const GZIPPED = 1;
/** In a trailer: the file ends within the padding of its last image. */
export const PADDING_CUT_SHORT = 2;
/** Something that lies before this image in the file comes after it here, or the other way round. */
export const OUT_OF_TURN = 4;

export const FITS_SIGNATURE = /^SIMPLE {2}=/;
export const GZIP_SIGNATURE = '\x1f\x8b\x08';
