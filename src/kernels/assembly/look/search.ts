// Whether a stretch of samples comes again. Loops read up to 128 bytes past the samples.

const LENGTH = 24;
const MAX_TRIES = 32;
const MIRROR = memory.data(4 * LENGTH + 4, 4);

function areEqual(one: usize, other: usize, bytes: usize): bool {
  let at: usize = 0;
  while (at < bytes && load<u8>(one + at) === load<u8>(other + at)) at++;
  return at === bytes;
}

/** Tries 16 places every `stride` bytes, four bytes of the probe at first. */
function isFound(probe: usize, bytes: usize, at: usize, end: usize, stride: usize): bool {
  const first = v128.load8_splat(probe);
  const second = v128.load8_splat(probe, 7);
  const third = v128.load8_splat(probe, 14);
  const fourth = v128.load8_splat(probe, 21);
  for (let tries = 0; at < end && tries < MAX_TRIES; at += stride) {
    const near = v128.and(i8x16.eq(v128.load(at), first), i8x16.eq(v128.load(at, 7), second));
    const far = v128.and(i8x16.eq(v128.load(at, 14), third), i8x16.eq(v128.load(at, 21), fourth));
    for (let lanes = i8x16.bitmask(v128.and(near, far)); lanes !== 0; lanes &= lanes - 1, tries++) {
      const found = at + ctz(lanes);
      if (found < end && found !== probe && areEqual(probe, found, bytes)) return true;
    }
  }
  return false;
}

/** Looks for the stretch at `start` down its column through all bands, in its row and `reach` bytes on, and mirrored in its row. */
export function isRepeated(
  samples: usize,
  size: i32,
  count: i32,
  width: i32,
  start: i32,
  reach: usize,
): bool {
  if (start + LENGTH > count) return false;
  const probe = samples + size * start;
  const bytes: usize = size * LENGTH;
  let changes = 0;
  for (let at: usize = 0; at < bytes; at += size) {
    changes += <i32>(at > 0 && !areEqual(probe + at, probe + at - size, size));
    for (let byte: usize = 0; byte < <usize>size; byte++)
      store<u8>(MIRROR + bytes - size - at + byte, load<u8>(probe + at + byte));
  }
  // A stretch that is mostly flat recurs by chance.
  if (2 * changes < LENGTH) return false;
  const column: usize = size * (start % width);
  const rowEnd = probe - column + size * width;
  const end = samples + size * count - bytes + 1;
  return (
    isFound(probe, bytes, samples + column, end, size * width) ||
    isFound(probe, bytes, probe - column, min(end, rowEnd + reach), 16) ||
    isFound(MIRROR, bytes, probe - column, min(end, rowEnd), 16)
  );
}
