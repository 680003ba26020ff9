// Numbers as the tables, the finding and the report write them.

import { grouped } from '../core/wording.js';

export function percent(share: number, digits: number): string {
  return `${(100 * share).toFixed(digits)}%`;
}

/** How `value` differs from `baseline`, such as "+1.25%". */
export function change(value: number, baseline: number): string {
  const share = value / baseline - 1;
  return share >= 9 ? `${grouped(share + 1)}×` : `${share > 0 ? '+' : ''}${percent(share, 2)}`;
}

/** Two significant digits, never in exponent form. */
export function rough(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 2 });
}
