import type { Command } from 'commander';

const examples = new WeakMap<Command, string>();

/** `lines` starts with a line feed. They end the command's help, and go into the manual page. */
export function addExamples(command: Command, lines: string): Command {
  examples.set(command, lines);
  return command.addHelpText('after', `\nExamples:${lines}`);
}

export function examplesOf(command: Command): string[] {
  return examples.get(command)?.split('\n').slice(1) ?? [];
}
