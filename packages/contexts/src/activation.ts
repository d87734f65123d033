import { currentFrame, pushFrame, withFrames, type Frame } from './ambient.js';
import type { Background } from './contextual.js';
import { inTurn, withinTimeLimit, type FailureSink } from './in-turn.js';
import type { InstanceStore } from './instance-store.js';
import type { Listed, Roster } from './roster.js';

export type ContextPhase = 'Initialized' | 'BeforeDestroyed' | 'Destroyed';

export interface ContextHost extends Background {
  /** This is true if no observer listens to the scope's events, which then need not be fired. */
  readonly silent: boolean;
  announce(phase: ContextPhase, key: unknown): void;
}

/** What a server adds to a request context: the request itself, its session and its conversation. */
export interface Attachment {
  /** Returns the object behind a built-in bean, such as `HttpRequest`, by the id of its type. */
  resource(type: string): object;
  /**
   * Returns the store of the session or conversation scope, if there is one yet. The call creates nothing, and never
   * throws.
   */
  existingStore(scope: string): InstanceStore | undefined;
  /**
   * Returns that store for a bean that is being used. The call begins the session or conversation if need be, or
   * throws.
   */
  openStore(scope: string): InstanceStore;
  /** Whether `beforeEnd` and `afterEnd` would have nothing to do. */
  isIdle(): boolean;
  /**
   * Tells the server that the request has been cut off. The request must then save nothing, and must not pass for a
   * success.
   */
  abandon(error: Error): void;
  /** Runs in the request context, while its beans still work. */
  beforeEnd(onFailure: FailureSink): unknown;
  /** Runs once the request's beans have been destroyed. */
  afterEnd(onFailure: FailureSink): unknown;
}

/** The part of a context that its activations need. */
export interface ActivationKeeper {
  readonly host: ContextHost;
  readonly open: Roster<Activation>;
}

/**
 * An activation is one request, job or other period in which a scope is active. It ends when its last holder releases
 * it.
 */
export class Activation implements Listed<Activation> {
  previous: Activation | undefined;
  next: Activation | undefined;
  listed = false;
  readonly store: InstanceStore;
  /**
   * The attachment is dropped when the activation ends, since a kept-alive socket refers to its last request's
   * activation.
   */
  attachment: Attachment | undefined;
  readonly #context: ActivationKeeper;
  /**
   * These are the frames that were current when the activation began, with its own on top. Its beans are destroyed
   * inside them.
   */
  #frame: Frame | undefined;
  #holders = 1;
  #ending: Promise<void> | undefined;

  constructor(
    context: ActivationKeeper,
    store: InstanceStore,
    container: object,
    outer: Frame | undefined,
    attachment?: Attachment,
    task?: { frames: Frame | undefined },
  ) {
    this.store = store;
    this.attachment = attachment;
    this.#context = context;
    this.#frame = pushFrame({ kind: 'context', key: context, value: this, container, task }, outer);
    if (task) task.frames = this.#frame;
  }

  /** Runs `work` in this context, inside the frames that were current when the context began. */
  enter<R>(work: () => R): R {
    return withFrames(this.#frame, work);
  }

  /** Whether `enter` would change nothing. */
  isEntered(): boolean {
    return this.#frame === currentFrame();
  }

  /** Runs `work` in this context, inside the caller's frames. */
  join<R>(container: object, work: () => R, task?: object): R {
    return withFrames(
      pushFrame({ kind: 'context', key: this.#context, value: this, container, task }, currentFrame()),
      work,
    );
  }

  /**
   * Keeps the context from ending until `release` has been called once more. Returns false if its end has already
   * begun.
   */
  retain(): boolean {
    return this.#holders > 0 && ++this.#holders > 0;
  }

  release(onFailure: FailureSink): Promise<void> | undefined {
    return --this.#holders === 0 ? this.#end(onFailure) : undefined;
  }

  /** Ends the context now, whoever holds it. */
  abort(onFailure: FailureSink): Promise<void> | undefined {
    if (this.#holders <= 0) return withinTimeLimit(onFailure, this.#ending, 'The end of a context');
    this.#holders = 0;
    return this.#end(onFailure);
  }

  #end(onFailure: FailureSink): Promise<void> | undefined {
    const { host } = this.#context;
    const isQuiet = host.silent && (this.attachment?.isIdle() ?? true);
    return isQuiet && this.store.dropIfIdle(onFailure) ? this.#leave() : this.#endInSteps(onFailure);
  }

  #endInSteps(onFailure: FailureSink): Promise<void> | undefined {
    const { host } = this.#context;
    const { store, attachment } = this;
    const steps = [
      () => attachment?.beforeEnd(onFailure),
      () => host.announce('BeforeDestroyed', store.key),
      () => store.destroy(onFailure),
      () => host.announce('Destroyed', store.key),
      () => attachment?.afterEnd(onFailure),
      () => this.#leave(),
    ];
    return (this.#ending = this.enter(() => inTurn(steps, onFailure)));
  }

  #leave(): undefined {
    this.#frame = this.attachment = undefined;
    this.#context.open.delete(this);
  }
}
