import type { Command } from 'commander';
import type { Ccsds122Parameters } from '../src/formats/ccsds122/options.js';
import { runBatch } from './batch/run.js';
import { addAssumedParameters, readOptions } from './ccsds122-options.js';
import { type CommonFlags, findInputs } from './common-options.js';
import { addInputOptions, type InputOptions, openOptionsBesideStreams } from './input-options.js';
import type { InfoSettings } from './tasks/info.js';

interface InfoFlags extends CommonFlags, InputOptions, Ccsds122Parameters {
  segments?: boolean;
}

const EXAMPLES = `
Examples:
  ricelet info scene.tif.rlt                        size, rate, tiles and the metadata kept
  ricelet info scene.c122 --segments                every segment's header, offset and size
  ricelet info -r packed --json`;

async function info(paths: string[], flags: InfoFlags): Promise<void> {
  const settings: InfoSettings = {
    segments: flags.segments,
    open: openOptionsBesideStreams(flags),
    read: readOptions(flags),
  };
  const inputs = await findInputs(paths, {
    recursive: flags.recursive,
    raw: settings.open.raw !== undefined,
    wanted: 'any',
  });
  await runBatch(
    inputs.map((input) => ({ command: 'info', input, settings })),
    { ...flags, threads: 1 },
    { nanosecondsPerByte: () => 0, splits: () => false },
  );
}

export function defineInfo(command: Command): void {
  command
    .description('describe compressed files or images')
    .argument('<inputs...>', 'files, or - for standard input')
    .option('--segments', 'list every segment of a CCSDS 122 stream')
    .option('-r, --recursive', 'walk folders')
    .option('--json', 'print a line of JSON for each input');
  addAssumedParameters(addInputOptions(command)).addHelpText('after', EXAMPLES).action(info);
}
