// Decodes the strips of one image on several threads.
import type { ImageShape } from '../../core/image.js';
import { readFromSource } from '../../core/io/reading.js';
import { Strips } from '../../core/strips.js';
import type { LostRectangle, Window } from '../../core/window.js';
import type { ImageWriter, PortableRows } from '../../files/contract.js';
import { rowWriter } from '../../files/placement/rows.js';
import type { CodedImage, StripCoder } from '../../formats/format.js';
import { type FormatName, formatNamed } from '../../formats/table.js';
import { type BlockSums, Digester } from '../digest.js';
import type { Output } from '../output.js';
import type { CodedScene, CompressedFile } from '../scene.js';
import {
  newRun,
  type Run,
  runTogether,
  type SharedFile,
  sharedMemoryFor,
  sharedSink,
  sharedSource,
  stripRoom,
  stripsInSharedRun,
  takeStrip,
} from './crew.js';

interface DecodeTask extends Run {
  format: FormatName;
  plan: unknown;
  /** Of the full-size image. */
  shape: ImageShape;
  stripRows: number;
  window: Window;
  from: { file: SharedFile; size: number };
  /** The samples go to a file, or else to `memory`. */
  to?: { rows: PortableRows; file: SharedFile; digests: boolean };
  memory?: SharedArrayBuffer;
}

interface DecodeResult {
  lost: LostRectangle[];
  /** The furthest byte written. */
  size: number;
  sums: BlockSums | undefined;
}

export async function decodeShare(
  task: DecodeTask,
  betweenStrips?: () => Promise<void>,
): Promise<DecodeResult> {
  const { plan, window, from, to } = task;
  const coder = formatNamed(task.format).strips as StripCoder;
  // The limits were checked where the file was opened.
  const strips = new Strips(task.shape, window, task.stripRows, { maxSamples: Number.MAX_SAFE_INTEGER });
  const source = sharedSource(from.file, from.size, task);
  const digester = to?.digests ? new Digester() : undefined;
  const sink = to && sharedSink(to.file, digester);
  const writeRows = to && sink && rowWriter(to.rows, sink);
  const room = stripRoom(strips.shape, strips.mostSamples, task.memory);
  const lost: LostRectangle[] = [];
  for (let index = takeStrip(task); index !== undefined; index = takeStrip(task)) {
    const strip = strips.window(index);
    const samples = room(index - task.first, strip.height);
    lost.push(...(await readFromSource(source, coder.decode(plan, strip, samples))));
    await writeRows?.(strip.y - window.y, strip.height, samples);
    await betweenStrips?.();
  }
  return { lost, size: sink?.size ?? 0, sums: digester?.sums };
}

/** Returns what is lost. */
export async function decodeOnThreads(job: {
  file: CompressedFile;
  scene: CodedScene;
  window: Window;
  strips: Strips;
  image: ImageWriter;
  output: Output;
  threads: number;
}): Promise<LostRectangle[]> {
  const { window, strips, image, output, threads } = job;
  const { source, format } = job.file;
  const { shape, stripRows, share } = job.scene.coded as Required<CodedImage>;
  const plan = await readFromSource(source, share(window));
  const from = {
    file: { descriptor: source.descriptor as number, name: source.input.path },
    size: source.length,
  };
  const rows = output.file && image.handOver?.();
  const to = rows && output.file && { rows, file: output.file, digests: output.digester !== undefined };
  const runLength = to ? strips.count : stripsInSharedRun(strips, threads);
  const memory = to ? undefined : sharedMemoryFor(strips, runLength);
  const lost: LostRectangle[] = [];
  for (let first = 0; first < strips.count; first += runLength) {
    const run = newRun(first, Math.min(strips.count, first + runLength));
    const task = { ...run, format: format.name, plan, shape, stripRows, window, from, to, memory };
    for (const result of await runTogether('decode', task, threads, source, decodeShare)) {
      lost.push(...result.lost);
      output.size = Math.max(output.size, result.size);
      if (result.sums) output.digester?.merge(result.sums);
    }
    for (let index = first; memory && index < run.end; index++) {
      const { height } = strips.window(index);
      await image.writeRows(
        height,
        stripRoom(strips.shape, strips.mostSamples, memory)(index - first, height),
      );
    }
  }
  return lost.sort((a, b) => a.y - b.y);
}
