// How the words of stages 1 to 3 become codewords (CCSDS 122.0-B-2, 4.5.3.2 and 4.5.3.3).

/** `grandchild` is for tranH and types[H]; `plain` for every other word but tranD. */
export const WORD_KINDS = ['plain', 'tranD', 'grandchild'] as const;
export type WordKind = (typeof WORD_KINDS)[number];

/** Tables 4-12 to 4-14 by word length: each word's symbol, in the plain mapping. */
const SYMBOLS = [
  [0],
  [0, 1],
  [0, 2, 1, 3],
  [1, 4, 0, 5, 2, 6, 3, 7],
  [10, 1, 3, 6, 2, 5, 9, 12, 0, 8, 7, 13, 4, 14, 11, 15],
];

/** Undefined for a word that table 4-11 rules out. The symbols above that word's then move down by one. */
export function symbolOf(kind: WordKind, length: number, word: number): number | undefined {
  const symbols = SYMBOLS[length];
  const lacksZero = (kind === 'tranD' && length === 3) || (kind === 'grandchild' && length === 4);
  if (!lacksZero) return symbols[word];
  return word === 0 ? undefined : symbols[word] - Number(symbols[word] > symbols[0]);
}

/** Tables 4-15 to 4-17 by word length: for each option but uncoded, the symbols' codewords. */
export const CODE_OPTIONS: string[][][] = [
  [],
  [],
  ['1 01 001 000'],
  ['1 01 001 00000 00001 00010 000110 000111', '10 11 010 011 0010 0011 0000 0001'],
  [
    '1 01 001 0001 0000000 0000001 0000010 0000011 ' +
      '00001000 00001001 00001010 00001011 00001100 00001101 00001110 00001111',
    '10 11 010 011 0010 0011 000000 000001 000010 000011 000100 000101 0001100 0001101 0001110 0001111',
    '100 101 110 111 0100 0101 0110 0111 00100 00101 00110 00111 00000 00001 00010 00011',
  ],
].map((options) => options.map((option) => option.split(' ')));

/** The identifier of table 4-18 for uncoded. Words of under two bits have no other option. */
export function uncodedOption(length: number): number {
  return [0, 0, 1, 3, 3][length];
}

/** As a string of bits; undefined for an impossible word or an option that does not exist. */
export function codewordOf(kind: WordKind, length: number, word: number, option: number): string | undefined {
  const symbol = symbolOf(kind, length, word);
  if (symbol === undefined) return undefined;
  if (option === uncodedOption(length)) return ((1 << length) | symbol).toString(2).slice(1);
  return CODE_OPTIONS[length][option]?.[symbol];
}
