import { STATUS_CODES, type ServerResponse } from 'node:http';
import { SinterError } from '#api';
import type { FailureSink } from '#contexts';
import { override } from '../override.js';
import { applyHead } from '../response-head.js';

type Output = 'write' | 'end' | 'flushHeaders';
type Call = readonly [Output, unknown[]];
type Method = (...args: unknown[]) => unknown;

/** Replaces whatever a handler has prepared with a bare error or, if that is too late, breaks the connection. */
export function answerWithError(response: ServerResponse, error: unknown): void {
  if (response.writableEnded) return;
  if (response.headersSent) return void response.destroy();
  const code = error instanceof SinterError ? error.code : '';
  const status = STATUS_BY_CODE.get(code) ?? 500;
  for (const name of response.getHeaderNames()) response.removeHeader(name);
  response.statusCode = status;
  response.statusMessage = STATUS_CODES[status]!;
  const body = `${response.statusMessage}${code && ` (${code})`}\n`;
  response.setHeader('Content-Type', 'text/plain; charset=utf-8');
  response.setHeader('Content-Length', body.length);
  response.end(body);
}

const STATUS_BY_CODE = new Map([
  ['unknown-conversation', 410],
  ['busy-conversation', 409],
  ['session-busy', 503],
  ['session-lock-lost', 503],
  ['session-store-failed', 503],
  ['too-many-sessions', 503],
  ['container-closed', 503],
]);

/**
 * Holds back a response's first and last bytes until its session has been saved. To the handler and its
 * framework, what is held back looks as if it had been sent.
 */
export class ResponseGate {
  readonly #response: ServerResponse;
  #save: (() => Promise<void>) | undefined;
  #onFailure: FailureSink | undefined;
  readonly #real: Record<Output | 'writeHead', Method>;
  readonly #waiting: Call[] = [];
  /** Set while a call goes through, in which Node calls `writeHead` itself. */
  #passing = false;
  #started = false;
  #failure: Error | undefined;
  #owesDrain = false;
  #bytes = 0;

  /** It lets everything through until `guard` is called. */
  constructor(response: ServerResponse) {
    this.#response = response;
    const methods = response as unknown as Record<Output | 'writeHead', Method>;
    const { write, end, flushHeaders, writeHead } = methods;
    this.#real = { write, end, flushHeaders, writeHead };
    override(methods, 'writeHead', (...args) => {
      if (this.#passing || !this.#save) return writeHead.apply(response, args);
      if (this.#failure) return response;
      applyHead(response, args);
      this.#pretend('headersSent');
      return response;
    });
    override(methods, 'write', (...args) => this.#offer(['write', args]));
    override(methods, 'flushHeaders', () => void this.#offer(['flushHeaders', []]));
    override(methods, 'end', (...args) => (this.#offer(['end', args]), response));
  }

  guard(save: () => Promise<void>, onFailure: FailureSink): void {
    this.#save = save;
    this.#onFailure = onFailure;
  }

  #offer(call: Call): unknown {
    if (this.#passing || !this.#save) return this.#real[call[0]].apply(this.#response, call[1]);
    if (this.#failure) return this.#refuse(call);
    if (this.#waiting.length === 0 && !this.#needsSave(call)) return this.#pass(call);
    this.#pretend('headersSent');
    if (call[0] === 'end') this.#pretend('writableEnded');
    if (call[0] === 'write') this.#owesDrain = true;
    if (this.#waiting.push(call) === 1) void this.#flush();
    return false;
  }

  /** With a `Content-Length`, the client takes the last byte for the end. */
  #needsSave(call: Call): boolean {
    if (!this.#started || call[0] === 'end') return true;
    return this.#bytes + sizeOf(call) >= Number(this.#response.getHeader('content-length'));
  }

  async #flush(): Promise<void> {
    const waiting = this.#waiting;
    try {
      while (waiting.length > 0) {
        if (this.#needsSave(waiting[0]!)) await this.#save!();
        this.#pass(waiting[0]!);
        waiting.shift();
      }
    } catch (error) {
      this.#fail(error);
      return;
    }
    const response = this.#response;
    const drains = this.#owesDrain && !response.writableEnded && !response.writableNeedDrain;
    this.#owesDrain = false;
    if (drains) response.emit('drain');
  }

  #pass(call: Call): unknown {
    const result = this.#openly(() => this.#real[call[0]].apply(this.#response, call[1]));
    this.#started = true;
    this.#bytes += sizeOf(call);
    return result;
  }

  #openly(work: () => unknown): unknown {
    const response = this.#response;
    const ended = response.writableEnded;
    Reflect.deleteProperty(response, 'headersSent');
    Reflect.deleteProperty(response, 'writableEnded');
    this.#passing = true;
    try {
      return work();
    } finally {
      this.#passing = false;
      if (ended && !response.writableEnded) this.#pretend('writableEnded');
    }
  }

  #fail(error: unknown): void {
    this.#failure = error as Error;
    this.#onFailure!(error);
    this.#openly(() => answerWithError(this.#response, error));
    for (const call of this.#waiting.splice(0)) this.#refuse(call);
  }

  #refuse([, args]: Call): false {
    const callback = args.at(-1);
    if (typeof callback === 'function') process.nextTick(callback, this.#failure);
    return false;
  }

  #pretend(property: 'headersSent' | 'writableEnded'): void {
    Object.defineProperty(this.#response, property, { value: true, configurable: true });
  }
}

function sizeOf([, [chunk, encoding]]: Call): number {
  if (typeof chunk !== 'string') return chunk instanceof Uint8Array ? chunk.byteLength : 0;
  return Buffer.byteLength(chunk, typeof encoding === 'string' ? (encoding as BufferEncoding) : 'utf8');
}
