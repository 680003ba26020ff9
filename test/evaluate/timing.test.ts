import { expect, test } from 'vitest';
import { timeInTurns } from '../../src/evaluate/timing.js';

test('timing outlasts a compiler that speeds up one action long before the other', () => {
  let clock = 0;
  const action = (slowUntil, ms) => () => {
    clock += clock < slowUntil ? 3 * ms : ms;
  };
  expect(timeInTurns([action(20, 1), action(180, 2)], () => clock)).toEqual([
    { best: 1, typical: 1 },
    { best: 2, typical: 2 },
  ]);
});
