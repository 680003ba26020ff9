// The report: one page with no script, which asks the network for nothing.
import { createRequire } from 'node:module';
import { counted } from '../../core/wording.js';
import type { SubbandRanking } from '../code-ranking.js';
import { codeTables } from '../code-tables.js';
import type { Evaluation } from '../evaluation.js';
import { worstDepth } from '../finding.js';
import {
  imageTables,
  rltTable,
  selectionTable,
  subbandTable,
  type Table,
  withWorstFirst,
  worstCaseTable,
} from '../tables.js';
import type { FileResult } from '../whole-image.js';
import { change, percent, rough } from '../wording.js';
import { codesFigure } from './codes-figure.js';
import { type Failure, MOST_CARDS } from './contents.js';
import { inefficiencyChart, selectionFigures, subbandFigure } from './data-figures.js';
import { formulaFigures } from './formula-figures.js';
import { html, htmlTable, Markup } from './html.js';
import { imageAnchor, imageCard } from './image-card.js';
import { STYLE } from './style.js';

const { version } = createRequire(import.meta.url)('ricelet/package.json');

interface Section {
  id: string;
  title: string;
  body: Markup;
}

/** A range where the timings leave room for more than one figure. */
function speedGain(simple: FileResult, exhaustive: FileResult): string {
  const typical = (result: FileResult): number => result.typicalSeconds ?? result.seconds;
  const ends = [exhaustive.seconds / typical(simple), typical(exhaustive) / simple.seconds];
  return `${[...new Set(ends.map(rough))].join('–')}×`;
}

function headlines({ pooled }: Evaluation): Markup {
  const { rules, depth } = worstDepth(pooled);
  const { simple, exhaustive } = pooled.rlt.rules;
  const figures = [
    [percent(rules.simple.relativeInefficiency, 3), 'more bits for the simple rule, at worst'],
    [percent(rules.simple.suboptimalShare, 1), `of blocks not coded optimally, for values of ${depth} bits`],
    [change(simple.bytes, exhaustive.bytes), '.rlt size, simple against exhaustive'],
    [speedGain(simple, exhaustive), 'encoding speed, simple against exhaustive'],
  ];
  return html`<dl>${figures.map(([value, meaning]) => html`<div><dt>${meaning}</dt><dd>${value}</dd></div>`)}</dl>`;
}

function selectionSection({ pooled, settings }: Evaluation): Section {
  const body = html`<p>Each band goes through three levels of the integer 9/7-M wavelet. Its lowest subband,
LL3, is quantized to N bits, and the differences between neighbours are Rice-coded in blocks of
${settings.blockSize}. The <b>exhaustive</b> rule tries every code on every block. The others look only at the
block's mean μ: <b>geometric</b> takes the best code for a geometric source, and <b>simple</b> takes
k = floor(log₂(μ + f)). Rates leave out the option identifiers. Figures are numbered as in Kiely's paper.</p>
${htmlTable(worstCaseTable(pooled, settings))}
<div class="pair">${selectionFigures(pooled, settings)}</div>
${htmlTable(selectionTable(pooled, settings))}`;
  return { id: 'selection', title: 'Cost of each rule', body };
}

function transposed(table: Table): Table {
  const rows = table.columns.map((label, column) => ({
    label,
    cells: table.rows.map(({ cells }) => cells[column]),
  }));
  return { ...table, columns: table.rows.map(({ label }) => label), rows };
}

function wholeImageSection({ pooled }: Evaluation): Section {
  const body = html`<p>The same rules in real compressed files, where all ten subbands are coded without
loss in blocks of 4×4. Speeds are in memory, on one thread of the machine that made this page: the rules
take turns until their times are steady, and each keeps its best.</p>
${htmlTable(rltTable(pooled))}
<div class="pair level"><div>${htmlTable(transposed(subbandTable(pooled)))}</div>${subbandFigure(pooled)}</div>`;
  return { id: 'files', title: 'Whole images', body };
}

function codesSection({ pooled }: Evaluation): Section {
  const body = html`<p>What other integer codes would need for the same wavelet coefficients. Parameters are
fitted to each subband, and they and any code tables count toward the cost.</p>
${codesFigure(pooled.codes?.at(-1) as SubbandRanking)}
${codeTables(pooled.codes).map((table) => htmlTable(table))}`;
  return { id: 'codes', title: 'Other codes', body };
}

function imagesSection(evaluation: Evaluation): Section {
  const { images } = evaluation;
  const cards = images.slice(0, MOST_CARDS).map((_, index) => imageCard(evaluation, index));
  const [losses, sizes] = imageTables(evaluation);
  const linkOf = (row: number): string | undefined =>
    row < cards.length ? `#${imageAnchor(row)}` : undefined;
  const body = html`${images.length > 1 && [withWorstFirst(losses), sizes].map((table) => htmlTable(table, linkOf))}
${images.length > cards.length && html`<p>Only the first ${counted(cards.length, 'image')} are shown below.</p>`}
${cards}`;
  return { id: 'images', title: images.length > 1 ? 'Image by image' : 'The image', body };
}

function theorySection(): Section {
  const body = html`<p>These figures come from the paper's formulas and depend on no image. Figures 5 and 6
bound the loss on any source whatever; compare them with figures 7 and 8.</p>
<div class="pair">${formulaFigures()}</div>`;
  return { id: 'theory', title: 'What theory promises', body };
}

function failureList(failures: readonly Failure[]): Markup {
  const items = failures.map(({ name, message }) => html`<li><bdi>${name}</bdi>: ${message}</li>`);
  return html`<div class="left-out"><b>${counted(failures.length, 'input')} could not be evaluated:</b>
<ul>${items}</ul></div>`;
}

export function page(evaluation: Evaluation, failures: readonly Failure[]): string {
  const { images, pooled, finding } = evaluation;
  const subject = images.length > 1 ? `${counted(images.length, 'image')} pooled` : images[0].name;
  const sections = [
    selectionSection(evaluation),
    wholeImageSection(evaluation),
    ...(pooled.codes ? [codesSection(evaluation)] : []),
    imagesSection(evaluation),
    theorySection(),
  ];
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Rice code selection: ${subject}</title>
<link rel="icon" href="data:,">
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header>
<h1>What does a cheap choice of Rice code cost?</h1>
<p class="facts"><bdi>${subject}</bdi> · ${counted(pooled.samples, 'sample')} · ricelet ${version}</p>
<p class="finding">${finding}</p>
${failures.length > 0 && failureList(failures)}
${headlines(evaluation)}
<nav>${sections.map(({ id, title }) => html`<a href="#${id}">${title}</a>`)}</nav>
</header>
<main>
${sections.map(({ id, title, body }) => html`<section id="${id}"><h2>${title}</h2>\n${body}</section>\n`)}
</main>
<footer>Made by <code>ricelet evaluate</code>, version ${version}, after section V of A. Kiely, “Selecting the Golomb Parameter in
Rice Coding”, Jet Propulsion Laboratory. The paper's own results are for three AVHRR scenes.</footer>
</body>
</html>
`.source;
}

export function standaloneChart({ images, pooled, settings }: Evaluation): string {
  const heading = `Cost of a cheap rule over exhaustive Rice coding, on ${counted(images.length, 'image')}`;
  return `${inefficiencyChart(pooled, settings, heading)}\n`;
}
