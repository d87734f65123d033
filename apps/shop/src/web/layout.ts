import { readFileSync } from 'node:fs';
import { html } from './html.js';
import type { Page } from './route.js';

const STYLE = readFileSync(new URL('../../data/style.css', import.meta.url), 'utf8');

export function layout({ title, body }: Page, inCart?: number): string {
  const page = html`<meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>${title} · Kiln &amp; Leaf</title>
    <link rel="icon" href="data:," />
    <header>
      <a class="brand" href="/">Kiln <i>&amp;</i> Leaf</a>
      <a class="cart" href="/cart">Cart ${!!inCart && html`<b>${inCart}</b>`}</a>
    </header>
    <main>${body}</main>
    <footer>A sample shop, wired by Sinter. Nothing is charged, and nothing is sent.</footer>`;
  return `<!doctype html><html lang="en"><meta charset="utf-8"><style>${STYLE}</style>${page.markup}`;
}
