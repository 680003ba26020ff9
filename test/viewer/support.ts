import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { COMMAND } from '../cli/support.js';

/** Starts `ricelet view`, and gives the address that it prints. */
export async function viewing(box, ...args) {
  const child = spawn(process.execPath, [COMMAND, 'view', ...args], { cwd: box.cwd });
  onTestFinished(() => void child.kill());
  const [line] = await once(child.stdout, 'data');
  return line.toString().trim();
}

/** A synthetic image in which a sample tells its own place. */
export function ramp(width, height, bands = 1) {
  const samples = new Uint16Array(width * height * bands).map((_, index) => {
    const [x, line] = [index % width, Math.floor(index / width)];
    return x + 3 * (line % height) + 10_000 * Math.floor(line / height);
  });
  return { width, height, bands, bitDepth: 16, samples };
}
