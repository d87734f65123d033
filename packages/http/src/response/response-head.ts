import type { OutgoingHttpHeader, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { override } from '../override.js';

type HeaderArgument = OutgoingHttpHeaders | OutgoingHttpHeader[] | undefined;

/** Puts the arguments of `writeHead` on the response without sending them, so that they can still be added to. */
function applyHead(response: ServerResponse, [status, second, third]: unknown[]): void {
  response.statusCode = status as number;
  if (typeof second === 'string') response.statusMessage = second;
  const headers = (typeof second === 'string' ? third : (third ?? second)) as HeaderArgument;
  if (!Array.isArray(headers)) {
    for (const [name, value] of Object.entries(headers ?? {})) response.setHeader(name, value!);
    return;
  }
  // Node takes both a list of pairs and a flat list, and in either a name may be repeated.
  const flat = (Array.isArray(headers[0]) ? headers.flat() : headers) as string[];
  for (let at = 0; at < flat.length; at += 2) response.removeHeader(flat[at]!);
  for (let at = 0; at < flat.length; at += 2) response.appendHeader(flat[at]!, flat[at + 1]!);
}

/** Adds a cookie at the last moment, so that it neither replaces the handler's nor is replaced by them. */
export function addCookieLate(response: ServerResponse, cookie: () => string): void {
  // For now too, because in `res.writeHead(200, cart.headers())` the method has been looked up already.
  const early = cookie();
  response.appendHeader('Set-Cookie', early);
  const writeHead = response.writeHead.bind(response);
  override(response, 'writeHead', (...args: unknown[]) => {
    applyHead(response, args);
    const line = cookie();
    const others = [response.getHeader('set-cookie') ?? []]
      .flat()
      .map(String)
      .filter((each) => each !== early && each !== line);
    response.setHeader('Set-Cookie', [...others, line]);
    return writeHead(response.statusCode);
  });
}
