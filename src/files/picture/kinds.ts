/** The metadata's variant is a place here, plus their number for an animation. */
export const PICTURES = [
  { type: 'jpeg', name: 'JPEG', signature: /^\xff\xd8\xff/ },
  { type: 'webp', name: 'WebP', signature: /^RIFF.{4}WEBP/s },
  { type: 'gif', name: 'GIF', signature: /^GIF8[79]a/ },
] as const;
