import { RiceletError } from '../../src/core/errors.js';
import { formatCsv } from '../../src/evaluate/csv.js';
import { type Evaluation, summarize } from '../../src/evaluate/evaluation.js';
import { evaluateFile } from '../../src/evaluate/inputs.js';
import type { ImageEvaluation } from '../../src/evaluate/measurements.js';
import { type Failure, MOST_CARDS } from '../../src/evaluate/report/contents.js';
import { renderChart, renderReport } from '../../src/evaluate/report/render.js';
import { type CsvTable, resolveSettings, type Settings } from '../../src/evaluate/settings.js';
import type { OpenOptions } from '../../src/files/open.js';
import { displayName, errorOf, failureOf } from '../../src/jobs/job.js';
import { stemOf } from '../../src/jobs/settings.js';
import type { Fraction } from '../../src/stages/selection.js';
import { type InputOptions, openOptions } from '../input-options.js';
import { type ListedInput, listInputs } from '../inputs.js';
import { notice, print, reportFailure } from '../messages.js';
import { ProgressBar } from '../progress-bar.js';
import { jsonLine, plain } from '../terminal.js';
import { checkDocuments, writeDocument } from './documents.js';
import { formatText } from './text.js';

export interface EvaluateFlags extends InputOptions {
  f?: Fraction[];
  blockSize?: number;
  depths?: number[];
  codes?: boolean;
  perImage?: boolean;
  json?: boolean;
  csv?: boolean;
  csvTables?: CsvTable[];
  report?: string;
  chart?: string;
  force?: boolean;
}

/** Short names, but whole paths where two inputs would share one. */
function namesOf(inputs: readonly ListedInput[]): string[] {
  const uses = new Map<string, number>();
  for (const { relative } of inputs) uses.set(relative, (uses.get(relative) ?? 0) + 1);
  return inputs.map(({ path, relative }) => displayName(uses.get(relative) === 1 ? relative : path));
}

/** A compressed file that lies beside its source would count that image twice. */
function withoutCopies(inputs: ListedInput[]): ListedInput[] {
  const paths = new Set(inputs.map(({ path }) => path));
  return inputs.filter(({ path, found }) => !(found && paths.has(stemOf(path))));
}

async function evaluateAll(
  inputs: readonly ListedInput[],
  settings: Settings,
  options: OpenOptions & Pick<EvaluateFlags, 'codes' | 'report'>,
): Promise<{ images: ImageEvaluation[]; failures: Failure[] }> {
  const images: ImageEvaluation[] = [];
  const failures: Failure[] = [];
  const progress = new ProgressBar();
  for (const [index, name] of namesOf(inputs).entries()) {
    const { path, found, failure: walkFailure } = inputs[index];
    const advance = (done: number): void => progress.update((index + done) / inputs.length, name);
    const notify = (text: string): void => {
      progress.clear();
      notice(path, text);
    };
    advance(0);
    try {
      const pictures = options.report !== undefined && images.length < MOST_CARDS;
      if (walkFailure) throw errorOf(walkFailure);
      const results = await evaluateFile(
        inputs[index],
        name,
        settings,
        { ...options, pictures, notify },
        advance,
      );
      for (const result of results) images.push(result);
    } catch (error) {
      const failure = failureOf(error);
      if (found && failure.code === 'UNKNOWN_FORMAT') {
        notify('Skipped, since it is in no image format that ricelet knows.');
      } else {
        progress.clear();
        reportFailure(path, error);
        failures.push({ name, ...failure });
      }
    }
  }
  progress.clear();
  return { images, failures };
}

/** JSON escapes control characters in its own way; the other forms spell them out. */
function withPlainNames(evaluation: Evaluation): Evaluation {
  return {
    ...evaluation,
    finding: plain(evaluation.finding),
    images: evaluation.images.map((image) => ({ ...image, name: plain(image.name) })),
  };
}

export async function runEvaluate(paths: string[], flags: EvaluateFlags): Promise<void> {
  const { report, chart, csvTables, force = false } = flags;
  const settings = resolveSettings({ depths: flags.depths, blockSize: flags.blockSize, fractions: flags.f });
  const options = { ...openOptions(flags), codes: flags.codes || csvTables?.includes('codes'), report };
  const inputs = checkDocuments(
    [report, chart].filter((path) => path !== undefined),
    withoutCopies(
      await listInputs(paths, { recursive: true, raw: options.raw !== undefined, wanted: 'any' }),
    ),
    force,
  );

  const { images, failures } = await evaluateAll(inputs, settings, options);
  if (images.length === 0) {
    if (flags.json) print(jsonLine({ settings, images, pooled: null, finding: null, failures }));
    if (failures.length > 0) return;
    throw new RiceletError('NO_IMAGE', 'No image was found. Name image files, or a folder that holds some.');
  }
  const exact = summarize(images, settings);
  const evaluation = withPlainNames(exact);

  // Documents come first, so that they are written even if the reader of the table goes away.
  const write = (path: string, text: string): Promise<void> =>
    writeDocument(path, text, force).catch((error) => reportFailure(undefined, error));
  const plainFailures = failures.map(({ name, message }) => ({ name: plain(name), message: plain(message) }));
  if (report !== undefined) await write(report, await renderReport(evaluation, plainFailures));
  if (chart !== undefined) await write(chart, await renderChart(evaluation));

  if (flags.json) {
    print(
      jsonLine({ ...exact, images: images.map((image) => ({ ...image, pictures: undefined })), failures }),
    );
  } else if (flags.csv || csvTables) {
    print(formatCsv(evaluation, csvTables));
  } else {
    print(formatText(evaluation, flags.perImage ?? false));
  }
}
