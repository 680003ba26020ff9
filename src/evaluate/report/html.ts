import type { Table } from '../tables.js';

/** Text that is already markup. Everything else that enters a page is escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

type Content = Markup | string | number | undefined | false | readonly Content[];

function toSource(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(toSource).join('');
  if (content === undefined || content === false) return '';
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(literals: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(literals.map((literal, index) => literal + toSource(contents[index])).join(''));
}

/** `linkOf` may give the address that a row's label points to. */
export function htmlTable(table: Table, linkOf?: (row: number) => string | undefined): Markup {
  const rows = table.rows.map(({ label, cells, kind = 'plain', best }, row) => {
    if (kind === 'heading') {
      return html`<tr class="heading"><th colspan="${table.columns.length + 1}"><span>${label}</span></th></tr>`;
    }
    const link = linkOf?.(row);
    const name = link ? html`<a href="${link}">${label}</a>` : label;
    const data = cells.map((cell, column) =>
      best?.[column] ? html`<td class="best">*${cell}</td>` : html`<td>${cell}</td>`,
    );
    return html`<tr class="${kind}"><th scope="row"><bdi>${name}</bdi></th>${data}</tr>\n`;
  });
  return html`<h4>${table.title}</h4>
<div class="scroll" style="max-width: ${26 + 10 * table.columns.length}rem" tabindex="0" role="group" aria-label="${table.title}"><table>
<thead><tr><th scope="col">${table.corner}</th>${table.columns.map((name) => html`<th scope="col">${name}</th>`)}</tr></thead>
<tbody>${rows}</tbody></table></div>
${table.notes?.map((note) => html`<p class="note">${note}</p>`)}`;
}

export function htmlFigure(svg: string, name: string, caption: string): Markup {
  return html`<figure>${new Markup(svg)}<figcaption><b>${name}</b> ${caption}</figcaption></figure>\n`;
}
