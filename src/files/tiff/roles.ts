// Tells pages from the smaller likenesses of them that a file holds for display.
import { type Directory, numberOf, TAG, textOf } from './tags.js';

/** An overview can be made again from its page. A thumbnail is a rendering of it, in other bands or depths. */
export type Role = 'page' | 'overview' | 'thumbnail';

const REDUCED = 1;
const MASK = 4;
const RECENT_PAGES = 64;

export const isMask = (tags: Directory): boolean => ((numberOf(tags, TAG.newSubfileType) ?? 0) & MASK) !== 0;

interface Look {
  width: number;
  height: number;
  samples: string;
}

function lookOf(tags: Directory): Look {
  const [width, height] = [TAG.width, TAG.height].map((tag) => numberOf(tags, tag) ?? 0);
  const samples = [TAG.samplesPerPixel, TAG.bitsPerSample, TAG.sampleFormat].map(
    (tag) => numberOf(tags, tag) ?? 1,
  );
  return { width, height, samples: samples.join() };
}

/** The range of factors that, rounded either way, reduce both sides of `full` to those of `small`. */
function factorsBetween(full: Look, small: Look): { above: number; below: number } {
  return {
    above: Math.max(1, full.width / (small.width + 1), full.height / (small.height + 1)),
    below: Math.min(full.width / (small.width - 1), full.height / (small.height - 1)),
  };
}

/** Takes a file's directories in order. */
export class Roles {
  readonly #pages: Look[] = [];

  of(tags: Directory): Role {
    const look = lookOf(tags);
    const isReduced =
      (numberOf(tags, TAG.newSubfileType) ?? 0) & REDUCED || numberOf(tags, TAG.subfileType) === 2;
    // Slide scanners mark their photographs of the label and of the whole slide as reduced too.
    const isPhotograph = /^(label|macro)\b/im.test(textOf(tags.get(TAG.description)));
    let role: Role = 'page';
    for (const full of isReduced && !isPhotograph ? this.#pages : []) {
      const { above, below } = factorsBetween(full, look);
      if (look.width * look.height >= full.width * full.height || above >= below) continue;
      if (look.samples !== full.samples) role = 'thumbnail';
      else if (Math.floor(above) + 1 < below) return 'overview';
    }
    if (role === 'page' && this.#pages.push(look) > RECENT_PAGES) this.#pages.splice(1, 1);
    return role;
  }
}
