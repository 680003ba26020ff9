// The manual page, in roff, made from the command's definition.
import type { Command } from 'commander';
import { MODES } from './arguments.js';
import { examplesOf } from './examples.js';

function roff(text: string): string {
  return text
    .replace(/[\\'-]/g, (character) => ({ '\\': '\\e', "'": '\\(aq', '-': '\\-' })[character] as string)
    .replace(
      /[^ -~]/g,
      (character) => `\\[u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}]`,
    )
    .replace(/^\./, '\\&.');
}

function entry(term: string, description: string): string[] {
  return ['.TP', `\\fB${roff(term)}\\fR`, roff(description)];
}

/** Each example's explanation goes above it, so that no line is too wide. */
function examples(command: Command): string[] {
  return examplesOf(command).flatMap((line) => {
    const [example, explanation] = line.trim().split(/ {2,}/);
    return ['.PP', ...(explanation ? [roff(`# ${explanation}`), '.br'] : []), `\\fB${roff(example)}\\fR`];
  });
}

function section(command: Command): string[] {
  const help = command.createHelp();
  const options = help.visibleOptions(command).filter(({ long }) => long !== '--help');
  const headingOf = ({ helpGroupHeading = 'Options:' }): string => helpGroupHeading;
  return [
    `.SH ${roff(command.name().toUpperCase())}`,
    `\\fB${roff(help.commandUsage(command))}\\fR`,
    '.PP',
    roff(`${command.description().replace(/^./, (letter) => letter.toUpperCase())}.`),
    ...[...new Set(options.map(headingOf))].flatMap((heading) => [
      `.SS "${roff(heading.slice(0, -1))}"`,
      ...options
        .filter((option) => headingOf(option) === heading)
        .flatMap((option) => entry(option.flags, help.optionDescription(option))),
    ]),
    '.SS Examples',
    ...examples(command),
  ];
}

export function manualPage(program: Command): string {
  return [
    `.TH RICELET 1 "" "ricelet ${program.version()}" "User Commands"`,
    '.ad l',
    '.nh',
    '.SH NAME',
    `ricelet \\- ${roff(program.summary())}`,
    '.SH SYNOPSIS',
    `\\fBricelet\\fR ${roff(program.usage())}`,
    '.SH DESCRIPTION',
    roff(program.description()),
    ...MODES.flatMap(({ short, long, command }) =>
      entry(`-${short}, ${long}`, `the same as the command ${command}`),
    ),
    ...program
      .createHelp()
      .visibleOptions(program)
      .flatMap(({ flags, description }) => entry(flags, description)),
    '.SH EXAMPLES',
    ...examples(program),
    ...program.commands.flatMap(section),
  ].join('\n');
}
