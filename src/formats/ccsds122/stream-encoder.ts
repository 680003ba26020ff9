// Several bands are written as consecutive images of the standard.
import { RiceletError } from '../../core/errors.js';
import { describeShape, type ImageShape, type SampleArray } from '../../core/image.js';
import { option } from '../../core/wording.js';
import type { Encoder, EncoderContext, ImageEncoder, ImageHead, Pieces } from '../format.js';
import { BandEncoder } from './encoder.js';
import { type Ccsds122Options, planEncoding } from './options.js';

/** Each band under way has a coder, with a few megabytes of its own. */
const MAX_BANDS_UNDER_WAY = 256;

export class Ccsds122Encoder implements Encoder {
  lossy = false;
  readonly #options: Ccsds122Options;
  readonly #context: EncoderContext;
  #firstShape: ImageShape | undefined;

  constructor(options: Ccsds122Options, context: EncoderContext) {
    this.#options = options;
    this.#context = context;
  }

  beginImage({ shape }: ImageHead): ImageEncoder {
    const follows = this.#firstShape !== undefined;
    this.#firstShape ??= shape;
    if (follows) {
      this.#context.notify(
        'The images are written one after another. Neighbours of one shape will be read back as bands.',
      );
    }
    if (this.#options.headers === 'none') this.#noteOmittedParts(this.#firstShape, shape);
    const { dialect, wordLength = 8, dcStop, useFill } = this.#options;
    if (dialect === 'ter' && (wordLength > 16 || dcStop) && !useFill) {
      this.#context.notify(
        `TER writes such streams, but its decoder loses its place between their segments. Give ${option('useFill')} and a limit, or write one segment.`,
      );
    }
    const options = { ...this.#options, maxSamples: this.#context.maxSamples };
    const underWay = new Map<number, { encoder: BandEncoder; waiting: Uint8Array[] }>();
    let bandsWritten = 0;
    const noteLoss = (lossy: boolean): void => {
      this.lossy ||= lossy;
    };

    /** A band that comes before its turn waits in compressed form. */
    function* push(top: number, samples: SampleArray, band = 0): Pieces {
      if (top === 0 && underWay.size === MAX_BANDS_UNDER_WAY) {
        throw new RiceletError(
          'LIMIT_EXCEEDED',
          `Streaming to CCSDS 122 takes at most ${MAX_BANDS_UNDER_WAY} bands at once. Stream each band as an image of its own, and join the outputs.`,
        );
      }
      const { encoder, waiting } = underWay.get(band) ?? {
        encoder: new BandEncoder(shape, band, options, follows || band > 0),
        waiting: [],
      };
      underWay.set(band, { encoder, waiting });
      if (band === bandsWritten) yield* waiting.splice(0);
      for (const segment of encoder.push(samples)) {
        if (band === bandsWritten) yield segment;
        else waiting.push(segment.slice());
      }
      if (top + samples.length / shape.width < shape.height) return;
      noteLoss(encoder.lossy);
      underWay.delete(bandsWritten++);
    }
    return { stripRows: 1, order: 'bands in turn', push };
  }

  addTrailer(): Pieces {
    return [];
  }

  finish(): Pieces {
    return [];
  }

  /** With no header parts, the values that a decoder needs are nowhere but in this notice. */
  #noteOmittedParts(...shapes: [ImageShape, ImageShape]): void {
    const [first, latest] = shapes.map((shape) => describeShape({ ...shape, bands: 1 }));
    if (first !== latest) {
      throw new RiceletError(
        'CANNOT_HOLD',
        `A stream without header parts cannot hold images of both ${first} and ${latest}. Leave out ${option('headers', 'none')}.`,
      );
    }
    const { part2, part4, nominalBlocks, byteLimitFor } = planEncoding(shapes[0], this.#options);
    const needed = [
      option('width', part4.width),
      option('bitDepth', part4.bitDepth),
      ...(part4.signed ? [option('signed')] : []),
      option('segmentBlocks', nominalBlocks),
      ...(byteLimitFor ? [option('segByteLimit', part2.segByteLimit)] : []),
    ];
    this.#context.notify(
      `To read this stream, give ${needed.join(' ')}, and any other parameter that you set.`,
    );
  }
}
