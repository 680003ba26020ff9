import { RiceletError } from '../../src/core/errors.js';
import type { OpenOptions } from '../../src/files/open.js';
import type { resolveOptions } from '../../src/formats/options.js';
import { compressFile } from '../../src/jobs/compress-file.js';
import { type Report, skipped, type Task, type TaskContext } from '../batch/task.js';
import { formatCount } from '../terminal.js';
import { type Output, writeOutputs } from './output.js';
import {
  closing,
  compressedFormatOf,
  describeImages,
  describeRate,
  imageFacts,
  measure,
  openImageInput,
  sizeFacts,
  skippingStrangers,
  withSource,
} from './sources.js';

export interface CompressSettings {
  output: string;
  force?: boolean;
  open: OpenOptions;
  options: ReturnType<typeof resolveOptions>;
}

function compressInto(
  sink: Output,
  { input, settings }: Task<CompressSettings>,
  context: TaskContext,
): Promise<Report> {
  const { output, open, options } = settings;
  return withSource(input, async (source) => {
    const inputBytes = measure(source);
    if (!open.raw && (await compressedFormatOf(input, source, false)) === 'rlt' && source.size !== 0) {
      throw new RiceletError(
        'UNKNOWN_FORMAT',
        'This is an .rlt file already. Decompress it first to compress it another way.',
      );
    }
    return closing(openImageInput(input, source, { ...open, notify: context.notify }), async (file) => {
      const compression = compressFile(file, options, { ...context, maxSamples: open.maxSamples });
      for await (const piece of compression.pieces) await sink.write(sink.size, piece);
      const { images, lossy } = compression;
      if (lossy)
        context.notify('The output is LOSSY: a limit or the float wavelet leaves out part of the image.');
      const rate = sizeFacts(images, sink.size);
      const select = options.select ?? 'exhaustive';
      return {
        lines: [
          `${describeImages(images)} -> ${output}, ${formatCount(sink.size)} bytes, ${describeRate(rate)}${lossy ? ', LOSSY' : ''}`,
        ],
        facts: {
          output,
          format: options.format,
          select,
          lossy,
          ...imageFacts(images),
          inputBytes: inputBytes(),
          outputBytes: sink.size,
          ...rate,
        },
        bytes: { read: inputBytes(), written: sink.size },
      };
    });
  });
}

export function run(task: Task<CompressSettings>, context: TaskContext): Promise<Report> {
  const { output, force } = task.settings;
  return skippingStrangers(task.input, async () => {
    const report = await writeOutputs([output], task.input, force, context, ([sink]) =>
      compressInto(sink, task, context),
    );
    return report ?? skipped(`${output} exists`, { output });
  });
}
