import type { ImageShape } from '../../src/core/image.js';
import type { ByteSource } from '../../src/core/io/byte-source.js';
import { PipeSource } from '../../src/core/io/pipe-source.js';
import { type Comparison, compareFiles } from '../../src/jobs/compare.js';
import { compressFile } from '../../src/jobs/compress-file.js';
import { openCompressed } from '../../src/jobs/open-compressed.js';
import { scenesOf } from '../../src/jobs/scene.js';
import { SELECTION_RULES, type SelectionRule } from '../../src/stages/selection.js';
import type { Report, Task, TaskContext } from '../batch/task.js';
import type { Failure } from '../messages.js';
import { alignColumns, formatCount } from '../terminal.js';
import { closing, describeImages, describeRate, imageFacts, openImageInput, sizeFacts } from './sources.js';
import type { VerifySettings } from './verify.js';
import { describeDifference } from './verify-against.js';

async function roundTrip(
  select: SelectionRule,
  source: ByteSource,
  { input, settings }: Task<VerifySettings>,
  context: TaskContext,
): Promise<Comparison & { bytes: number }> {
  const { open, format } = settings;
  const openInput = (): ReturnType<typeof openImageInput> =>
    openImageInput(input, source, { ...open, notify: context.notify });
  const options = format === 'rlt' ? { format, select } : { format, select: select as 'simple' };
  let bytes = 0;
  return closing(openInput(), (file) => {
    async function* pieces(): AsyncGenerator<Uint8Array> {
      for await (const piece of compressFile(file, options, {
        progress: context.progress,
        notify: () => {},
        maxSamples: open.maxSamples,
      }).pieces) {
        bytes += piece.length;
        yield piece.slice();
      }
    }
    return closing(
      openCompressed(new PipeSource(pieces()), { progress: context.progress, maxSamples: open.maxSamples }),
      (restored) =>
        closing(openInput(), async (original) => ({
          ...(await compareFiles(restored, scenesOf(original, open), context.progress)),
          bytes,
        })),
    );
  });
}

export async function roundTrips(
  source: ByteSource,
  task: Task<VerifySettings>,
  context: TaskContext,
): Promise<Report> {
  const { format } = task.settings;
  await source.makeSeekable();
  const selects = SELECTION_RULES.filter((select) => format === 'rlt' || select !== 'geometric');
  const rules = [];
  let images: ImageShape[] = [];
  let failure: Failure | undefined;
  for (const [index, select] of selects.entries()) {
    const result = await roundTrip(select, source, task, {
      ...context,
      progress: (share) => context.progress((index + share) / selects.length),
    });
    const exact = result.differingSamples === 0 && (result.sameMetadata || format !== 'rlt');
    if (!exact)
      failure ??= {
        code: 'MISMATCH',
        message: `The round trip under ${select} failed. ${describeDifference(result)} Keep the original, and please report this.`,
      };
    images = result.images;
    rules.push({ select, exact, bytes: result.bytes, ...sizeFacts(images, result.bytes) });
  }
  const table = alignColumns(
    rules.map((rule) => [
      `  ${rule.select}`,
      rule.exact ? 'exact' : 'DIFFERS',
      `${formatCount(rule.bytes)} bytes`,
      describeRate(rule),
    ]),
    2,
  );
  const lines = [
    `${failure ? 'FAILED' : 'OK'}, ${describeImages(images)}, round trips through ${format}:`,
    ...table,
  ];
  return { lines, facts: { check: 'round-trip', format, ...imageFacts(images), rules }, failure };
}
