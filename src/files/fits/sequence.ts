// Puts the parts of a FITS file in the order that they had in its source.
import { readUpTo } from '../../core/io/byte-source.js';
import { Spool } from '../../core/io/spool.js';
import { Appender, PIECE_BYTES } from '../bytes.js';

/** Writes what comes before a part's data, once its turn has come. */
type Opening = () => Promise<void>;

export class Sequence {
  readonly #output: Appender;
  #spool: Spool | undefined;
  readonly #waiting: { place: number; open: Opening; data: Appender; start: number }[] = [];

  constructor(output: Appender) {
    this.#output = output;
  }

  /** From here on, parts wait in a spool until `flush`. */
  hold(): void {
    this.#spool ??= new Spool();
  }

  /** Gives where the part's data is to go. `place` is where it lay in the source. */
  async add(place: number, open: Opening): Promise<Appender> {
    if (!this.#spool) {
      await open();
      return this.#output;
    }
    const data = new Appender(this.#spool);
    data.position = this.#waiting.at(-1)?.data.position ?? 0;
    this.#waiting.push({ place, open, data, start: data.position });
    return data;
  }

  async flush(): Promise<void> {
    for (const { open, data, start } of this.#waiting.splice(0).sort((a, b) => a.place - b.place)) {
      await open();
      for (let at = start; at < data.position; at += PIECE_BYTES)
        await this.#output.append(
          await readUpTo(this.#spool as Spool, at, Math.min(PIECE_BYTES, data.position - at)),
        );
    }
  }

  async close(): Promise<void> {
    await this.#spool?.close();
  }
}
