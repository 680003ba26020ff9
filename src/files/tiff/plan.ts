// Chooses where the parts of a recoded file go, and how hard its strips or tiles are compressed.
import type { Notify } from '../../core/notices.js';
import type { Anchors } from './anchors.js';
import { type Arrangement, arrangeInOrder, arrangeTightly } from './arrange.js';
import { Blueprint } from './blueprint.js';
import type { Flavour } from './directory.js';
import type { Contents, PlacedPart } from './parts.js';
import type { Span } from './spans.js';

/** Above this many times the source's size, the chunks are compressed again with more effort. */
const ACCEPTED_GROWTH = 1.2;
const PROMISED_GROWTH = 1.25;
/** How much larger a file may be for the sake of the safer or more orderly arrangement. */
const ACCEPTED_WASTE = 1.03;
const NEGLIGIBLE_BYTES = 1024;
const CLASSIC_BYTES = 2 ** 32;

interface Plan extends Arrangement {
  blueprint: Blueprint;
  /** The bytes that its parts take. */
  used: number;
}

/** The most desirable first. */
function* candidates(contents: Contents, choices: Anchors[], flavour: Flavour): Generator<Plan> {
  for (const anchors of choices) {
    const blueprint = new Blueprint(contents, anchors, flavour);
    const { fixed, movable } = blueprint;
    const spans = fixed.map(({ at, length }): Span => [at, at + length]);
    const used = [...fixed, ...movable].reduce((total, { length }) => total + length, 0);
    yield { ...arrangeInOrder(movable, spans), blueprint, used };
    // A cloud-optimized file promises its order.
    if (!contents.cloud) yield { ...arrangeTightly(movable, spans), blueprint, used };
  }
}

function bestPlan(contents: Contents, choices: Anchors[], flavour: Flavour): Plan {
  let best: Plan | undefined;
  for (const plan of candidates(contents, choices, flavour)) {
    if (!best || ACCEPTED_WASTE * plan.size < best.size) best = plan;
    if (best.size <= ACCEPTED_WASTE * best.used) break;
  }
  const plan = best as Plan;
  return plan.size >= CLASSIC_BYTES && !flavour.big
    ? bestPlan(contents, choices, { ...flavour, big: true })
    : plan;
}

/** The parts with their places, in order. `sourceSize` is given if the file is to be about as large as it was. */
export async function planFile(
  contents: Contents,
  choices: Anchors[],
  flavour: Flavour,
  sourceSize: number | undefined,
  notify: Notify,
): Promise<PlacedPart[]> {
  const keepingUnknown = choices.filter(({ loose }) => loose.length === 0);
  let plan = bestPlan(contents, keepingUnknown, flavour);
  for (
    let attempt = 1, tried = true;
    tried && plan.size > ACCEPTED_GROWTH * (sourceSize ?? Infinity);
    attempt++
  ) {
    tried = false;
    for (const { encoded } of contents.pages.values()) tried = (await encoded.tryAgain(attempt)) || tried;
    plan = bestPlan(contents, keepingUnknown, flavour);
  }
  const isTooLarge = ({ size, used }: Plan): boolean =>
    size > PROMISED_GROWTH * (sourceSize ?? used + NEGLIGIBLE_BYTES);
  if (isTooLarge(plan) && keepingUnknown.length < choices.length) {
    const loosened = bestPlan(contents, choices, flavour);
    if (!isTooLarge(loosened)) {
      notify(
        'Bytes of unknown meaning were moved within the TIFF file to keep it small. Nothing in it points to them.',
      );
      plan = loosened;
    }
  }
  if (isTooLarge(plan)) {
    const unused = plan.size - plan.used;
    notify(
      unused > plan.used / 10
        ? `${unused} bytes of the TIFF file are unused, since its maker's private data must stay where it was.`
        : `The TIFF file is over ${PROMISED_GROWTH} times its source's size, since that was compressed more tightly than ricelet can.`,
    );
  }
  const { fixed, movable } = plan.blueprint;
  for (const [index, part] of movable.entries()) part.at = plan.offsets[index];
  return [...fixed, ...movable].sort((a, b) => a.at - b.at);
}
