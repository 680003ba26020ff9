import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { decode, encode } from '../../src/ccsds121.js';
import { bytesOf, bytesPerSample, sampleArrayClass } from '../../src/core/image.js';
import { decompress } from '../../src/index.js';
import { corpusPath, corpusTable, findProgram, hasCorpus } from '../support/corpus.js';
import { expectSame, randomCase } from './support.js';

function samplesIn(bytes, coding) {
  return new (sampleArrayClass(coding))(Uint8Array.from(bytes).buffer);
}

/** The names of the official streams give their parameters. */
function officialCases() {
  const root = corpusPath('ccsds121', 'official');
  const names = hasCorpus
    ? readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.rz'))
    : [];
  return names.map((name) => {
    const [, blockSize = 16, interval] = /j(\d+)\.r(\d+)/.exec(name) ?? [];
    const bitDepth = Number(/n(\d\d)[-.]/.exec(name)?.[1] ?? 32);
    const coding = {
      bitDepth,
      blockSize: Number(blockSize),
      referenceInterval: Number(interval ?? (name.startsWith('Low') ? 64 : bitDepth > 16 ? 32 : 16)),
      restricted: name.includes('restricted'),
      padInterval: interval !== undefined,
    };
    return {
      name,
      coding,
      stream: join(root, name),
      source: join(root, name.replace(/(-\w+)?\..*/, '.dat')),
    };
  });
}

describe.skipIf(!hasCorpus)('the CCSDS 121 streams of others', () => {
  it('has all 74 official ones', () => expect(officialCases()).toHaveLength(74));

  it.each(officialCases())('reads $name, and writes it byte for byte', ({ coding, stream, source }) => {
    const [bytes, samples] = [readFileSync(stream), samplesIn(readFileSync(source), coding)];
    const ccsds121 = { ...coding, width: samples.length, height: 1 };
    expectSame(decompress(bytes, { format: 'ccsds121', ccsds121 }).samples, samples);
    expectSame(encode(samples, coding), bytes);
  });

  it.each(corpusTable('ccsds121', 'received', 'cases.tsv'))('reads $stream', (row) => {
    const bytes = readFileSync(corpusPath('ccsds121', 'received', row.stream));
    const ccsds121 = {
      width: Number(row.width),
      height: Number(row.height),
      bitDepth: Number(row.bits),
      blockSize: Number(row.block_size),
      referenceInterval: Number(row.reference_interval),
    };
    const { samples } = decompress(bytes, { format: 'ccsds121', ccsds121 });
    expect(createHash('sha256').update(samples).digest('hex')).toBe(row.sha256_of_samples_le);
    expect(encode(samples, ccsds121).length).toBeLessThanOrEqual(bytes.length);
  });
});

describe.skipIf(!findProgram('aec'))("libaec's aec", () => {
  const folder = mkdtempSync(join(tmpdir(), 'ricelet-aec-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  function aec(bytes, coding, ...more) {
    const { bitDepth, blockSize, referenceInterval, signed, restricted, padInterval, preprocess } = coding;
    const switches = Object.entries({
      '-s': signed,
      '-t': restricted && bitDepth <= 4,
      '-p': padInterval,
      '-N': !preprocess,
    });
    const flags = [`-n${bitDepth}`, `-j${blockSize}`, `-r${referenceInterval}`, '-b65536', ...more];
    flags.push(...switches.filter(([, isOn]) => isOn).map(([flag]) => flag));
    writeFileSync(join(folder, 'in'), bytes);
    execFileSync('aec', [...flags, join(folder, 'in'), join(folder, 'out')]);
    return readFileSync(join(folder, 'out'));
  }

  /** aec takes a signed sample as its low bits, and does not always extend their sign again. */
  function lowBits(samples, { bitDepth }) {
    const unsigned = samplesIn(bytesOf(samples), { bitDepth });
    return bitDepth === 8 * bytesPerSample(bitDepth)
      ? unsigned
      : unsigned.map((value) => value % 2 ** bitDepth);
  }

  it('reads our streams, under both rules', () => {
    for (let seed = 0; seed < 128; seed++) {
      const { coding, samples } = randomCase(seed, 6000);
      const ours = encode(samples, { ...coding, select: seed % 5 ? 'exhaustive' : 'simple' });
      const restored = samplesIn(aec(ours, coding, '-d'), coding).subarray(0, samples.length);
      expectSame(lowBits(restored, coding), lowBits(samples, coding), seed);
    }
  });

  it('writes streams that we read, none shorter than ours', () => {
    for (let seed = 0; seed < 128; seed++) {
      const { samples, ...rest } = randomCase(seed, 6000);
      // As it is usually built, its encoder ignores -p.
      const coding = { ...rest.coding, padInterval: false };
      const theirs = aec(bytesOf(lowBits(samples, coding)), coding);
      expectSame(decode(theirs, samples.length, coding), samples, seed);
      expect(encode(samples, coding).length, `seed ${seed}`).toBeLessThanOrEqual(theirs.length);
    }
  });
});
