import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Snapshot } from './data.js';

function sourceFor(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** The whole page, and the policy that lets nothing else run. Without `snapshot`, it asks its server for the data. */
export function pageDocument(snapshot?: Snapshot): { html: string; policy: string } {
  const script = readFileSync(new URL('page/main.js', import.meta.url), 'utf8');
  const style = readFileSync(new URL('page/style.css', import.meta.url), 'utf8');
  const policy = [
    "default-src 'none'",
    `script-src ${sourceFor(script)}`,
    `style-src ${sourceFor(style)}`,
    `connect-src ${snapshot ? "'none'" : "'self'"}`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
  // With no "<" in it, no name can end the element or begin a comment.
  const data = JSON.stringify(snapshot ?? null).replaceAll('<', '\\u003c');
  // Cytoscape adds a style element, which the policy would refuse, unless one has this id.
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sinter Probe</title>
<link rel="icon" href="data:,">
<style id="__________cytoscape_stylesheet">${style}</style>
<div id="app"></div>
<noscript>Probe needs JavaScript.</noscript>
<script type="application/json" id="snapshot">${data}</script>
<script>${script}</script>
</html>
`;
  return { html, policy };
}
