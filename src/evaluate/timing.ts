// The engine compiles hot code anew in the background, so the first runs of anything can be several times
// slower than the later ones.

/** In milliseconds. */
export interface Timing {
  best: number;
  /** The median since the times became steady. */
  typical: number;
}

/** Times are steady once none has fallen by this share for so many rounds and milliseconds. */
const STEADY = { share: 0.03, rounds: 3, ms: 30 };
/** Once for each process, to outlast the compiler. */
const FIRST_STEADY_MS = 200;
const MOST_MS = 1500;

let isWarm = false;

/** The actions take turns until their times are steady, so that other load on the machine falls on all alike. */
export function timeInTurns(actions: (() => unknown)[], now = (): number => performance.now()): Timing[] {
  const best = actions.map(() => Infinity);
  const steadyMs = isWarm ? STEADY.ms : FIRST_STEADY_MS;
  const startedAt = now();
  let steady = { since: startedAt, rounds: [] as number[][] };
  for (let isDone = false; !isDone; ) {
    const times = actions.map((action) => {
      const start = now();
      action();
      return now() - start;
    });
    if (times.some((time, index) => time < (1 - STEADY.share) * best[index]))
      steady = { since: now(), rounds: [] };
    steady.rounds.push(times);
    for (const [index, time] of times.entries()) best[index] = Math.min(best[index], time);
    isDone =
      (steady.rounds.length > STEADY.rounds && now() - steady.since > steadyMs) ||
      now() - startedAt > MOST_MS;
  }
  isWarm = true;
  const median = (index: number): number =>
    steady.rounds.map((times) => times[index]).sort((a, b) => a - b)[steady.rounds.length >> 1];
  return best.map((time, index) => ({ best: time, typical: median(index) }));
}
