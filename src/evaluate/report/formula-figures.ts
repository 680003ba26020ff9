// Figures 1 to 6 of Kiely's paper, which depend on no image.
import {
  addedRateBound,
  geometricParameterForMean,
  geometricRedundancy,
  inefficiencyBound,
  OPTIMAL_FRACTION,
  optimalParameterBounds,
  simpleParameterForMean,
} from '../analysis.js';
import { type ChartOptions, drawChart, type Point, type Series } from './chart.js';
import { htmlFigure, type Markup } from './html.js';

const LOWEST_MEAN = 1 / 2;
const HIGHEST_MEAN = 128;
const STEPS_AN_OCTAVE = 40;
const ASIDE = 1e-7;

/** Even steps, and both sides of every mean at which some k changes, so that jumps and peaks are exact. */
function sampledMeans(): number[] {
  const means = [LOWEST_MEAN];
  const choices = (mean: number): string =>
    JSON.stringify([
      optimalParameterBounds(mean),
      geometricParameterForMean(mean),
      [0, 1 / 3, OPTIMAL_FRACTION].map((f) => simpleParameterForMean(mean, f)),
    ]);
  const descend = (low: number, high: number): void => {
    if (choices(low) === choices(high)) return;
    if (high - low < ASIDE) return void means.push(low, high);
    descend(low, (low + high) / 2);
    descend((low + high) / 2, high);
  };
  for (let step = 1; step <= STEPS_AN_OCTAVE * Math.log2(HIGHEST_MEAN / LOWEST_MEAN); step++) {
    const next = Math.min(LOWEST_MEAN * 2 ** (step / STEPS_AN_OCTAVE), HIGHEST_MEAN - 1 / 2 - ASIDE);
    descend(means[means.length - 1], next);
    means.push(next);
  }
  return means;
}

export function formulaFigures(): Markup[] {
  const means = sampledMeans();
  const curve = (label: string, of: (mean: number) => number, from = 0): Series => ({
    label,
    points: means.filter((mean) => mean >= from).map((mean): Point => [mean, of(mean)]),
  });
  const figure = (
    number: number,
    title: string,
    remark: string,
    chart: Pick<ChartOptions, 'y' | 'series' | 'level'>,
  ): Markup => {
    const x = {
      type: 'log',
      base: 2,
      label: 'Source mean μ',
      tickFormat: String,
      ticks: 8,
      nice: true,
    } as const;
    return htmlFigure(
      drawChart({ title, x, draw: 'curves', ...chart }),
      `Figure ${number}.`,
      `${title}. ${remark}`,
    );
  };

  const best = curve('best k', (mean) => 100 * geometricRedundancy(mean), 1);
  const redundancy = (...series: Series[]): Pick<ChartOptions, 'y' | 'series' | 'level'> => ({
    y: { label: 'Relative redundancy (%)', domain: [0, 5] },
    series,
  });
  const simple = (label: string, f: number): Series =>
    curve(label, (mean) => 100 * geometricRedundancy(mean, simpleParameterForMean(mean, f)), 1);
  const bothFractions = (bound: (mean: number, f: number) => number, scale: number): Series[] => [
    curve('f = f*', (mean) => scale * bound(mean, OPTIMAL_FRACTION)),
    curve('f = 0', (mean) => scale * bound(mean, 0)),
  ];

  return [
    figure(1, 'Bounds on the best k', 'The mean alone leaves at most three candidates (equation 2).', {
      y: { label: 'Code parameter k', tickFormat: 'd' },
      series: [
        curve('upper bound', (mean) => optimalParameterBounds(mean).upper),
        curve('lower bound', (mean) => optimalParameterBounds(mean).lower),
      ],
    }),
    figure(
      2,
      'Redundancy on a geometric source with the best k',
      'From μ = 1 on, it peaks at 4.2%, at the golden ratio φ.',
      redundancy(best),
    ),
    figure(
      3,
      'Redundancy on a geometric source with f = 1/3',
      'The simple rule loses where it switches k late or early.',
      redundancy(simple('simple, f = 1/3', 1 / 3), best),
    ),
    figure(
      4,
      'Redundancy on a geometric source with f = f*',
      'With f*=2−φ, about 49/128, the peak is no higher than with the best k.',
      redundancy(simple('simple, f = f*', OPTIMAL_FRACTION), best),
    ),
    figure(5, "Bound on the simple rule's added rate", 'No source loses more than half a bit per value.', {
      y: { label: 'Added rate (bits/value)' },
      series: bothFractions(addedRateBound, 1),
    }),
    figure(
      6,
      "Bound on the simple rule's relative inefficiency",
      'It reaches 20% for f = 0, and about 13% for f* (equation 13).',
      { y: { label: 'Relative inefficiency (%)' }, series: bothFractions(inefficiencyBound, 100) },
    ),
  ];
}
