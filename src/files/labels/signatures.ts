// How each kind of label starts. The text has a character for each byte.

/** A label that is a file of its own may have been saved by an editor, with a byte order mark or as UTF-16. */
export function withoutMark(text: string): string {
  if (!/^(\xff\xfe|\xfe\xff)/.test(text)) return text.replace(/^\xef\xbb\xbf/, '');
  const units = Buffer.from(text.slice(2, text.length & ~1), 'latin1');
  return Buffer.from((text[0] === '\xfe' ? units.swap16() : units).toString('utf16le')).toString('latin1');
}

/** Before any zero byte, so that an archive of labels is not taken for one. */
const inText =
  (pattern: RegExp) =>
  (start: string): boolean =>
    pattern.test(withoutMark(start).split('\0', 1)[0]);

const hasPds3Keyword = inText(/^[ \t]*((PDS|ODL)_VERSION_ID|\^(IMAGE|QUBE))[ \t]*=/im);

export const isIsis = inText(/^[ \t]*Object[ \t]*=[ \t]*IsisCube\b/im);
export const isPds4 = inText(
  /^\s*(?=<)[\s\S]*<(\w+:)?Product_(Observational|Ancillary|Browse|Thumbnail)[\s>]/,
);
export const isVicar = (start: string): boolean => /^LBLSIZE *=/.test(start);
export const isNpy = (start: string): boolean => start.startsWith('\x93NUMPY');

/** Older labels start with an SFDU (Standards Reference, chapter 16), after a record's length if that varies. */
export const isPds3 = (start: string): boolean =>
  /^([\s\S]\0)?(CCSD|NJPL)\d[A-Z][\dA-Z$]{14}/.test(start) || hasPds3Keyword(start);
