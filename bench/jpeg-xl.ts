import { spawnSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Codec } from './codecs.js';

/** Through its commands, so one run of each, with start-up and files included. */
export function jpegXlCodec(effort: number, scratch: string): Codec {
  const [source, coded, restored] = ['in.pgm', 'coded.jxl', 'out.pgm'].map((name) => join(scratch, name));
  function timed(program: string, ...flags: string[]): number {
    const start = performance.now();
    if (spawnSync(program, [...flags, '--num_threads=0']).status !== 0) throw new Error(`${program} failed.`);
    return performance.now() - start;
  }
  return {
    name: `JPEG XL, effort ${effort}`,
    isSlow: true,
    async measure({ width, height, bitDepth, samples }) {
      // cjxl 0.7 is lossless only where maxval is 255 or 65535.
      const body =
        bitDepth > 8
          ? Buffer.from(Uint16Array.from(samples).buffer).swap16()
          : Buffer.from(Uint8Array.from(samples));
      writeFileSync(
        source,
        Buffer.concat([Buffer.from(`P5 ${width} ${height} ${bitDepth > 8 ? 65535 : 255}\n`), body]),
      );
      const encodeMs = timed('cjxl', source, coded, '-d', '0', '-e', String(effort));
      const decodeMs = timed('djxl', coded, restored);
      if (!readFileSync(restored).subarray(-body.length).equals(body))
        throw new Error('Its round trip is not exact.');
      return { bytes: statSync(coded).size, encodeMs, decodeMs };
    },
  };
}
