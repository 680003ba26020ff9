import type { ReadOptions } from '../../src/api/decompress.js';
import type { ImageShape } from '../../src/core/image.js';
import type { ByteSource } from '../../src/core/io/byte-source.js';
import { windowOf } from '../../src/core/window.js';
import type { OpenOptions } from '../../src/files/open.js';
import type { Format } from '../../src/formats/options.js';
import { openCompressed } from '../../src/jobs/open-compressed.js';
import { selectScenes } from '../../src/jobs/scene.js';
import type { Report, Task, TaskContext } from '../batch/task.js';
import {
  closing,
  describeImages,
  imageFacts,
  isCompressed,
  skippingStrangers,
  withSource,
} from './sources.js';
import { compareWithOriginal, openScenes } from './verify-against.js';
import { roundTrips } from './verify-round-trip.js';

export interface VerifySettings {
  against?: string;
  /** For the round trip of an image. */
  format: Format;
  open: OpenOptions;
  read: ReadOptions;
}

async function checkIntegrity(
  source: ByteSource,
  { read }: VerifySettings,
  context: TaskContext,
): Promise<Report> {
  return closing(openCompressed(source, { ...read, ...context }), async (file) => {
    const images: ImageShape[] = [];
    for await (const scene of selectScenes(file)) {
      images.push(scene.shape);
      let done = 0;
      for await (const { rows } of scene.strips(windowOf(scene.shape))) {
        done += rows;
        await context.progress(done / scene.shape.height);
      }
    }
    await file.finish();
    const { format, lossy } = file;
    const finding =
      format === 'rlt'
        ? 'every checksum holds'
        : `${lossy ? 'LOSSY, ' : ''}it decodes to its end (CCSDS 122 has no checksum: --against proves the samples)`;
    return {
      lines: [`OK, ${describeImages(images)}, ${finding}`],
      facts: { check: 'integrity', format, lossy, ...imageFacts(images) },
    };
  });
}

export function run(task: Task<VerifySettings>, context: TaskContext): Promise<Report> {
  const { input, settings } = task;
  return skippingStrangers(input, () =>
    withSource(input, async (source) => {
      if (settings.against !== undefined) {
        return closing(openScenes(input, source, settings, context), (file) =>
          compareWithOriginal(file, settings, context),
        );
      }
      const compressed = await isCompressed(input, source, settings.open.raw !== undefined);
      return compressed ? checkIntegrity(source, settings, context) : roundTrips(source, task, context);
    }),
  );
}
