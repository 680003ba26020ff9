/** In UTF-8 or UTF-16, with or without a byte-order mark. */
export const ENVI_SIGNATURE = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]{0,58}E\0?N\0?V\0?I\0*\s/i;
export const ENVI_CODE = 4;
