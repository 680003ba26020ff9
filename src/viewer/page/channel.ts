// One channel's controls: its band, and its stretch beside a histogram of what is in view.
import type { ImageShape } from '../../core/image.js';
import { contrastRange, probeSamples, type Range } from '../../core/stretch.js';
import { byId } from './elements.js';

const BINS = 128;
const COLOURS: Record<string, string> = {
  Grey: '#b8c2cc',
  Red: '#f07878',
  Green: '#68c888',
  Blue: '#78a8f8',
};

export class Channel {
  readonly element: HTMLElement;
  range: Range = [0, 0];
  /** The stretch follows the view until the first view is complete, or the user sets it. */
  isAutomatic = true;
  readonly #name: string;
  readonly #isFloat: boolean;
  readonly #band: HTMLInputElement;
  readonly #sliders: HTMLInputElement[];
  readonly #numbers: HTMLInputElement[];
  #probes: Float64Array = new Float64Array(0);
  /** What the histogram and the sliders span. */
  #domain: Range = [0, 1];

  constructor(name: string, band: number, shape: ImageShape, changed: (what: 'band' | 'stretch') => void) {
    this.element = byId<HTMLTemplateElement>('channel').content.firstElementChild?.cloneNode(
      true,
    ) as HTMLElement;
    const inputs = (selector: string): HTMLInputElement[] => [
      ...this.element.querySelectorAll<HTMLInputElement>(selector),
    ];
    this.#name = name;
    this.#isFloat = shape.float ?? false;
    [this.#band] = inputs('.band input');
    this.#sliders = inputs('[type=range]');
    this.#numbers = inputs('.limit');
    for (const input of inputs('input')) input.ariaLabel = `${name} ${input.ariaLabel}`;
    (this.element.querySelector('.band span') as HTMLElement).textContent = `${name} band`;
    (this.element.querySelector('.band') as HTMLElement).hidden = shape.bands === 1;
    Object.assign(this.#band, { max: shape.bands, value: band + 1 });
    this.#band.onchange = () => {
      this.#band.valueAsNumber = Math.max(
        1,
        Math.min(shape.bands, Math.round(this.#band.valueAsNumber) || 1),
      );
      this.isAutomatic = true;
      changed('band');
    };
    const set = (end: number, value: number): void => {
      if (Number.isFinite(value)) this.range = this.range.with(end, value) as unknown as Range;
      this.isAutomatic = false;
      this.#show();
      changed('stretch');
    };
    for (const end of [0, 1]) {
      const share = (): number => this.#sliders[end].valueAsNumber / Number(this.#sliders[end].max);
      this.#sliders[end].oninput = () =>
        set(end, this.#tidy(this.#domain[0] * (1 - share()) + this.#domain[1] * share()));
      this.#numbers[end].oninput = () => {
        this.isAutomatic = false;
      };
      this.#numbers[end].onchange = () => set(end, this.#numbers[end].valueAsNumber);
    }
  }

  get band(): number {
    return this.#band.valueAsNumber - 1;
  }

  observe(samples: Float64Array, noData: number | undefined): void {
    this.#probes = probeSamples(samples, noData);
    const [low, high] = contrastRange(this.#probes);
    if (this.isAutomatic) this.range = [this.#tidy(low), this.#tidy(high)];
    // A few extreme values must not squeeze all the others into one bin.
    const least = Math.max(this.#probes[0] ?? 0, low - (high - low));
    const most = Math.min(this.#probes.at(-1) ?? 1, high + (high - low));
    this.#domain = [Math.min(least, ...this.range), Math.max(most, ...this.range)];
    this.#show();
  }

  #tidy(value: number): number {
    return this.#isFloat ? Number(value.toPrecision(7)) : Math.round(value);
  }

  #shareOf(value: number): number {
    const [least, most] = this.#domain;
    return (value - least) / (most - least) || 0;
  }

  #show(): void {
    this.range.forEach((value, end) => {
      const slider = this.#sliders[end];
      slider.valueAsNumber = Math.max(0, Math.min(1, this.#shareOf(value))) * Number(slider.max);
      const text = String(Number(value.toPrecision(this.#isFloat ? 7 : 10)));
      // A tile may come while a number is being typed.
      if (text !== slider.ariaValueText || document.activeElement !== this.#numbers[end])
        this.#numbers[end].value = text;
      slider.ariaValueText = text;
    });
    // Fewer levels than bins would leave a comb of empty ones.
    const bins = this.#isFloat ? BINS : Math.min(BINS, Math.floor(this.#domain[1] - this.#domain[0]) + 1);
    const counts = new Float64Array(bins);
    for (const value of this.#probes) {
      const share = this.#shareOf(value);
      if (share >= 0 && share <= 1) counts[Math.min(bins - 1, Math.floor(share * bins))]++;
    }
    const canvas = this.element.querySelector('canvas') as HTMLCanvasElement;
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    const { width, height } = canvas;
    const [tallest, [left, right]] = [
      Math.max(1, ...counts),
      this.range.map((value) => width * this.#shareOf(value)),
    ];
    context.clearRect(0, 0, width, height);
    context.fillStyle = '#ffffff14';
    context.fillRect(left, 0, right - left, height);
    context.fillStyle = COLOURS[this.#name];
    // By the square root, so that small classes show beside a large one.
    counts.forEach((count, bin) => {
      context.fillRect(
        Math.floor((bin * width) / bins),
        height,
        Math.ceil(width / bins),
        -height * Math.sqrt(count / tallest),
      );
    });
  }
}
