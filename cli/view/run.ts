import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { displayName } from '../../src/jobs/job.js';
import { Source } from '../../src/jobs/source.js';
import { viewable } from '../../src/jobs/viewable.js';
import type { ServedFile } from '../../src/viewer/protocol.js';
import { type FormatFlags, readingOptions } from '../format-options.js';
import { type InputOptions, openOptionsBesideStreams } from '../input-options.js';
import { listInputs } from '../inputs.js';
import { notice, print, reportFailure, writeText } from '../messages.js';
import { ProgressBar } from '../progress-bar.js';
import { plain } from '../terminal.js';
import { serve } from './server.js';

/** Beside the folder of the bundle that is running. */
const PAGE = join(__dirname, '../viewer.html');

function pageFor(file: ServedFile): string {
  // JSON inside a script element ends at the first "</script", wherever that stands.
  const json = JSON.stringify(file).replaceAll('<', '\\u003c');
  return readFileSync(PAGE, 'utf8').replace(
    'type="application/json">null<',
    () => `type="application/json">${json}<`,
  );
}

export async function runView(
  path: string | undefined,
  flags: InputOptions & FormatFlags & { port?: number },
): Promise<void> {
  if (path === undefined) return print(pathToFileURL(PAGE).href);
  const open = openOptionsBesideStreams(flags);
  const [input] = await listInputs([path], { raw: open.raw !== undefined, wanted: 'any' });
  const bar = new ProgressBar();
  const context = {
    notify: (text: string) => notice(path, text),
    progress: (share: number) => bar.update(share, path),
  };
  try {
    const source = new Source(input, context);
    const { bytes, source: facts } = await viewable(source, open, readingOptions(flags), context).finally(
      () => bar.clear(),
    );
    source.beginPass({});
    const name = plain(displayName(basename(input.path)));
    print(await serve(pageFor({ name, source: facts }), bytes, flags.port ?? 0));
    writeText('stderr', `Open that address in a browser to see ${name}. Ctrl-C stops.\n`);
  } catch (error) {
    reportFailure(path, error);
  }
}
