import type { Command } from 'commander';
import { runBatch } from './batch/run.js';
import { addBatchOptions, addIdleOptions, type CommonFlags } from './common-options.js';
import { addExamples } from './examples.js';
import { addReadingOptions, type FormatFlags, readingOptions } from './format-options.js';
import { addInputOptions, type InputOptions, openOptionsBesideStreams } from './input-options.js';
import { findInputs } from './inputs.js';

interface InfoFlags extends CommonFlags, InputOptions, FormatFlags {
  segments?: boolean;
}

const EXAMPLES = `
  ricelet info scene.tif.rlt                        size, rate, tiles and the metadata kept
  ricelet info scene.c122 --segments                every segment's header, offset and size
  ricelet info -r packed --json`;

async function info(paths: string[], flags: InfoFlags): Promise<void> {
  const settings = {
    segments: flags.segments,
    open: openOptionsBesideStreams(flags),
    read: readingOptions(flags),
  };
  const inputs = await findInputs(paths, {
    recursive: flags.recursive,
    raw: settings.open.raw !== undefined,
    wanted: 'any',
  });
  await runBatch(inputs, flags, {
    name: 'describe',
    settingsOf: () => settings,
    costOf: () => ({ nanosecondsPerByte: 0, splits: false }),
  });
}

export function defineInfo(command: Command): void {
  command
    .description('describe compressed files or images')
    .argument('[inputs...]', 'files; - or none for standard input')
    .option('--segments', 'list every segment of a CCSDS 122 stream');
  addReadingOptions(addInputOptions(addIdleOptions(addBatchOptions(command))));
  addExamples(command, EXAMPLES).action(info);
}
