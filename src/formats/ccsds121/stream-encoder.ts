// All samples form one sequence: row after row, band after band, image after image.
import { RiceletError } from '../../core/errors.js';
import { checkSampleRange, describeShape, type ImageShape } from '../../core/image.js';
import type { Notify } from '../../core/notices.js';
import { forAudience, option } from '../../core/wording.js';
import type { Encoder, ImageEncoder, ImageHead, Pieces } from '../format.js';
import { BlockEncoder } from './block-encoder.js';
import { codingOf } from './coding.js';
import type { Ccsds121Options } from './options.js';

/** All that a reader has to give, as the reader would write it. */
function readersNeeds(shape: ImageShape, options: Ccsds121Options): string {
  const { width, height, bands, bitDepth, signed } = shape;
  const { blockSize, referenceInterval, restricted, padInterval, preprocess } = codingOf({
    ...options,
    bitDepth,
  });
  const numbers = { width, height, bitDepth, blockSize, referenceInterval };
  const switches = Object.entries({ signed, restricted, padInterval }).filter(([, isOn]) => isOn);
  const needs = [
    ...Object.entries(numbers).map(([name, value]) => option(name, value)),
    ...(bands > 1 ? [option(forAudience('rawBands', 'bands'), bands)] : []),
    ...switches.map(([name]) => option(name) + forAudience('', ': true')),
    ...(preprocess ? [] : [forAudience('--no-preprocess', 'preprocess: false')]),
  ];
  return (
    option('format', 'ccsds121') + forAudience(` ${needs.join(' ')}`, `, ccsds121: { ${needs.join(', ')} }`)
  );
}

export function createEncoder(options: Ccsds121Options, notify: Notify): Encoder {
  /** The images so far, as the bands of one. */
  let whole: ImageShape;
  let blocks: BlockEncoder;
  return {
    lossy: false,
    beginImage({ shape }: ImageHead): ImageEncoder {
      whole ??= { ...shape, bands: 0 };
      const [first, latest] = [whole, shape].map((each) => describeShape({ ...each, bands: 1 }));
      if (first !== latest) {
        throw new RiceletError(
          'CANNOT_HOLD',
          `A CCSDS 121 stream has no header, so it cannot hold images of both ${first} and ${latest}. Write .rlt, which can.`,
        );
      }
      if (whole.bands > 0)
        notify('The images are written one after another, and will be read back as bands.');
      whole.bands += shape.bands;
      blocks ??= new BlockEncoder(codingOf({ ...options, ...shape }), options.select);
      return {
        stripRows: 1,
        order: 'bands',
        *push(top, samples, band = 0): Pieces {
          try {
            yield* blocks.push(samples);
          } catch (error) {
            // This names the sample by its place in the image.
            checkSampleRange(shape, samples, top, band);
            throw error;
          }
        },
      };
    },
    addTrailer: () => [],
    finish(): Pieces {
      notify(`The stream has no header. To read it, give ${readersNeeds(whole, options)}`);
      return [blocks.finish()];
    },
  };
}
