import type { Family } from '../family.js';
import { PICTURES } from './kinds.js';

export const picture: Family<'jpeg' | 'webp' | 'gif'> = {
  name: 'JPEG, WebP, GIF',
  code: 7,
  types: { jpeg: ['.jpg', '.jpeg'], webp: ['.webp'], gif: ['.gif'] },
  recognises: (start) => PICTURES.some(({ signature }) => signature.test(start)),
  hasWeakSignature: true,
  written: 'never',
  hasAlpha: true,
  typeOf: (variant) => PICTURES[variant % PICTURES.length].type,
  // A PNG file holds one image, so the frames of an animation go into TIFF.
  typeFor: ({ signed, bitDepth, bands }, variant) =>
    variant >= PICTURES.length || signed || bitDepth > 16 || bands > 4 ? 'tiff' : 'png',
  differences: () => ['everything but its decoded pixels'],
  reader: () => import('./read.js'),
};
