// Size against speed, as the SVG of the README.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { meanOf, type Results } from './race.js';

/** The codecs that are drawn, by their labels. */
const SHOWN = {
  ricelet: 'ricelet',
  'ricelet --best': 'ricelet --best',
  'JPEG-LS (CharLS)': 'CharLS',
  'CCSDS 121 (libaec)': 'libaec',
  'HTJ2K (OpenJPH)': 'OpenJPH',
  'JPEG XL, effort 7': 'JPEG XL, effort 7',
  'JPEG XL, effort 9': 'JPEG XL, effort 9',
  PNG: 'PNG (sharp)',
};
const [OURS, THEIRS, INK] = ['#0072b2', '#6b7580', '#1f2933'];

export function drawChart(results: Results, subject: string): string {
  const points = Object.entries(SHOWN).flatMap(([label, name]) =>
    results.has(name) ? [{ label, ...meanOf(results.get(name)) }] : [],
  );
  const colour = ({ label }: { label: string }): string => (label.startsWith('ricelet') ? OURS : THEIRS);
  const title = `Size against speed on ${subject}, in memory, on one thread`;
  const note = (text: string, dy: number, options: Plot.TextOptions): Plot.Markish =>
    Plot.text([text], { frameAnchor: 'top-left', dx: -40, dy, ...options });
  // The two lowest lines have their labels below them, clear of the lines above.
  const labels = (areBelow: boolean): Plot.Markish =>
    Plot.text(points, {
      x: ({ encode, decode }) => Math.sqrt(encode * decode),
      y: 'bits',
      text: 'label',
      fill: colour,
      fontWeight: 600,
      dy: areBelow ? 14 : -13,
      filter: ({ label }) => /effort 9|best/.test(label) === areBelow,
    });
  const svg = Plot.plot({
    document: parseHTML('<html></html>').document,
    ariaLabel: title,
    ...{ width: 800, height: 470, marginTop: 76, marginRight: 30, marginBottom: 52, marginLeft: 62 },
    x: {
      type: 'log',
      label: 'Million samples a second',
      labelAnchor: 'center',
      labelArrow: 'none',
      labelOffset: 40,
      tickFormat: '~f',
      nice: true,
      ticks: [0.1, 1, 10, 100, 1000].filter((tick) => points.some(({ encode }) => encode < 10 * tick)),
      grid: true,
      inset: 14,
    },
    y: {
      label: 'Bits a sample',
      labelAnchor: 'center',
      labelArrow: 'none',
      labelOffset: 48,
      nice: true,
      ticks: 6,
      grid: true,
      inset: 6,
    },
    marks: [
      Plot.ruleY(points, { y: 'bits', x1: 'encode', x2: 'decode', stroke: colour, strokeWidth: 2 }),
      Plot.dot(points, { x: 'decode', y: 'bits', r: 5, stroke: colour, fill: 'white', strokeWidth: 2 }),
      Plot.dot(points, { x: 'encode', y: 'bits', r: 5, fill: colour }),
      labels(false),
      labels(true),
      note(title, -60, { fontSize: 15, fontWeight: 600 }),
      note('● is compressing, and ○ decompressing. Lower is smaller, and further right is faster.', -36, {
        fill: THEIRS,
      }),
    ],
  });
  // Attributes in place of Plot's style sheet, which image sanitisers may drop.
  svg.querySelector('style')?.remove();
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    'xml:space': 'preserve',
    role: 'img',
    'font-size': '13',
    color: INK,
  };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, value);
  svg.insertAdjacentHTML('afterbegin', '<rect width="100%" height="100%" rx="8" fill="white"></rect>');
  return `${svg.outerHTML.replace(/(\d\.\d\d)\d+/g, '$1')}\n`;
}
