// Charts of what was measured.

import type { RuleResult } from '../experiment.js';
import { PAPER_INEFFICIENCY } from '../finding.js';
import type { Measurements } from '../measurements.js';
import type { Settings } from '../settings.js';
import { type ChartOptions, drawChart, type Point } from './chart.js';
import { htmlFigure, type Markup } from './html.js';

const MOST_TICKS = 12;

/** One curve for each rule but `exhaustive`, against N. */
function selectionChart(
  { selection }: Measurements,
  { rules, depths }: Settings,
  label: string,
  measure: (result: RuleResult) => number,
  options: Pick<ChartOptions, 'title' | 'level' | 'standalone'>,
): string {
  const series = rules.slice(1).map(({ id, label }) => ({
    label,
    points: selection.map((row): Point => [row.depth, measure(row.rules[id])]),
  }));
  const highest = Math.max(
    options.level?.y ?? 0,
    ...series.flatMap(({ points }) => points.map(([, y]) => y)),
  );
  const domain = [depths[0] - 0.4, depths[depths.length - 1] + 0.4];
  const ticks = depths.length > MOST_TICKS || domain[1] - domain[0] > MOST_TICKS ? 8 : depths;
  return drawChart({
    x: { label: 'Dynamic range N (bits)', domain, ticks, tickFormat: 'd' },
    y: { label, domain: [0, highest || 0.001] },
    series,
    draw: 'joined markers',
    ...options,
  });
}

/** The paper's figure 8. With a `heading`, an SVG file of its own. */
export function inefficiencyChart(measured: Measurements, settings: Settings, heading?: string): string {
  return selectionChart(
    measured,
    settings,
    'Relative inefficiency (%)',
    (r) => 100 * r.relativeInefficiency,
    {
      title: heading ?? 'Relative inefficiency of each rule',
      standalone: heading !== undefined,
      level: { y: 100 * PAPER_INEFFICIENCY, label: "Kiely's results all lie below this line" },
    },
  );
}

export function selectionFigures(measured: Measurements, settings: Settings): Markup[] {
  return [
    htmlFigure(
      selectionChart(measured, settings, 'Added rate (bits/value)', (result) => result.addedRate, {
        title: 'Added rate of each rule',
      }),
      'Figure 7.',
      'Bits that each rule adds to a value, over trying every code on every block.',
    ),
    htmlFigure(
      inefficiencyChart(measured, settings),
      'Figure 8.',
      'The same cost as a share of the exhaustive rate.',
    ),
  ];
}

export function subbandFigure({ rlt }: Measurements): Markup {
  const points = (measure: 'rate' | 'entropy'): Point[] =>
    rlt.subbands.map((subband, index) => [index, subband[measure]]);
  const positions = rlt.subbands.map((_, index) => index);
  const svg = drawChart({
    title: 'Bits in each subband beside its entropy',
    x: {
      label: 'Subband, coarsest first',
      domain: [-0.5, positions.length - 0.5],
      ticks: positions,
      tickFormat: (index: number) => rlt.subbands[index].name,
    },
    y: { label: 'Bits/coefficient' },
    series: [
      { label: 'entropy', points: points('entropy'), style: 1 },
      { label: '.rlt, simple rule', points: points('rate'), style: 0 },
    ],
    draw: 'markers',
  });
  return htmlFigure(
    svg,
    'Subbands.',
    'Bits spent beside the zero-order entropy. A coder that adapts block by block can beat it.',
  );
}
