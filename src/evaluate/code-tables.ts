// The ranking of integer codes as tables.

import { grouped } from '../core/wording.js';
import { BLOCK_GPO2, type CodeCost, type SubbandRanking } from './code-ranking.js';
import type { Row, Table } from './tables.js';
import { change } from './wording.js';

const CANNOT_HOLD = 'n/a';

/** From 1. Codes of equal cost share a rank; one that cannot hold the values has none. */
export function rankOf({ codes }: SubbandRanking, { bits }: CodeCost): number | undefined {
  return bits === null ? undefined : 1 + codes.findIndex((other) => other.bits === bits);
}

/** Short enough for ten columns in a terminal, however badly a code does. */
function shortRate(bits: number, count: number): string {
  const value = bits / count;
  if (value >= 99_999) return value.toExponential(0);
  return value.toFixed(value < 9.995 ? 2 : value < 99.95 ? 1 : 0);
}

function totalTable(total: SubbandRanking): Table {
  const baseline = total.codes.find(({ code }) => code === BLOCK_GPO2)?.bits;
  const cost = (bits: number): string[] => [
    grouped(bits),
    (bits / total.count).toFixed(3),
    baseline ? change(bits, baseline) : '',
  ];
  const rows = total.codes.map((entry): Row => {
    if (entry.bits === null) return { label: entry.code, cells: ['', CANNOT_HOLD, '', '', ''] };
    return {
      label: entry.code,
      cells: [`${rankOf(total, entry)}`, ...cost(entry.bits), grouped(entry.sideBits)],
      kind: entry.code === BLOCK_GPO2 ? 'reference' : undefined,
    };
  });
  const unable = total.codes.filter(({ bits }) => bits === null);
  return {
    title: 'Integer codes on all wavelet coefficients, cheapest first',
    corner: 'code',
    columns: ['rank', 'bits', 'bits/coefficient', `vs ${BLOCK_GPO2}`, 'side bits'],
    rows: [
      { label: 'zero-order entropy', cells: ['', ...cost(total.entropyBits), ''], kind: 'reference' },
      ...rows,
    ],
    notes: [
      `${BLOCK_GPO2} is ricelet's own Rice coder: a Golomb-power-of-2 code chosen for each block.`,
      'Side bits are the parameters, option identifiers and code tables, and are part of the bits.',
      ...unable.map(({ code, note }) => `${code}: ${note ?? 'cannot hold the values'}.`),
    ],
  };
}

function perSubbandTable(subbands: SubbandRanking[], total: SubbandRanking): Table {
  const rows = total.codes.map(({ code }): Row => {
    const costs = subbands.map(({ codes }) => codes.find((entry) => entry.code === code)?.bits ?? null);
    return {
      label: code,
      cells: costs.map((bits, index) =>
        bits === null ? CANNOT_HOLD : shortRate(bits, subbands[index].count),
      ),
      best: costs.map((bits, index) => bits !== null && bits === subbands[index].codes[0].bits),
      kind: code === BLOCK_GPO2 ? 'reference' : undefined,
    };
  });
  const entropies = subbands.map(({ entropyBits, count }) => shortRate(entropyBits, count));
  return {
    title: 'Integer codes by subband, in bits/coefficient',
    corner: 'code',
    columns: subbands.map(({ subband }) => subband),
    rows: [{ label: 'zero-order entropy', cells: entropies, kind: 'reference' }, ...rows],
    notes: [`* marks the cheapest code of a subband, and ${CANNOT_HOLD} one that cannot hold its values.`],
  };
}

export function codeTables(rankings: SubbandRanking[] | undefined): Table[] {
  if (!rankings) return [];
  const total = rankings[rankings.length - 1];
  return [totalTable(total), perSubbandTable(rankings.slice(0, -1), total)];
}
