// Tables 4-12 to 4-17 in the forms that the loops want. src/formats/ccsds122/kernel.ts fills them in.

// The three mappings from words to symbols, in the order of WORD_KINDS.
export const PLAIN: u32 = 0;
export const TRAN_D: u32 = 1;
export const GRANDCHILD: u32 = 2;

// The encoder names a word by a byte: the mask of the bits that it has, then those bits in place.

/** [choice of options][is GRANDCHILD][word] → codeword | its length << 8 | (1 << the word's length) << 16. */
export const CODEWORDS = memory.data(32 * 512 * 4, 16);
/** [is GRANDCHILD][word] → for each option that is not uncoded, the bits that it adds to uncoded. */
export const EXCESS_BITS = memory.data(512 * 16, 16);
/** [a three-bit tranD] → the plain word with the same symbol. */
export const TRAN_D_AS_PLAIN = memory.data(8);
/**
 * [word length][option][kind][0 or 1][next 8 bits] → at 0, the codeword's length with its signs, and 128
 * more if it is impossible; at 1, the word | the length without signs << 4.
 */
export const WORDS = memory.data(5 * 4 * 4 * 256 * 2, 16);

export function wordsOf(length: u32, option: u32): usize {
  return WORDS + ((4 * length + option) << 11);
}

export function wordTable(which: i32): usize {
  return which === 0 ? CODEWORDS : which === 1 ? EXCESS_BITS : which === 2 ? TRAN_D_AS_PLAIN : WORDS;
}

/** Table 4-18. */
export function optionIdentifierBits(wordLength: u32): u32 {
  return wordLength === 2 ? 1 : 2;
}
