import { Parser } from 'htmlparser2';
import { corrupt } from '../format.js';

export interface Element {
  /** Without its namespace's prefix. */
  name: string;
  text: string;
  children: Element[];
}

const MAX_DEPTH = 64;
/** The few parts of a label that bear on where samples lie. The rest can run to megabytes. */
const WANTED = /^(File_Area|Display_Direction$)/;

/** The wanted elements, whole. Entities that a document defines are never expanded, nor anything fetched. */
export function parseLabel(xml: string): Element[] {
  const found: Element[] = [];
  const open: (Element | undefined)[] = [];
  const handlers = {
    onopentagname(tag: string): void {
      if (open.length >= MAX_DEPTH) throw corrupt('PDS4', `its label nests over ${MAX_DEPTH} elements deep`);
      const element = { name: tag.slice(tag.indexOf(':') + 1), text: '', children: [] };
      const siblings = open.at(-1)?.children ?? (WANTED.test(element.name) ? found : undefined);
      siblings?.push(element);
      open.push(siblings && element);
    },
    ontext(text: string): void {
      const element = open.at(-1);
      if (element) element.text += text;
    },
    onclosetag(): void {
      open.pop();
    },
  };
  new Parser(handlers, { xmlMode: true }).end(xml);
  return found;
}

/** The text of the first element along a path of names. */
export function textAt(element: Element | undefined, ...path: string[]): string | undefined {
  for (const step of path) element = element?.children.find(({ name }) => name === step);
  return element?.text.trim();
}
