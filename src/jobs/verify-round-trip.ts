import type { ImageShape } from '../core/image.js';
import { Spool } from '../core/io/spool.js';
import type { OpenOptions } from '../files/open.js';
import { type AnyFormat, type FormatName, type FormatOptions, resolveOptions } from '../formats/table.js';
import { SELECTION_RULES } from '../stages/selection.js';
import { compareFiles } from './compare.js';
import { firstDifferentByte } from './compare-bytes.js';
import { encodeFile } from './encode.js';
import { type ImageFacts, imageFacts, type RateFacts, rateFacts } from './facts.js';
import { closing, type Failure, type JobContext, type Report } from './job.js';
import { SequentialOutput } from './output.js';
import { passOf } from './pace.js';
import { openImage } from './recognise.js';
import { openCompressed, scenesOf } from './scene.js';
import { Source } from './source.js';
import { comparisonFacts, describeDifference, withErrorLimits } from './verify-against.js';

/** Of a round trip under options that leave out part of the image. */
interface Loss {
  maxError: number;
  psnr: number;
}

export interface RoundTripFacts extends ImageFacts {
  check: 'round-trip';
  format: FormatName;
  /** The whole file came back byte for byte, and if it cannot, what differs. */
  exact: boolean;
  differences: string[];
  /** Here `exact` says that all came back that the format keeps. */
  rules: ({ select?: string; exact: boolean; bytes: number } & RateFacts & Partial<Loss>)[];
}

interface Trip {
  images: ImageShape[];
  differences: string[];
  bytes: number;
  fault: string | undefined;
  loss?: Loss;
}

/** The options under each selection rule that they allow, or just themselves if they name one or allow none. */
function variantsOf(given: FormatOptions): { format: AnyFormat; options: FormatOptions }[] {
  if ('select' in given && given.select !== undefined) return [resolveOptions(given)];
  const variants = SELECTION_RULES.flatMap((select) => {
    try {
      return [resolveOptions({ ...given, select } as FormatOptions)];
    } catch {
      return [];
    }
  });
  return variants.length > 0 ? variants : [resolveOptions(given)];
}

function roundTrip(
  source: Source,
  { format, options }: { format: AnyFormat; options: FormatOptions },
  given: OpenOptions,
  context: JobContext,
): Promise<Trip> {
  const open = { ...given, carriesFloats: !format.isContainer };
  const { maxSamples } = open;
  const quiet = { ...context, notify: () => {}, progress: undefined };
  return closing(new Spool(), async (spool) => {
    const output = new SequentialOutput((bytes, offset) => spool.write(offset, bytes), context);
    const digested = new Source(source.input, passOf(context, 0, 2), {
      digests: format.isContainer,
      bytes: source.beginPass({}),
    });
    const encoded = await closing(openImage(digested, { ...open, notify: context.notify }), (file) =>
      encodeFile(file, digested, output, { format, options, maxSamples }, quiet),
    );
    await output.commit();
    const { images, differences } = encoded;
    const compressed = new Source({ path: '' }, quiet, { bytes: spool });
    const bands = images.reduce((sum, image) => sum + image.bands, 0);
    const assumed = format.sniff ? undefined : { ...options, ...images[0], bands };
    const read = { format: format.name, maxSamples, [format.name]: assumed };
    source.beginPass(passOf(context, 1, 2));
    if (differences.length === 0) {
      const difference = await firstDifferentByte(compressed, source, read, quiet);
      return { images, differences, bytes: spool.size, fault: difference && `It differs in ${difference}.` };
    }
    const comparison = await closing(openCompressed(compressed, read, { wants: 'all' }), (restored) =>
      closing(openImage(source, open), (original) =>
        withErrorLimits(restored, read, (limits) =>
          compareFiles(restored, scenesOf(original, open), format.isContainer, limits),
        ),
      ),
    );
    const { maxError, psnr, overLimit, differingSamples, sameMetadata } = comparison;
    const holds = encoded.lossy
      ? !overLimit
      : differingSamples === 0 && (sameMetadata || !format.isContainer);
    return {
      images,
      differences,
      bytes: spool.size,
      fault: holds ? undefined : describeDifference(comparisonFacts(comparison)),
      loss: encoded.lossy ? { maxError, psnr } : undefined,
    };
  });
}

export async function roundTrips(
  source: Source,
  given: FormatOptions,
  open: OpenOptions,
  context: JobContext,
): Promise<Report<RoundTripFacts>> {
  await source.makeSeekable();
  const variants = variantsOf(given);
  const rules: RoundTripFacts['rules'] = [];
  let failure: Failure | undefined;
  let trip: Trip | undefined;
  for (const [index, variant] of variants.entries()) {
    const select = 'select' in variant.options ? variant.options.select : undefined;
    trip = await roundTrip(source, variant, open, passOf(context, index, variants.length));
    if (trip.fault) {
      failure ??= {
        code: 'MISMATCH',
        message: `The round trip${select ? ` under ${select}` : ''} failed. ${trip.fault} Keep the original, and please report this.`,
      };
    }
    const { fault, loss, bytes } = trip;
    rules.push({
      select,
      exact: !fault && !loss?.maxError,
      bytes,
      ...rateFacts(trip.images, bytes),
      ...loss,
    });
  }
  const { images, differences } = trip as Trip;
  const exact = !failure && differences.length === 0;
  return {
    facts: {
      check: 'round-trip',
      format: variants[0].format.name,
      exact,
      differences,
      ...imageFacts(images),
      rules,
    },
    failure,
  };
}
