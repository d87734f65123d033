import { createServer, type Server } from 'node:http';
import { pageDocument } from './document.js';
import type { Recorder } from './recording/recorder.js';

/** Any port, since a tunnel may change it. The name is what a page that rebinds its DNS cannot forge. */
const LOOPBACK_HOST = /^(?:127\.0\.0\.1|localhost|\[::1\])(?::\d+)?$/i;

export function createProbeServer(recorder: Recorder): Server {
  const { html, policy } = pageDocument();
  const routes = new Map<string, [type: string, body: () => string]>([
    ['/', ['text/html', () => html]],
    ['/model.json', ['application/json', () => JSON.stringify(recorder.model)]],
    ['/activity.json', ['application/json', () => JSON.stringify(recorder.activity())]],
  ]);
  return createServer((request, response) => {
    const send = (status: number, body: string, type = 'text/plain'): void => {
      response
        .writeHead(status, {
          'content-type': `${type}; charset=utf-8`,
          'content-security-policy': `${policy}; frame-ancestors 'none'`,
          'cross-origin-resource-policy': 'same-origin',
          'x-content-type-options': 'nosniff',
          'referrer-policy': 'no-referrer',
          'cache-control': 'no-store',
          allow: 'GET',
        })
        .end(body);
    };
    if (!LOOPBACK_HOST.test(request.headers.host ?? ''))
      return send(403, 'Probe answers only as 127.0.0.1 or localhost.');
    if (request.method !== 'GET') return send(405, 'Probe is read-only.');
    const route = routes.get(request.url!.split('?', 1)[0]!);
    if (!route) return send(404, 'Probe has no such page.');
    try {
      send(200, route[1](), route[0]);
    } catch (error) {
      // A failure of the view must not take the application down.
      send(500, `Probe failed: ${String(error)}`);
    }
  });
}
