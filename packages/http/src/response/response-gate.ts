import type { ServerResponse } from 'node:http';
import type { FailureSink } from '#contexts';
import { override } from '../override.js';
import { withOutlet, type Outlet } from './outlet.js';

type Method = (...args: unknown[]) => unknown;
type Call = readonly [method: string, args: unknown[]];

/**
 * Holds back a response's first and last bytes until its session has been saved. It stands below the response, on the
 * connection, so to Node, middleware and the handler a save looks like a slow client.
 */
export class ResponseGate {
  readonly #response: ServerResponse;
  readonly #save: () => Promise<void>;
  readonly #onFailure: FailureSink;
  readonly #methods = new Map<string, readonly [real: Method, own: Method]>();
  #outlet: Outlet | undefined;
  #waiting: Call[] = [];
  #waitingBytes = 0;
  #flushing = false;
  #owesDrain = false;
  /** The head has got out. */
  #started = false;
  /** It holds nothing back any more. */
  #open = false;
  /** How many bytes the client still expects, if the head says so. It takes the last for the end. */
  #remaining: number | undefined;

  constructor(response: ServerResponse, save: () => Promise<void>, onFailure: FailureSink) {
    this.#response = response;
    this.#save = save;
    this.#onFailure = onFailure;
    withOutlet(response, (outlet) => this.#install(outlet));
  }

  /** Answers with the error or, if that is too late, breaks the connection. */
  fail(error: unknown): void {
    const outlet = this.#outlet;
    if (this.#open) return;
    const dropped = this.#waiting.splice(0);
    this.#remove();
    if (outlet && !this.#started) outlet.refuse(error);
    else this.#response.destroy();
    // The callback of an empty write would tell Node that the response is complete.
    for (const [, args] of dropped)
      if (args[0] && typeof args.at(-1) === 'function') process.nextTick(args.at(-1) as Method, error);
  }

  #install(outlet: Outlet): void {
    if (this.#open) return;
    this.#outlet = outlet;
    const stream = outlet.stream as unknown as Record<string, Method>;
    for (const name of outlet.methods) {
      const real = stream[name]!;
      override(stream, name, (...args) => {
        const passes = this.#open || (name === 'destroy' && !this.#flushing);
        return passes ? real.apply(stream, args) : this.#hold([name, args]);
      });
      this.#methods.set(name, [real, stream[name]!]);
    }
  }

  #remove(): void {
    this.#open = true;
    const stream = this.#outlet?.stream as unknown as Record<string, Method>;
    if (this.#methods.has('respond')) Reflect.deleteProperty(stream, 'headersSent');
    for (const [name, [real, own]] of this.#methods) if (stream[name] === own) stream[name] = real;
  }

  #hold(call: Call): unknown {
    const { stream } = this.#outlet!;
    const [name] = call;
    this.#waiting.push(call);
    // An HTTP/2 response asks its stream whether it has a head.
    if (name === 'respond') Object.defineProperty(stream, 'headersSent', { value: true, configurable: true });
    if (!this.#flushing) {
      this.#flushing = true;
      // Only once the caller has returned is it known whether these are the last bytes.
      process.nextTick(() => void this.#flush());
    }
    if (name !== 'write') return stream;
    this.#waitingBytes += sizeOf(call);
    this.#owesDrain ||= this.#waitingBytes >= stream.writableHighWaterMark || stream.writableNeedDrain;
    return !this.#owesDrain;
  }

  async #flush(): Promise<void> {
    const response = this.#response;
    try {
      while (this.#waiting.length > 0) {
        const batch = this.#waiting.slice();
        const isLast = response.writableEnded || batch.some(([name]) => name === 'end');
        // An informational head, such as 100 Continue, promises nothing.
        const hasHead = isLast || response.headersSent;
        const isComplete = hasHead && this.#countDown(batch);
        if (hasHead && (!this.#started || isLast || isComplete)) await this.#save();
        if (this.#open) return;
        this.#started ||= hasHead;
        const calls = this.#waiting.splice(0, isLast ? Infinity : batch.length);
        if (isLast) this.#remove();
        this.#pass(calls);
      }
    } catch (error) {
      if (!this.#open) this.#onFailure(error);
      return this.fail(error);
    }
    const { stream } = this.#outlet!;
    const drains = this.#owesDrain && !stream.writableNeedDrain;
    this.#flushing = this.#owesDrain = false;
    this.#waitingBytes = 0;
    if (drains) stream.emit('drain');
  }

  /** Whether the batch completes a body of a declared length. */
  #countDown(batch: readonly Call[]): boolean {
    this.#remaining ??= expectedBytes(batch, this.#response);
    for (const call of batch) this.#remaining -= sizeOf(call);
    return this.#remaining <= 0;
  }

  #pass(calls: readonly Call[]): void {
    const { stream } = this.#outlet!;
    for (const [index, [name, args]] of calls.entries()) {
      // Writes in a row go out as one packet.
      if (name === 'write' && calls[index - 1]?.[0] !== 'write') stream.cork();
      if (name === 'respond') Reflect.deleteProperty(stream, 'headersSent');
      if (name !== 'respond' || !stream.destroyed) this.#methods.get(name)![0].apply(stream, args);
      if (name === 'write' && calls[index + 1]?.[0] !== 'write') stream.uncork();
    }
  }
}

/** The size of the whole response. Only its bytes show the headers that were passed to `writeHead`. */
function expectedBytes(batch: readonly Call[], response: ServerResponse): number {
  const texts = batch.map(([, [chunk]]) => (typeof chunk === 'string' ? chunk : ''));
  const first = texts.findIndex((text) => /^HTTP\/1\.1 [2-9]/.test(text));
  if (first < 0) return Number(response.getHeader('content-length') ?? Infinity);
  const head = texts[first]!.slice(0, texts[first]!.indexOf('\r\n\r\n') + 4);
  return head.length + Number(/^content-length: *(\d+)/im.exec(head)?.[1] ?? Infinity);
}

function sizeOf([, [chunk, encoding]]: Call): number {
  if (typeof chunk !== 'string') return chunk instanceof Uint8Array ? chunk.byteLength : 0;
  return Buffer.byteLength(chunk, typeof encoding === 'string' ? (encoding as BufferEncoding) : 'utf8');
}
