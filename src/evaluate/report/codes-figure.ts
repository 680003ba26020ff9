// The ranking of codes as bars. They are HTML, so that long names wrap on a phone.
import { BLOCK_GPO2, type SubbandRanking } from '../code-ranking.js';
import { html, type Markup } from './html.js';

/** A code that needs more than this many times the cheapest one's bits has its bar cut off. */
const WIDEST_RATIO = 2;

export function codesFigure({ codes, count, entropyBits }: SubbandRanking): Markup {
  const able = codes.flatMap(({ code, bits }) => (bits === null ? [] : [{ code, bits }]));
  const widest = Math.min(WIDEST_RATIO * able[0].bits, able[able.length - 1].bits);
  const widthOf = (bits: number): string => `${(100 * Math.min(1, bits / widest)).toFixed(1)}%`;
  const rows = able.map(({ code, bits }) => {
    const kind = code === BLOCK_GPO2 ? 'own' : bits > widest ? 'cut' : '';
    return html`<li class="${kind}"><span>${code}</span><div><i style="width: ${widthOf(bits)}"></i></div><b>${(bits / count).toFixed(2)}</b></li>`;
  });
  return html`<figure class="ranking" style="--entropy: ${widthOf(entropyBits)}"><ol>${rows}</ol>
<figcaption><b>Bits a coefficient, cheapest first.</b> The blue bar, ${BLOCK_GPO2}, is ricelet's own Rice coder.
The dotted line is the zero-order entropy, ${(entropyBits / count).toFixed(2)}, and a bar that fades is cut off.</figcaption></figure>`;
}
