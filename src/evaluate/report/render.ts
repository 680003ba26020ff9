// The plotting library is slow to load, so it waits until something is drawn.
import type { Evaluation } from '../evaluation.js';
import type { Failure } from './contents.js';

/** One self-contained HTML page. It shows pictures if the evaluation was made with `pictures`. */
export async function renderReport(
  evaluation: Evaluation,
  failures: readonly Failure[] = [],
): Promise<string> {
  return (await import('./page.js')).page(evaluation, failures);
}

/** The paper's figure 8 for the pooled images, as an SVG file. */
export async function renderChart(evaluation: Evaluation): Promise<string> {
  return (await import('./page.js')).standaloneChart(evaluation);
}
