// Tables 4-12 to 4-17 in the forms that the loops want. src/ccsds122/kernel.ts fills them in.

// The three mappings from words to symbols, in the order of WORD_KINDS.
export const PLAIN: u32 = 0;
export const TRAN_D: u32 = 1;
export const GRANDCHILD: u32 = 2;

/** [choice of options][kind][marked word] → codeword | its length << 8 | (1 << the word's length) << 16. */
export const CODEWORDS = memory.data(32 * 128 * 4, 16);
/** [kind][marked word] → for each option that is not uncoded, the bits that it adds to uncoded. */
export const EXCESS_BITS = memory.data(96 * 16, 16);
/** [word length][option][kind][next 8 bits] → word | codeword length << 4, or IMPOSSIBLE. */
export const WORDS = memory.data(5 * 4 * 4 * 256, 16);

export const IMPOSSIBLE: u32 = 0xff;

export function wordTable(which: i32): usize {
  return which === 0 ? CODEWORDS : which === 1 ? EXCESS_BITS : WORDS;
}

/** Table 4-18. */
export function optionIdentifierBits(wordLength: u32): u32 {
  return wordLength === 2 ? 1 : 2;
}
