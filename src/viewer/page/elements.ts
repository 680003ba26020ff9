// All text enters the page through `textContent`, so a file's name or header can never be markup.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function element(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}

export function say(id: string, text: string, tone: 'plain' | 'good' | 'bad' = 'plain'): void {
  Object.assign(byId(id), { textContent: text, className: `message ${tone}` });
}

export function percent(share: number): string {
  return `${Math.floor(100 * share)}%`;
}
