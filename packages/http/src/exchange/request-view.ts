import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { HttpRequest } from '#api';
import type { Incoming } from '../options.js';

export type ParamsReader = (
  native: unknown,
) => Readonly<Record<string, string | string[] | undefined>> | undefined;

export function pathOf(url: string): string {
  // A request to a proxy has the scheme and host in front.
  const path = url.startsWith('/') ? url : url.replace(/^\w+:\/\/[^/?]*/, '');
  const end = path.indexOf('?');
  return (end < 0 ? path : path.slice(0, end)) || '/';
}

export function queryOf(url: string): URLSearchParams {
  const start = url.indexOf('?');
  return new URLSearchParams(start < 0 ? '' : url.slice(start));
}

/** The object behind the `HttpRequest` bean. */
export class RequestView implements HttpRequest {
  readonly method: string;
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  readonly raw: IncomingMessage;
  readonly native: unknown;
  readonly #url: string;
  readonly #readParams: ParamsReader;
  #query: URLSearchParams | undefined;

  constructor({ raw, url, native }: Incoming, readParams: ParamsReader) {
    this.method = raw.method ?? 'GET';
    this.path = pathOf(url);
    this.headers = raw.headers;
    this.raw = raw;
    this.native = native;
    this.#url = url;
    this.#readParams = readParams;
  }

  get query(): URLSearchParams {
    return (this.#query ??= queryOf(this.#url));
  }

  get params(): HttpRequest['params'] {
    const params = this.#readParams(this.native) ?? {};
    if (!Object.values(params).some(Array.isArray)) return params as HttpRequest['params'];
    // Express 5 gives a wildcard as its segments.
    return Object.fromEntries(
      Object.entries(params).map(([name, value]) => [name, Array.isArray(value) ? value.join('/') : value!]),
    );
  }
}
