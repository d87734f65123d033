import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Activation, Background, Task } from '#contexts';
import { override } from '../override.js';
import { isUpgrade } from '../upgrade.js';

/** Node does not close the pipelined responses that are still waiting for a socket when that goes. */
const pipelined = new WeakMap<Socket, Set<() => void>>();

/** Ties a request context to one request and its response. It ends once both the response and the handler have. */
export class Exchange {
  readonly #activation: Activation;
  readonly #response: ServerResponse;
  readonly #background: Background;
  readonly #disconnectTimeout: number;
  readonly #task: Task;
  /** The response, and the handlers that are still running. */
  #holders = 1;
  #closed = false;
  #released = false;
  /** Whether a handler's promise tells when the work is over. */
  #followed = false;
  #grace: NodeJS.Timeout | undefined;

  constructor(
    activation: Activation,
    task: Task,
    request: IncomingMessage,
    response: ServerResponse,
    background: Background,
    disconnectTimeout: number,
  ) {
    this.#activation = activation;
    this.#task = task;
    this.#response = response;
    this.#background = background;
    this.#disconnectTimeout = disconnectTimeout;
    this.#bindEvents(request);
    this.#bindEvents(response);
    // The handler must get its turn first.
    if (response.destroyed || request.socket.destroyed) setImmediate(() => this.#close());
    else if (!response.socket) this.#watchSocket(request.socket);
    if (isUpgrade(request)) this.#watchHandshake(request.socket);
  }

  run<R>(work: () => R): R {
    return this.#activation.enter(work);
  }

  /** The same for another container of the family, which is then the current one. */
  runFor<R>(container: object, work: () => R): R {
    return this.run(() => this.#activation.join(container, work));
  }

  /** Keeps the context until a handler's promise has settled. */
  follow(handling: Promise<unknown>): void {
    if (!this.#activation.retain()) return;
    this.#holders++;
    this.#followed = true;
    const letGo = (): void => this.#letGo();
    handling.then(letGo, letGo);
    if (this.#closed) this.#release();
  }

  /** A stream's events come from its socket, which belongs to no request. */
  #bindEvents(stream: EventEmitter): void {
    // oxlint-disable-next-line typescript/unbound-method -- It is applied to the stream.
    const { emit } = stream;
    override(stream, 'emit', (name: string | symbol, ...args: unknown[]): boolean => {
      try {
        return stream.listenerCount(name) === 0 || this.#activation.isEntered()
          ? emit.call(stream, name, ...args)
          : this.#emitInContext(stream, emit, name, ...args);
      } finally {
        if (name === 'close' && stream === this.#response) this.#close();
      }
    });
  }

  /** Apart, since a closure would have each event allocate its variables, and most events have no listener. */
  #emitInContext(
    stream: EventEmitter,
    emit: EventEmitter['emit'],
    ...args: Parameters<EventEmitter['emit']>
  ): boolean {
    return this.#activation.enter(() => emit.apply(stream, args));
  }

  #watchSocket(socket: Socket): void {
    let waiting = pipelined.get(socket);
    if (!waiting) {
      const all = (waiting = new Set());
      pipelined.set(socket, all);
      socket.once('close', () => all.forEach((close) => close()));
    }
    const close = (): void => this.#close();
    waiting.add(close);
    this.#response.once('close', () => waiting.delete(close));
  }

  /** The request is over once something reads the socket for the new protocol. */
  #watchHandshake(socket: Socket): void {
    const onListener = (name: string): void => {
      if (name !== 'data') return;
      socket.off('newListener', onListener);
      setImmediate(() => this.#release());
    };
    if (socket.listenerCount('data') > 0) onListener('data');
    else socket.on('newListener', onListener);
  }

  #close(): void {
    if (this.#closed || this.#released) return;
    this.#closed = true;
    const response = this.#response;
    if (this.#followed || response.headersSent || response.writableEnded) return this.#release();
    this.#awaitAnswer();
  }

  #awaitAnswer(): void {
    const response = this.#response;
    // The client has gone, and the only sign that the handler has finished will be its answer.
    this.#grace = setTimeout(() => this.#release(), this.#disconnectTimeout).unref();
    const end = response.end.bind(response) as (...args: unknown[]) => ServerResponse;
    override(response, 'end', (...args: unknown[]) => {
      setImmediate(() => this.#release());
      return end(...args);
    });
  }

  #release(): void {
    if (this.#released) return;
    this.#released = true;
    if (this.#grace) clearTimeout(this.#grace);
    this.#letGo();
  }

  #letGo(): void {
    this.#background.track(this.#activation.release(this.#background.onError));
    if (--this.#holders === 0) this.#task.finish();
  }
}
