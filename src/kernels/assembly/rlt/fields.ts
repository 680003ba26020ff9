// Fixed-width fields of up to 32 bits, packed from the least significant bit of each byte up.

/** Fields go in order: each write keeps the bits below it, and zeroes up to 8 bytes above. */
export function writeField(start: usize, index: i32, bits: i32, value: u32): void {
  const position = <u64>index * bits;
  const at = start + <usize>(position >> 3);
  const kept = <u64>load<u8>(at) & (((<u64>1) << (position & 7)) - 1);
  store<u64>(at, kept | ((<u64>value) << (position & 7)));
}

export function readField(start: usize, index: i32, bits: i32): u32 {
  const position = <u64>index * bits;
  return <u32>((load<u64>(start + <usize>(position >> 3)) >>> (position & 7)) & (((<u64>1) << bits) - 1));
}

export function fieldBytes(count: i32, bits: i32): usize {
  return <usize>((<u64>count * bits + 7) >> 3);
}

/** Packs (level >> shift) − base for each sample, levels being as in samples.ts. */
export function packSamples(
  samples: usize,
  size: i32,
  count: i32,
  bias: u32,
  shift: i32,
  base: u32,
  bits: i32,
  out: usize,
): void {
  const sampleMask = u32.MAX_VALUE >>> (32 - 8 * size);
  for (let index = 0; index < count; index++) {
    const level = (load<u32>(samples + index * size) + bias) & sampleMask;
    inline.always(writeField(out, index, bits, (level >>> shift) - base));
  }
}

/** Stores (field << shift) + offset for each field, and returns the largest field. */
export function unpackSamples(
  fields: usize,
  bits: i32,
  samples: usize,
  size: i32,
  count: i32,
  shift: i32,
  offset: u32,
): u32 {
  let largest: u32 = 0;
  for (let index = 0; index < count; index++) {
    const field = inline.always(readField(fields, index, bits));
    largest = max(largest, field);
    store<u32>(samples + index * size, (field << shift) + offset);
  }
  return largest;
}
