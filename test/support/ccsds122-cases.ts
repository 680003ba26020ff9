import { readFileSync } from 'node:fs';
import { sampleArrayClass } from '../../src/core/image.js';
import { corpusPath, corpusTable } from './corpus.js';

function optionsOf(row) {
  const text = row.other_parameters;
  const number = (pattern) => (pattern.test(text) ? Number(pattern.exec(text)[1]) : undefined);
  const weights = [...text.matchAll(/([LH]{2}\d)=(\d)/g)].map(([, name, weight]) => [name, Number(weight)]);
  return {
    format: 'ccsds122',
    segmentBlocks: Number(row.segment_blocks),
    select: text.includes('OptDCSelect=0') ? 'simple' : undefined,
    headers: text.includes('every segment') ? 'every' : undefined,
    wordLength: number(/CodeWordLength=(\d+)/),
    transpose: text.includes('TransposeImg=1'),
    weights: weights.length > 0 ? Object.fromEntries(weights) : undefined,
    dcStop: text.includes('DCStop=1'),
    bitPlaneStop: number(/BitPlaneStop=(\d+)/),
    stageStop: number(/StageStop=stage(\d)/),
    segByteLimit: number(/SegByteLimit=(\d+)/),
    useFill: text.includes('UseFill=1'),
    dwt: text.includes('float DWT') ? 'float' : 'integer',
  };
}

/** The rows of the corpus's cases.tsv. `psnr` is Infinity where a stream decodes exactly. */
export function referenceCases() {
  return corpusTable('ccsds122', 'cases.tsv').map((row) => {
    const type = { bitDepth: Number(row.depth), signed: row.signed === 'yes' };
    const raw = new Uint8Array(readFileSync(corpusPath('ccsds122', 'images', row.image)));
    const samples = new (sampleArrayClass(type))(raw.buffer);
    return {
      name: row.stream,
      image: { width: Number(row.width), height: Number(row.height), bands: 1, ...type, samples },
      stream: new Uint8Array(readFileSync(corpusPath('ccsds122', 'streams', row.stream))),
      options: optionsOf(row),
      psnr: row.decodes_to === 'exact' ? Infinity : Number.parseFloat(row.decodes_to),
    };
  });
}

export function psnrOf(image, original) {
  let squares = 0;
  original.samples.forEach((sample, index) => {
    squares += (sample - image.samples[index]) ** 2;
  });
  return 10 * Math.log10(((2 ** original.bitDepth - 1) ** 2 * original.samples.length) / squares);
}
