// The command line as it was typed, and gzip's way of writing it.
import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { pathOfBytes, statOf } from '../src/core/io/paths.js';
import { UsageError } from './messages.js';

/** Node has replaced the bytes that are not UTF-8. On Linux they can still be read. */
export function exactArguments(): string[] {
  const given = process.argv.slice(2);
  if (!given.some((word) => word.includes('\ufffd'))) return given;
  try {
    const words = readFileSync('/proc/self/cmdline', 'latin1').split('\0').slice(0, -1);
    return words.slice(-given.length).map((word) => pathOfBytes(Buffer.from(word, 'latin1')));
  } catch {
    return given;
  }
}

export const MODES = [
  { short: 'd', long: '--decompress', command: 'decompress' },
  { short: 't', long: '--test', command: 'verify' },
  { short: 'l', long: '--list', command: 'info' },
] as const;

/** Calls `rewrite` on each word that is neither an option's value nor after `--`. */
function rewriteWords(words: string[], program: Command, rewrite: (word: string) => string[]): string[] {
  const valued = program.commands.flatMap(({ options }) => options.filter(({ required }) => required));
  const takesValue = (flag: string): boolean =>
    valued.some(({ short, long }) => flag === short || flag === long);
  const result: string[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    if (word === '--') return [...result, ...words.slice(index)];
    // A run such as -dco is taken apart, up to a letter that has the rest, or the next word, as its value.
    const letters = /^-[a-zA-Z\d]/.test(word) ? [...word.slice(1)] : [];
    const end = letters.findIndex((letter) => takesValue(`-${letter}`));
    const isRun = letters.slice(0, end < 0 ? undefined : end).every((letter) => /[a-zA-Z\d]/.test(letter));
    const parts = letters.slice(0, end < 0 ? undefined : end).map((letter) => `-${letter}`);
    if (end >= 0) parts.push(`-${letters.slice(end).join('')}`);
    const split = letters.length > 0 && isRun && !/^-\d\d/.test(word) ? parts : [word];
    result.push(...split.flatMap(rewrite));
    if (takesValue(split[split.length - 1]) && index + 1 < words.length) result.push(words[++index]);
  }
  return result;
}

/** Commander takes what looks like a negative number for a file's name. */
function refuseNumbers(words: string[], command: Command, program: Command): string[] {
  return rewriteWords(words, program, (word) => {
    if (!/^-[\d.]/.test(word) || command.options.some(({ short }) => short === word)) return [word];
    throw new UsageError(`unknown option '${word}'. For a file of that name, write ./${word}.`);
  });
}

/** Gives a line that starts with its command: `-dc x.rlt` becomes `decompress -c x.rlt`. */
export function withCommand(words: string[], program: Command): string[] {
  const named = (name: string | undefined): Command | undefined =>
    program.commands.find((command) => command.name() === name);
  const [first] = words;
  const explicit = named(first);
  if (explicit) return refuseNumbers(words, explicit, program);
  // A word that is no file is more likely a misspelt command, and commander then suggests the right one.
  const isForProgram =
    ['help', '-h', '--help', '-V', '--version'].includes(first) ||
    (/^[a-z]+$/.test(first ?? '') && !statOf(first));
  if (isForProgram) return words;
  const modes = new Set<string>();
  const rest = rewriteWords(words, program, (word) => {
    const mode = MODES.find(({ short, long }) => word === `-${short}` || word === long);
    if (mode) modes.add(mode.command);
    return mode ? [] : [word];
  });
  // As with gzip, -t and -l win over -d, and a level is passed over: `tar -I 'ricelet -9'` adds -d to it.
  if (modes.size > 1) modes.delete('decompress');
  if (modes.size > 1) throw new UsageError('-t and -l cannot be used together. Choose one.');
  const [name = 'compress'] = modes;
  const kept =
    modes.size === 0
      ? rest
      : rewriteWords(rest, program, (word) => (/^(-[1-9]|--best|--fast)$/.test(word) ? [] : [word]));
  return refuseNumbers([name, ...kept], named(name) as Command, program);
}
