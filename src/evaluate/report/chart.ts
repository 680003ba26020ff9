// Charts as static SVG. Series differ in colour, dash and marker, so that none depends on colour alone.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';

/** The palette of Okabe and Ito, without the yellow that is too pale on white. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
const DASHES = ['none', '7,3', '2,3', '8,3,2,3', '4,4'];
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'star', 'cross'] as const;
export const INK = '#1f2933';
export const MUTED = '#5b6772';

const FONT_SIZE = 13;
/** No text can be measured without a browser, so allow for a wide font. */
const LETTER_WIDTH = 7.2;
const ROW_HEIGHT = 20;
const KEY_WIDTH = 28;
const MARGIN = { right: 12, bottom: 46 };

export type Point = [x: number, y: number];

export interface Series {
  label: string;
  points: Point[];
  /** Which colour, dash and marker. Default: the series' position. */
  style?: number;
}

export interface ChartOptions {
  /** For screen readers, and drawn on a chart that stands alone. */
  title: string;
  standalone?: boolean;
  x: Plot.ScaleOptions;
  y: Plot.ScaleOptions;
  series: Series[];
  /** Measured points get markers; formulas are bare curves. */
  draw: 'curves' | 'joined markers' | 'markers';
  /** A labelled horizontal line. */
  level?: { y: number; label: string };
}

function styleOf(index: number): { colour: string; dash: string; symbol: (typeof SYMBOLS)[number] } {
  return {
    colour: COLOURS[index % COLOURS.length],
    dash: DASHES[index % DASHES.length],
    symbol: SYMBOLS[index % SYMBOLS.length],
  };
}

/** A series at its points, or with `place` as its key in the legend. */
function seriesMarks(
  { points, style }: Series,
  index: number,
  draw: ChartOptions['draw'],
  place?: { dx: number; dy: number },
): Plot.Markish[] {
  const { colour, dash, symbol } = styleOf(style ?? index);
  const stroke = { stroke: colour, strokeWidth: 1.8, strokeDasharray: dash, strokeLinecap: 'butt' };
  const marker = {
    fill: colour,
    stroke: 'white',
    strokeWidth: 0.6,
    symbol,
    r: draw === 'markers' ? 4.6 : 3.8,
  };
  const key = { ...place, frameAnchor: 'top-left' } as const;
  const bar = {
    draw(path: CanvasPath): void {
      path.moveTo(-KEY_WIDTH / 2, 0);
      path.lineTo(KEY_WIDTH / 2, 0);
    },
  };
  const line = place
    ? Plot.vector([0], { ...key, ...stroke, shape: bar, anchor: 'start' })
    : Plot.line(points, stroke);
  const dots = place ? Plot.dot([0], { ...key, ...marker }) : Plot.dot(points, marker);
  return [draw === 'markers' ? null : line, draw === 'curves' ? null : dots];
}

function textAt(text: string, dx: number, dy: number, options: Plot.TextOptions = {}): Plot.Markish {
  return Plot.text([text], { frameAnchor: 'top-left', lineAnchor: 'middle', dx, dy, ...options });
}

/** The legend lies in the top margin, in as many columns as fit. */
function legend({ series, draw }: ChartOptions, width: number): { marks: Plot.Markish[]; height: number } {
  const entryWidth = KEY_WIDTH + 20 + LETTER_WIDTH * Math.max(...series.map(({ label }) => label.length));
  const columns = Math.max(1, Math.floor(width / entryWidth));
  const height = Math.ceil(series.length / columns) * ROW_HEIGHT + 12;
  const marks = series.flatMap((entry, index) => {
    const left = (index % columns) * entryWidth;
    const dy = (Math.floor(index / columns) + 0.5) * ROW_HEIGHT - height;
    return [
      seriesMarks(entry, index, draw, { dx: left + KEY_WIDTH / 2, dy }),
      textAt(entry.label, left + KEY_WIDTH + 6, dy),
    ];
  });
  return { marks, height };
}

export function drawChart(options: ChartOptions): string {
  const { title, standalone, series, draw, level } = options;
  const width = standalone ? 800 : 450;
  // Each decimal place of the tick labels needs room.
  const [, top = 1] = options.y.domain ?? [];
  const padding = standalone ? 14 : 4;
  const marginLeft = padding + 50 + 8 * Math.max(0, Math.ceil(-Math.log10(top / 5)));
  const key = legend(options, width - marginLeft);
  const marginTop = key.height + (standalone ? 44 : 4);
  const axis = { labelAnchor: 'center', labelArrow: 'none', tickSize: 4 } as const;
  const svg = Plot.plot({
    document: parseHTML('<html></html>').document,
    ariaLabel: title,
    width,
    height: marginTop + (standalone ? 260 : 220) + MARGIN.bottom + padding,
    marginTop,
    marginLeft,
    marginRight: MARGIN.right + padding,
    marginBottom: MARGIN.bottom + padding,
    x: { ...axis, labelOffset: MARGIN.bottom - 4, ...options.x },
    y: {
      ...axis,
      labelOffset: marginLeft - padding,
      grid: true,
      nice: true,
      zero: true,
      ticks: 5,
      ...options.y,
    },
    marks: [
      Plot.frame({ anchor: 'bottom', stroke: MUTED }),
      level && [
        Plot.ruleY([level.y], { stroke: MUTED, strokeDasharray: '1,3' }),
        Plot.text([level.label], {
          y: level.y,
          frameAnchor: 'right',
          dy: level.y > top / 2 ? 11 : -10,
          fill: MUTED,
        }),
      ],
      series.map((entry, index) => seriesMarks(entry, index, draw)),
      key.marks,
      standalone ? textAt(title, 0, 24 - marginTop, { fontSize: 15, fontWeight: 600 }) : null,
    ],
  });
  // Attributes in place of Plot's style sheet, which image sanitisers may drop.
  svg.querySelector('style')?.remove();
  const attributes = { role: 'img', 'font-size': `${FONT_SIZE}`, color: INK, class: 'chart' };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, value);
  if (standalone) {
    svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
    svg.insertAdjacentHTML('afterbegin', '<rect width="100%" height="100%" rx="8" fill="white"></rect>');
  }
  return svg.outerHTML.replace(/ d="[^"]*"| transform="[^"]*"/g, (text) =>
    text.replace(/(\.\d\d)\d+/g, '$1'),
  );
}
