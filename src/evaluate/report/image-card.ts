import { describeShape } from '../../core/image.js';
import { SUBBANDS, subbandRectangle } from '../../stages/wavelet/plane.js';
import { codeTables } from '../code-tables.js';
import type { Evaluation } from '../evaluation.js';
import { worstDepth } from '../finding.js';
import type { ImageEvaluation } from '../measurements.js';
import type { Pictures } from '../pictures.js';
import type { Settings } from '../settings.js';
import { rltTable, selectionTable, subbandTable } from '../tables.js';
import { percent } from '../wording.js';
import { selectionFigures } from './data-figures.js';
import { html, htmlTable, type Markup } from './html.js';

/** A longer strip is squeezed to this, or there would be nothing to see. */
const MOST_ELONGATION = 5;
const BLOCKY_UP_TO = 256;

/** Outlines every subband, and names those with room for it. */
function subbandOutlines(ratio: number): Markup {
  const side = 800;
  const smallestNamed = ratio > 1 / 3 && ratio < 3 ? side / 4 : side / 2;
  const outlines = SUBBANDS.map((name) => {
    const area = subbandRectangle({ width: side, height: side }, name);
    const [x, y, size] = [area.x, area.y, area.width].map((length) => `${(100 * length) / side}%`);
    const label = area.width >= smallestNamed && html`<text x="${x}" y="${y}" dx="4" dy="13">${name}</text>`;
    return html`<rect x="${x}" y="${y}" width="${size}" height="${size}"></rect>${label}`;
  });
  return html`<svg aria-hidden="true">${outlines}</svg>`;
}

function pictureFigures({ width, height, bands, name }: ImageEvaluation, pictures: Pictures): Markup {
  const ratio = Math.min(Math.max(width / height, 1 / MOST_ELONGATION), MOST_ELONGATION);
  const subject = bands > 1 ? `Band 1 of ${bands}` : 'The image';
  const scale = ratio === width / height ? '' : ', not to scale';
  const look = Math.max(width, height) <= BLOCKY_UP_TO ? 'blocky' : '';
  const frame = (content: Markup): Markup =>
    html`<div class="picture" style="--ratio: ${ratio.toFixed(4)}">${content}</div>`;
  const key = pictures.key.map(({ label, colour, share }) => {
    const amount = share < 0.001 ? '<0.1%' : percent(share, 1);
    return html`<li><i style="background: ${colour}"></i>${label} <small>(${amount})</small></li>`;
  });
  return html`<div class="pair">
<figure>${frame(html`<img class="${look}" src="${pictures.thumbnail}" alt="Thumbnail of ${name}">`)}
<figcaption>${subject}, contrast-stretched${scale}.</figcaption></figure>
<figure>${frame(html`<img class="blocky" src="${pictures.optionMap}" alt="Map of k for ${name}">${subbandOutlines(ratio)}`)}
<figcaption>The simple rule's k for each 4×4 block; LL3 is top left.</figcaption></figure>
</div>
<ul class="key" aria-label="Colours of the map, with each option's share of the blocks">${key}</ul>`;
}

function details(image: ImageEvaluation, settings: Settings): Markup {
  const tables = [
    selectionTable(image, settings),
    rltTable(image),
    subbandTable(image),
    ...codeTables(image.codes),
  ];
  return html`<details><summary>Charts and tables for this image</summary>
<div class="pair">${selectionFigures(image, settings)}</div>
${tables.map((table) => htmlTable(table))}</details>`;
}

export function imageAnchor(index: number): string {
  return `image-${index + 1}`;
}

export function imageCard({ images, settings }: Evaluation, index: number): Markup {
  const image = images[index];
  const { depth, rules } = worstDepth(image);
  const loss =
    rules.simple.addedRate > 0
      ? `loses at most ${percent(rules.simple.relativeInefficiency, 3)}, at N=${depth}`
      : 'is optimal on every LL3 block';
  return html`<article id="${imageAnchor(index)}">
<h3><bdi>${image.name}</bdi></h3>
<p class="facts">${describeShape(image)} · ${image.rlt.rules.simple.bitsPerSample.toFixed(3)} bits/sample as .rlt · the simple rule ${loss}</p>
${image.pictures && pictureFigures(image, image.pictures)}
${images.length > 1 && details(image, settings)}
</article>\n`;
}
