// Text for people. Users' text, such as file names, must pass through `plain` on its way out.
import { fstatSync } from 'node:fs';

export const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 } as const;

/** It looks before it touches the stream, since making one costs milliseconds. */
export function isTerminal(name: keyof typeof DESCRIPTORS): boolean {
  return fstatSync(DESCRIPTORS[name]).isCharacterDevice() && process[name].isTTY === true;
}

/**
 * Spells out control and direction characters, so that a name cannot drive the terminal, and the bytes of
 * a name that are not UTF-8.
 */
export function plain(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069\udc80-\udcff]/gu, (character) => {
    const digits = character.charCodeAt(0).toString(16).padStart(4, '0');
    return digits.startsWith('dc') ? `\\x${digits.slice(2)}` : `\\u${digits}`;
  });
}

/** One line of JSON that is as safe to print as `plain` text. */
export function jsonLine(value: unknown): string {
  return `${plain(JSON.stringify(value))}\n`;
}

const WIDE_CHARACTERS =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\u{20000}-\u{3ffff}\p{Emoji_Presentation}]/gu;

export function columnsTaken(text: string): number {
  return [...text.replace(/\p{Mn}/gu, '').replace(WIDE_CHARACTERS, '..')].length;
}
