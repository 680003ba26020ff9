// Writes the synthetic 10-bit scenes of this folder: `node dist/testdata/generate-scenes.js`, after a build.
// It uses only arithmetic that IEEE 754 fixes exactly, so every machine makes the same bytes.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const WIDTH = 384;
const HEIGHT = 256;

/** A seeded value in [0, 1) for each lattice point. */
function lattice(x: number, y: number, seed: number): number {
  let mixed = Math.imul(x, 0x27d4eb2f) ^ Math.imul(y, 0x165667b1) ^ Math.imul(seed, 0x9e3779b1);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
}

const mix = (a: number, b: number, share: number): number => a + (b - a) * share;
const ease = (t: number): number => (t <= 0 ? 0 : t >= 1 ? 1 : t * t * (3 - 2 * t));

function smoothNoise(x: number, y: number, seed: number): number {
  const [left, top] = [Math.floor(x), Math.floor(y)];
  const along = (row: number): number =>
    mix(lattice(left, row, seed), lattice(left + 1, row, seed), ease(x - left));
  return mix(along(top), along(top + 1), ease(y - top));
}

function fractal(x: number, y: number, seed: number, roughness: number): number {
  let [sum, total] = [0, 0];
  for (let scale = 96, weight = 1; scale > 1; scale /= 2, weight *= roughness) {
    sum += weight * smoothNoise(x / scale, y / scale, seed++);
    total += weight;
  }
  return sum / total;
}

function cloud(x: number, y: number): number {
  const cover = ease((fractal(x, y, 100, 0.6) - 0.45) * 5);
  return mix(110 + 40 * fractal(x, y, 120, 0.4), 500 + 500 * fractal(x, y, 140, 0.65), cover);
}

function coast(x: number, y: number): number {
  const elevation = fractal(x, y, 200, 0.55) + x / WIDTH / 2 - 0.72;
  return mix(70 + 120 * ease(1 + elevation * 8), 200 + 450 * fractal(x, y, 220, 0.8), ease(elevation * 150));
}

/** Floes are the cells around scattered points, with dark leads where two cells meet. */
function ice(x: number, y: number): number {
  const [u, v] = [x / 56 + fractal(x, y, 300, 0.5), y / 56 + fractal(x, y, 320, 0.5)];
  const floes: { distance: number; albedo: number }[] = [];
  for (let row = Math.floor(v) - 1; row <= Math.floor(v) + 1; row++) {
    for (let column = Math.floor(u) - 1; column <= Math.floor(u) + 1; column++) {
      const [dx, dy] = [column + lattice(column, row, 340) - u, row + lattice(column, row, 341) - v];
      floes.push({ distance: Math.sqrt(dx * dx + dy * dy), albedo: lattice(column, row, 342) });
    }
  }
  const [nearest, next] = floes.sort((a, b) => a.distance - b.distance);
  const surface = 640 + 200 * nearest.albedo + 150 * fractal(x, y, 360, 0.6);
  return mix(120, surface, ease((next.distance - nearest.distance) * 14));
}

export const SCENES: Record<string, (x: number, y: number) => number> = { cloud, coast, ice };

export function scenePgm(name: string): Buffer {
  const data = Buffer.alloc(2 * WIDTH * HEIGHT);
  for (let y = 0; y < HEIGHT; y++) {
    for (let x = 0; x < WIDTH; x++) {
      const sensorNoise = 4 * (lattice(x, y, 1) + lattice(x, y, 2) - 1);
      data.writeUInt16BE(Math.min(1023, Math.round(SCENES[name](x, y) + sensorNoise)), 2 * (y * WIDTH + x));
    }
  }
  return Buffer.concat([Buffer.from(`P5\n${WIDTH} ${HEIGHT}\n1023\n`), data]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const name of Object.keys(SCENES))
    writeFileSync(new URL(`../../testdata/${name}.pgm`, import.meta.url), scenePgm(name));
}
