// What each job's report says to people.
import { describeShape, type ImageShape } from '../src/core/image.js';
import { alignColumns, grouped, listed } from '../src/core/wording.js';
import { formatNamed } from '../src/formats/table.js';
import type { CompressFacts } from '../src/jobs/compress.js';
import type { DecompressFacts } from '../src/jobs/decompress.js';
import type { RateFacts, TransferFacts } from '../src/jobs/facts.js';
import { displayName, type Report } from '../src/jobs/job.js';
import type { PreviewFacts } from '../src/jobs/preview.js';
import type { JobName } from '../src/jobs/table.js';
import type { VerifyFacts } from '../src/jobs/verify.js';

export interface Transfer {
  read: number;
  written: number;
}

/** With a separate header counted on the side of the image. */
export function transferOf(name: JobName, facts: Partial<TransferFacts>): Transfer | undefined {
  const { inputBytes, outputBytes, headerBytes = 0 } = facts;
  if (inputBytes === undefined || outputBytes === undefined) return undefined;
  return name === 'compress'
    ? { read: inputBytes + headerBytes, written: outputBytes }
    : { read: inputBytes, written: outputBytes + headerBytes };
}

export function describeTransfer({ read, written }: Transfer): string {
  return `${grouped(read)} → ${grouped(written)} bytes`;
}

function describeImages(images: ImageShape[]): string {
  return images.length === 1 ? describeShape(images[0]) : `${images.length} images`;
}

function describeRate({ bitsPerSample }: RateFacts): string {
  return `${bitsPerSample.toFixed(3)} bits/sample`;
}

function joined(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(', ');
}

function compressed(facts: CompressFacts): string[] {
  const { images, output, lossy, exact, differences, removed } = facts;
  const transfer = transferOf('compress', facts) as Transfer;
  const share = `${((100 * transfer.written) / transfer.read).toFixed(1)}%`;
  return [
    joined(
      `${describeImages(images)} -> ${output}`,
      `${describeTransfer(transfer)} (${share})`,
      describeRate(facts),
      lossy ? 'LOSSY' : exact ? 'exact' : `not exact (${listed(differences)} will differ)`,
      removed && 'input removed',
    ),
  ];
}

function decompressed(facts: DecompressFacts): string[] {
  const { images, output, header, lossy, exact, removed } = facts;
  return [
    joined(
      `${describeImages(images)} -> ${output}${header ? ` and ${header}` : ''}`,
      describeTransfer(transferOf('decompress', facts) as Transfer),
      lossy && 'LOSSY',
      exact && 'exact',
      removed && 'input removed',
    ),
  ];
}

function verified(facts: VerifyFacts, failed: boolean): string[] {
  const images = describeImages(facts.images);
  if (facts.check === 'integrity') {
    const { noun, isContainer } = formatNamed(facts.format);
    const finding = isContainer
      ? joined('every checksum holds', facts.exact && "and the restored bytes have the source's digest")
      : `it decodes to its end (${noun} has no checksum: --against proves the samples)`;
    return [joined('OK', images, facts.lossy && 'LOSSY', finding)];
  }
  if (facts.check === 'against') {
    const { against, identical, exact, psnr, maxError, errorBound, differingSamples } = facts;
    if (failed) return [];
    if (identical)
      return [`OK, ${images}, every ${exact ? 'byte' : 'sample'} equals ${displayName(against)}`];
    const bound = errorBound === undefined ? '' : ` (within the stream's bound of ${errorBound})`;
    return [
      `LOSSY, ${images}, PSNR ${psnr.toFixed(2)} dB, largest error ${maxError}${bound} against ${displayName(against)}`,
      `  ${grouped(differingSamples)} of its samples differ.`,
    ];
  }
  const rows = facts.rules.map((rule) => [
    `  ${rule.select ?? facts.format}`,
    rule.exact
      ? 'exact'
      : rule.psnr === undefined
        ? 'DIFFERS'
        : `PSNR ${rule.psnr.toFixed(2)} dB, largest error ${rule.maxError}`,
    `${grouped(rule.bytes)} bytes`,
    describeRate(rule),
  ]);
  const extent = facts.differences.length === 0 ? 'byte for byte' : `except for ${listed(facts.differences)}`;
  const verdict = facts.rules.some(({ maxError }) => maxError) ? 'LOSSY' : 'OK';
  return [
    `${failed ? 'FAILED' : verdict}, ${images}, round trips through ${facts.format}, ${extent}:`,
    ...alignColumns(rows, 2),
  ];
}

function previewed({ width, height, bands, reduce, output }: PreviewFacts): string[] {
  return [
    `${width}×${height} ${bands.length === 3 ? 'colour' : 'grey'} preview${reduce > 1 ? ` at 1/${reduce}` : ''} -> ${output}`,
  ];
}

const LINES: Record<JobName, (facts: never, failed: boolean) => string[]> = {
  compress: compressed,
  decompress: decompressed,
  verify: verified,
  describe: () => [],
  preview: previewed,
};

export function linesOf(name: JobName, { facts, failure, lines = [] }: Report): string[] {
  if ('skipped' in facts) return [`skipped: ${facts.skipped}`];
  if (Object.keys(facts).length === 0) return lines;
  return [...LINES[name](facts as never, failure !== undefined), ...lines];
}
