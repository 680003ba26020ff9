// Builds and runs native-codecs.cpp against whichever of the system's libraries are installed.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { bytesOf, type Image } from '../src/core/image.js';
import type { Codec } from './codecs.js';

const LIBRARIES = [
  { name: 'CharLS', macro: 'CHARLS', link: 'charls', debian: 'libcharls-dev' },
  { name: 'libaec', macro: 'AEC', link: 'aec', debian: 'libaec-dev' },
  { name: 'OpenJPH', macro: 'OPENJPH', link: 'openjph', debian: 'libopenjph-dev' },
];

export function nativeCodecs(scratch: string): Codec[] {
  return LIBRARIES.flatMap(({ name, macro, link, debian }) => {
    const driver = join(scratch, link);
    const built = spawnSync('c++', [
      '-O3',
      '-std=c++17',
      `-D${macro}`,
      'bench/native-codecs.cpp',
      `-l${link}`,
      '-o',
      driver,
    ]);
    if (built.status !== 0) {
      console.log(`${name} is left out: it needs a C++ compiler and ${debian}.`);
      return [];
    }
    async function measure(
      { width, height, bitDepth, samples }: Image,
      milliseconds: number,
    ): ReturnType<Codec['measure']> {
      const run = spawnSync(driver, [width, height, bitDepth, milliseconds].map(String), {
        input: bytesOf(samples),
        encoding: 'utf8',
      });
      if (run.status !== 0) throw new Error(`${name} did not round-trip the image. ${run.stderr}`);
      const [bytes, encodeMs, decodeMs] = run.stdout.split(' ').map(Number);
      return { bytes, encodeMs, decodeMs };
    }
    return [{ name, measure }];
  });
}
