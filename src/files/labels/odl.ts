// The Object Description Language of PDS3 (Standards Reference, chapter 12), and ISIS's dialect of it, PVL.
// Archives hold labels that break every rule, so what makes no sense is passed over and never an error.

export interface Value {
  text: string;
  /** What followed in angle brackets, in upper case. */
  unit?: string;
}

/** The label, or an OBJECT or GROUP in it. Names and keywords are in upper case. */
export interface Block {
  name: string;
  parent: Block | undefined;
  /** Sequences and sets are flattened. Of a keyword that repeats, the first counts. */
  values: Map<string, Value[]>;
}

interface Token {
  kind: 'word' | 'quoted' | 'unit' | '=' | 'open' | 'close';
  text: string;
}

/** Deeper blocks count as part of the one around them. */
const MAX_DEPTH = 32;
/** After END, if that is a keyword, or ends a structure file that was pasted into an object. */
const GOES_ON = /^([ \t]*=|\s*END_OBJECT)/i;
const MARKS: Record<string, Token['kind']> = {
  '=': '=',
  '(': 'open',
  '{': 'open',
  ')': 'close',
  '}': 'close',
};

/** Every block in the order of the text, starting with the label itself. */
export function parseOdl(text: string): Block[] {
  const tokens = tokenize(text);
  const blocks: Block[] = [{ name: '', parent: undefined, values: new Map() }];
  const open = [blocks[0]];
  for (let at = 0; at < tokens.length; ) {
    const { kind, text: word } = tokens[at++];
    if (kind !== 'word') continue;
    const keyword = word.toUpperCase();
    const values: Value[] = [];
    if (tokens[at]?.kind === '=') at = readValues(tokens, at + 1, values);
    const block = open[open.length - 1];
    if (/^END_?(OBJECT|GROUP)$/.test(keyword)) {
      if (open.length > 1) open.pop();
    } else if (/^(BEGIN_)?(OBJECT|GROUP)$/.test(keyword) && values.length > 0 && open.length <= MAX_DEPTH) {
      open.push({ name: values[0].text.toUpperCase(), parent: block, values: new Map() });
      blocks.push(open[open.length - 1]);
    } else if (values.length > 0 && !block.values.has(keyword)) block.values.set(keyword, values);
  }
  return blocks;
}

export function textOf(block: Block | undefined, keyword: string): string | undefined {
  return block?.values.get(keyword)?.[0].text;
}

/** A value that is one of a list: in upper case, and with underscores where some labels have spaces. */
export function symbolOf(block: Block | undefined, keyword: string): string | undefined {
  return textOf(block, keyword)?.toUpperCase().replace(/\s+/g, '_');
}

/** Returns where the next statement starts. */
function readValues(tokens: Token[], start: number, values: Value[]): number {
  let at = start;
  for (let depth = 0; at < tokens.length; at++) {
    const { kind, text } = tokens[at];
    const isComplete = depth <= 0 && at > start;
    if (kind === 'unit' && values.length > 0) values[values.length - 1].unit = text.toUpperCase();
    // A word before "=" is the next keyword, so a missing value or bracket costs only one statement.
    else if (isComplete || (kind === 'word' && tokens[at + 1]?.kind === '=')) break;
    else if (kind === 'open') depth++;
    else if (kind === 'close') depth--;
    else values.push({ text });
  }
  return at;
}

/** As far as END, or two zero bytes. No search is repeated, so the time is linear. */
function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const next = /\/\*|\0\0|["'#=(){}]|<[^<>\r\n]{0,80}>|[^\s"',;=(){}<\0]/g;
  // In PVL a hyphen at the end of a line continues the word.
  const word = /(?:-\r?\n[ \t]*(?=[^\s=]+[ \t]*\r?\n)|(?!\/\*)[^\s",;=(){}<\0]){1,1024}/y;
  const commentEnd = /\*\/|\/\*|^END\s|\0/gm;
  const lineEnd = /[\r\n]/g;
  const search = (pattern: RegExp, from: number): RegExpExecArray | null => {
    pattern.lastIndex = from;
    return pattern.exec(text);
  };
  for (let at = 0, found = search(next, 0); found && found[0] !== '\0\0'; found = search(next, at)) {
    const [mark] = found;
    at = found.index + mark.length;
    if (mark === '/*' || mark === '#') {
      // In the first version of the language, a comment needs no "*/" and ends with its line.
      const end = mark === '/*' ? search(commentEnd, at) : null;
      at = end?.[0] === '*/' ? end.index + 2 : (search(lineEnd, at)?.index ?? text.length);
    } else if (mark === '"' || mark === "'") {
      const end = text.indexOf(mark, at);
      if (end < 0) continue;
      tokens.push({ kind: 'quoted', text: text.slice(at, end).trim() });
      at = end + 1;
    } else if (mark in MARKS) tokens.push({ kind: MARKS[mark], text: mark });
    else if (mark[0] === '<') tokens.push({ kind: 'unit', text: mark.slice(1, -1).trim() });
    else {
      const whole = search(word, found.index)?.[0] ?? mark;
      at = found.index + whole.length;
      const startsLine = /[\r\n][ \t]*$/.test(text.slice(Math.max(0, found.index - 16), found.index));
      if (startsLine && whole.toUpperCase() === 'END' && !GOES_ON.test(text.slice(at, at + 80))) break;
      tokens.push({ kind: 'word', text: whole.replace(/-\r?\n[ \t]*/g, '') });
    }
  }
  return tokens;
}
