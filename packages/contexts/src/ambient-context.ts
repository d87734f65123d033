import { SinterError } from '#api';
import { ambientValue, currentFrame, pushFrame, withFrames, type Frame } from './ambient.js';
import type { Background } from './contextual.js';
import { inTurn, thenAlways, type FailureSink } from './in-turn.js';
import { InstanceStore } from './instance-store.js';

/** Says which instances of a scope are current. */
export interface StoreProvider {
  /** Undefined while the scope is not active. */
  current(): InstanceStore | undefined;
}

export type ContextPhase = 'Initialized' | 'BeforeDestroyed' | 'Destroyed';

export interface ContextHost extends Background {
  announce(phase: ContextPhase, key: unknown): void;
}

/** One request, job or other stretch of a scope. It ends when the last who holds it lets go. */
export class Activation {
  readonly store: InstanceStore;
  readonly #context: AmbientContext;
  /** What was current when it began, with itself on top. Its beans are destroyed in the same surroundings. */
  #frame: Frame | undefined;
  #holders = 1;
  #ending: Promise<void> | undefined;

  constructor(context: AmbientContext, store: InstanceStore, container: object, outer: Frame | undefined) {
    this.store = store;
    this.#context = context;
    this.#frame = pushFrame({ kind: 'context', key: context, value: this, container }, outer);
  }

  /** Runs `work` in the context, in the surroundings in which that began. */
  enter<R>(work: () => R): R {
    return withFrames(this.#frame, work);
  }

  /** Keeps the context from ending until `release` has been called once more. False if it is too late. */
  retain(): boolean {
    return this.#holders > 0 && ++this.#holders > 0;
  }

  release(onFailure: FailureSink): Promise<void> | undefined {
    return --this.#holders === 0 ? this.#end(onFailure) : undefined;
  }

  /** Ends the context now, whoever holds it. */
  abort(onFailure: FailureSink): Promise<void> | undefined {
    if (this.#holders <= 0) return this.#ending;
    this.#holders = 0;
    return this.#end(onFailure);
  }

  #end(onFailure: FailureSink): Promise<void> | undefined {
    const { host, open } = this.#context;
    const { store } = this;
    const steps = [
      () => host.announce('BeforeDestroyed', store.key),
      () => store.destroy(onFailure),
      () => host.announce('Destroyed', store.key),
      () => {
        this.#frame = undefined;
        open.delete(this);
      },
    ];
    return (this.#ending = this.enter(() => inTurn(steps, onFailure)));
  }
}

/** A scope whose contexts follow the flow of async work, as the request scope's do. */
export class AmbientContext implements StoreProvider {
  readonly host: ContextHost;
  readonly open = new Set<Activation>();

  constructor(host: ContextHost) {
    this.host = host;
  }

  current(): InstanceStore | undefined {
    const store = (ambientValue(this) as Activation | undefined)?.store;
    return store?.active ? store : undefined;
  }

  /** Begins a context that the caller must release. */
  begin(container: object, store = new InstanceStore(), outer = currentFrame()): Activation {
    const activation = new Activation(this, store, container, outer);
    this.open.add(activation);
    try {
      activation.enter(() => this.host.announce('Initialized', store.key));
    } catch (error) {
      this.host.track(activation.release(this.host.onError));
      throw error;
    }
    return activation;
  }

  /** Runs `work` in a new context, which is destroyed before the promise settles. */
  async run<R>(container: object, work: () => R | Promise<R>, store?: InstanceStore): Promise<R> {
    const activation = this.begin(container, store);
    let result: R;
    try {
      result = await activation.enter(work);
    } catch (error) {
      await activation.release(this.host.onError);
      throw error;
    }
    await collectingFailures((onFailure) => activation.release(onFailure));
    return result;
  }

  /** Runs `work` in the current context or, if there is none, in one that ends with it. */
  ensure<R>(container: object, work: () => R): R {
    if (this.current()) return work();
    const activation = this.begin(container);
    return thenAlways(
      () => activation.enter(work),
      () => this.host.track(activation.release(this.host.onError)),
    );
  }

  endAll(onFailure: FailureSink): Promise<unknown> {
    return Promise.all([...this.open].map(async (activation) => activation.abort(onFailure)));
  }
}

/** Lets a destruction run to its end, and then throws what failed in it. */
export async function collectingFailures(destroy: (onFailure: FailureSink) => unknown): Promise<void> {
  const failures: unknown[] = [];
  await destroy((error) => failures.push(error));
  if (failures.length === 0) return;
  const messages = failures.map((error) => `  ${error instanceof Error ? error.message : String(error)}`);
  throw new SinterError(
    'destruction-failed',
    `${failures.length === 1 ? 'A cleanup step' : `${failures.length} cleanup steps`} failed. All the others have run.\n${messages.join('\n')}`,
    { cause: failures.length === 1 ? failures[0] : new AggregateError(failures) },
  );
}
