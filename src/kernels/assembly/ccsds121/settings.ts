// The parameters of the stream that this instance is coding, and its place among the blocks.

/** Samples in one call from outside, and in one pass inside, which stays in the first cache. */
export const CHUNK_SAMPLES = 65536;
export const PASS_SAMPLES: u32 = 2048;
/** s of 3.4.3.2. */
export const SEGMENT_BLOCKS: u32 = 64;
/** The number whose codeword means "the remainder of the segment" (table 3-2). */
export const REMAINDER_OF_SEGMENT: u32 = 4;

/** The sample before the first lies just below. Loops run past the ends of both arrays. */
export const SAMPLES = memory.data(16 + 4 * CHUNK_SAMPLES + 512, 16) + 16;
export const MAPPED = memory.data(4 * PASS_SAMPLES + 64, 16);

export let depth: u32 = 0;
export let largest: u32 = 0;
/** Adding it makes a signed sample an unsigned level. */
export let bias: u32 = 0;
export let sampleBytes: u32 = 0;
export let blockSize: u32 = 0;
export let interval: u32 = 0;
export let identifierBits: u32 = 0;
export let preprocesses: bool = false;
export let padsInterval: bool = false;

export function configure(
  bitDepth: u32,
  signed: bool,
  bytes: u32,
  samplesInBlock: u32,
  blocksInInterval: u32,
  bitsOfIdentifier: u32,
  preprocess: bool,
  padInterval: bool,
): void {
  depth = bitDepth;
  largest = u32.MAX_VALUE >>> (32 - bitDepth);
  bias = u32(signed) << (bitDepth - 1);
  sampleBytes = bytes;
  blockSize = samplesInBlock;
  interval = blocksInInterval;
  identifierBits = bitsOfIdentifier;
  preprocesses = preprocess;
  padsInterval = padInterval;
}
