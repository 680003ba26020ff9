import { bytes } from './support.js';

export const ROUNDS = Number(process.env.RICELET_MUTATIONS ?? 200);

/** Changes, adds or removes a byte or two, mostly where there is no padding. */
export function mutated(original, random) {
  const pick = (count) => Math.floor(random() * count);
  const data = [...original];
  for (let edits = 1 + pick(2); edits > 0; edits--) {
    let at = pick(data.length);
    for (let tries = 0; tries < 30 && data[at] === data[at + 1]; tries++) at = pick(data.length);
    const byte = [pick(256), data[at] ^ (1 << pick(8)), 48 + pick(10), 0, 255][pick(5)];
    const kind = pick(8);
    data.splice(at, kind === 0 ? 0 : 1, ...(kind === 1 ? [] : [byte]));
  }
  return bytes(data);
}

/** The result, or undefined for a RiceletError. Any other error fails the test. */
export const unlessRefused = (promise) =>
  promise.catch((error) => {
    if (error.name !== 'RiceletError') throw error;
  });
