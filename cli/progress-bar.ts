import { writeText } from './messages.js';
import { columnsTaken, isTerminal, plain } from './terminal.js';

const CLEAR_LINE = '\r\u001b[K';
const BAR_CELLS = 20;
const REDRAW_MS = 100;

function describeTime(seconds: number): string {
  const whole = Math.ceil(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const padded = (count: number): string => String(count).padStart(2, '0');
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(whole % 60)}`;
}

/** The end of a path tells files apart, so that is what stays. */
function keepEnd(text: string, columns: number): string {
  if (columnsTaken(text) <= columns) return text;
  const characters = [...text].slice(-columns);
  while (characters.length > 0 && columnsTaken(characters.join('')) >= columns) characters.shift();
  return `…${characters.join('')}`;
}

/** `bytes` is of the whole work, or 0 if that is not known. */
export function progressLine(
  share: number,
  seconds: number,
  bytes: number,
  label: string,
  columns: number,
): string {
  const cells = Math.min(BAR_CELLS, columns >> 2);
  const figures = [
    `[${'#'.repeat(Math.round(share * cells)).padEnd(cells, '-')}] ${Math.floor(share * 100)}%`,
    ...(bytes > 0 && share > 0 ? [`${((share * bytes) / seconds / 1e6).toFixed(1)} MB/s`] : []),
    ...(share > 0 ? [`${describeTime((seconds * (1 - share)) / share)} left`] : []),
  ].join(' ');
  const room = columns - 2 - figures.length;
  return room > 1 ? `${figures} ${keepEnd(plain(label), room)}` : figures.slice(0, columns - 1);
}

/** A progress bar on standard error, drawn only when that is a terminal. */
export class ProgressBar {
  readonly #bytes: number;
  readonly #startedAt = performance.now();
  #lastDraw = this.#startedAt;
  #drawn = false;

  constructor(bytes = 0) {
    this.#bytes = bytes;
  }

  update(share: number, label: string): void {
    const now = performance.now();
    if (now - this.#lastDraw < REDRAW_MS) return;
    this.#lastDraw = now;
    if (!isTerminal('stderr')) return;
    const seconds = (now - this.#startedAt) / 1000;
    writeText(
      'stderr',
      CLEAR_LINE +
        progressLine(Math.min(share, 1), seconds, this.#bytes, label, process.stderr.columns || 80),
    );
    this.#drawn = true;
  }

  /** Call before printing anything else. */
  clear(): void {
    if (this.#drawn) writeText('stderr', CLEAR_LINE);
    this.#drawn = false;
  }
}
