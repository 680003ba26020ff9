// Which part of the image is on the screen, and the pointer, wheel and keys that move it.
import type { Rectangle } from '../../core/image.js';

export interface Point {
  x: number;
  y: number;
}

const MOST_ZOOM = 64;
/** An arrow moves by this share of the screen, or with Shift by one pixel of the image. */
const ARROW_SHARE = 0.125;
const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

export class Viewport {
  /** CSS pixels for one of the image. */
  zoom = 1;
  /** The place in the image whose value is shown, and whether the keyboard chose it. */
  probe: (Point & { byKeyboard: boolean }) | undefined;
  readonly #canvas: HTMLElement;
  readonly #changed: () => void;
  readonly #pointers = new Map<number, Point>();
  #size = { width: 1, height: 1 };
  #centre: Point = { x: 0, y: 0 };
  #isFitted = true;

  constructor(canvas: HTMLElement, changed: () => void) {
    this.#canvas = canvas;
    this.#changed = changed;
    new ResizeObserver(() => (this.#isFitted ? this.fit() : changed())).observe(canvas);
    canvas.addEventListener('keydown', (event) => this.#press(event));
    canvas.addEventListener('pointermove', (event) => this.#move(event));
    canvas.addEventListener('dblclick', (event) => this.zoomBy(2, this.#offsetOf(event)));
    canvas.addEventListener('pointerdown', (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, this.#offsetOf(event));
      this.#move(event);
    });
    for (const end of ['pointerup', 'pointercancel'] as const)
      canvas.addEventListener(end, ({ pointerId }) => this.#pointers.delete(pointerId));
    const turn = (event: WheelEvent): void => {
      event.preventDefault();
      this.zoomBy(2 ** (-event.deltaY / (event.deltaMode === 0 ? 300 : 10)), this.#offsetOf(event));
    };
    canvas.addEventListener('wheel', turn, { passive: false });
  }

  /** In the image's pixels, with fractions. It may reach outside the image. */
  get visible(): Rectangle {
    const [width, height] = [this.#canvas.clientWidth / this.zoom, this.#canvas.clientHeight / this.zoom];
    return { x: this.#centre.x - width / 2, y: this.#centre.y - height / 2, width, height };
  }

  /** An image of the same size as the last keeps the view, so that frames can be compared. */
  show({ width, height }: { width: number; height: number }): void {
    if (width === this.#size.width && height === this.#size.height) return;
    this.#size = { width, height };
    this.probe = undefined;
    this.fit();
  }

  fit(): void {
    this.zoom = this.#fittingZoom();
    this.#centre = { x: this.#size.width / 2, y: this.#size.height / 2 };
    this.#isFitted = true;
    this.#changed();
  }

  /** `fixed`, counted from the centre of the screen, stays where it is. */
  zoomBy(factor: number, fixed: Point = { x: 0, y: 0 }): void {
    const before = this.zoom;
    this.zoom = Math.min(MOST_ZOOM, Math.max(Math.min(1, this.#fittingZoom() / 2), before * factor));
    const shift = 1 / before - 1 / this.zoom;
    this.#pan(fixed.x * shift, fixed.y * shift);
  }

  #fittingZoom(): number {
    const { clientWidth, clientHeight } = this.#canvas;
    return Math.min(MOST_ZOOM, clientWidth / this.#size.width, clientHeight / this.#size.height) || 1;
  }

  #pan(x: number, y: number): void {
    const within = (value: number, side: number): number => Math.max(0.5, Math.min(side - 0.5, value));
    this.#centre = {
      x: within(this.#centre.x + x, this.#size.width),
      y: within(this.#centre.y + y, this.#size.height),
    };
    this.#isFitted = false;
    this.#changed();
  }

  #offsetOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top, width, height } = this.#canvas.getBoundingClientRect();
    return { x: clientX - left - width / 2, y: clientY - top - height / 2 };
  }

  #move(event: PointerEvent): void {
    const [before, now] = [this.#pointers.get(event.pointerId), this.#offsetOf(event)];
    if (before && (before.x !== now.x || before.y !== now.y)) {
      this.#pointers.set(event.pointerId, now);
      const other = [...this.#pointers.values()].find((point) => point !== now);
      const distance = (point: Point): number =>
        other ? Math.hypot(point.x - other.x, point.y - other.y) || 1 : 1;
      if (other) this.zoomBy(distance(now) / distance(before), other);
      else this.#pan((before.x - now.x) / this.zoom, (before.y - now.y) / this.zoom);
    }
    this.probe = {
      x: this.#centre.x + now.x / this.zoom,
      y: this.#centre.y + now.y / this.zoom,
      byKeyboard: false,
    };
    this.#changed();
  }

  #press(event: KeyboardEvent): void {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    if (ctrlKey || metaKey || altKey) return;
    const { width, height } = this.visible;
    const step = shiftKey ? 1 : ARROW_SHARE * Math.min(width, height);
    if (key in ARROWS) this.#pan(ARROWS[key].x * step, ARROWS[key].y * step);
    else if (key === '+' || key === '=') this.zoomBy(2);
    else if (key === '-') this.zoomBy(0.5);
    else if (key === '1') this.zoomBy(1 / this.zoom);
    else if (key === '0') this.fit();
    else return;
    event.preventDefault();
    this.probe = { ...this.#centre, byKeyboard: true };
  }
}
