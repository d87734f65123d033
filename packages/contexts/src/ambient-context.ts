import { Activation, type ActivationKeeper, type Attachment, type ContextHost } from './activation.js';
import { ambientValue, currentFrame, valueIn, type Frame } from './ambient.js';
import { collectingFailures, failuresOf } from './failures.js';
import { runAndStartThenable, thenAlways, type FailureSink } from './in-turn.js';
import { InstanceStore } from './instance-store.js';
import { Roster } from './roster.js';
import { cutOffError, type Task } from './tasks.js';

/** Says which instances of a scope are current. */
export interface StoreProvider {
  /** Returns undefined while the scope is not active, or has no store yet. */
  current(): InstanceStore | undefined;
  /**
   * A session's store begins on first use. This method returns the function that begins it, if the caller is able to.
   */
  opener?(): (() => InstanceStore) | undefined;
}

export interface ActivationOptions {
  readonly store?: InstanceStore;
  readonly attachment?: Attachment;
  /**
   * An isolated context inherits none of the caller's frames. A server needs this on a connection that it has used
   * before.
   */
  readonly isolated?: boolean;
  readonly task?: Task | undefined;
}

/** A scope whose contexts follow the flow of async work, as the request scope's do. */
export class AmbientContext implements StoreProvider, ActivationKeeper {
  readonly host: ContextHost;
  readonly open = new Roster<Activation>();
  readonly #keyed = new Map<unknown, Activation>();

  constructor(host: ContextHost) {
    this.host = host;
  }

  /** Returns the caller's activation, even if that has ended. */
  activation(): Activation | undefined {
    return ambientValue(this) as Activation | undefined;
  }

  current(): InstanceStore | undefined {
    return this.storeIn(currentFrame());
  }

  /** Does what `current` does for a caller that has looked up its frames already, which is the slower part. */
  storeIn(frames: Frame | undefined): InstanceStore | undefined {
    const store = (valueIn(frames, this) as Activation | undefined)?.store;
    return store?.active ? store : undefined;
  }

  /** Begins a context that the caller must release. */
  begin(
    container: object,
    { store = new InstanceStore(), attachment, isolated, task }: ActivationOptions = {},
  ): Activation {
    const outer: Frame | undefined = isolated ? undefined : currentFrame();
    const activation = new Activation(this, store, container, outer, attachment, task);
    this.open.add(activation);
    if (!this.host.silent) this.#announce(activation);
    return activation;
  }

  #announce(activation: Activation): void {
    try {
      activation.enter(() => this.host.announce('Initialized', activation.store.key));
    } catch (error) {
      this.host.track(activation.release(this.host.onError));
      throw error;
    }
  }

  /** Runs `work` with a store that someone else begins and ends, as when an expired session is destroyed. */
  visit<R>(container: object, store: InstanceStore, work: () => R): R {
    return new Activation(this, store, container, currentFrame()).enter(work);
  }

  /** Runs `work` in a new context, which is destroyed before the promise settles. The task ends then too. */
  run<R>(container: object, work: () => R | Promise<R>, task?: Task): Promise<R> {
    let activation: Activation;
    try {
      activation = this.begin(container, { task });
    } catch (error) {
      task?.finish();
      return Promise.reject(error as Error);
    }
    return this.#releaseAfter(activation, () => activation.enter(() => runAndStartThenable(work)), task);
  }

  /** Runs `work` in the context of `key`, which outlasts it. */
  enter<R>(container: object, key: unknown, work: () => R | Promise<R>, task?: Task): Promise<R> {
    try {
      let activation = this.#keyed.get(key);
      if (!activation?.retain()) {
        activation = this.begin(container, { store: new InstanceStore(key), isolated: true });
        activation.retain();
        this.#keyed.set(key, activation);
      }
      const joined = activation;
      return this.#releaseAfter(
        joined,
        () => joined.join(container, () => runAndStartThenable(work), task),
        task,
      );
    } catch (error) {
      task?.finish();
      return Promise.reject(error as Error);
    }
  }

  end(key: unknown): Promise<void> {
    const activation = this.#keyed.get(key);
    this.#keyed.delete(key);
    return collectingFailures((onFailure) => activation?.release(onFailure));
  }

  /** Runs `work` in the current context or, if there is none, in one that ends with it. */
  ensure<R>(container: object, work: () => R): R {
    if (this.current()) return work();
    const activation = this.begin(container);
    return thenAlways(
      () => activation.enter(() => runAndStartThenable(work)),
      () => this.host.track(activation.release(this.host.onError)),
    );
  }

  endAll(onFailure: FailureSink): Promise<unknown> {
    this.#keyed.clear();
    return Promise.all(this.open.members().map(async (activation) => activation.abort(onFailure)));
  }

  /**
   * Runs `work`, then releases the activation and finishes the task. The method makes only one promise of its own,
   * since each promise runs Node's async hooks.
   */
  #releaseAfter<R>(activation: Activation, work: () => R | Promise<R>, task: Task | undefined): Promise<R> {
    const finish = (): void => task?.finish();
    const fail = async (error: unknown): Promise<never> => {
      await thenAlways(() => activation.release(this.host.onError), finish);
      throw error;
    };
    const succeed = (result: R): R | Promise<R> => {
      if (task?.isCutOff) return fail(cutOffError(task.label));
      const ending = failuresOf((onFailure) => activation.release(onFailure));
      if (ending) return ending.finally(finish).then(() => result);
      finish();
      return result;
    };
    try {
      return Promise.resolve(work()).then(succeed, fail);
    } catch (error) {
      return fail(error);
    }
  }
}

/** The session or conversation scope: unless work has entered one itself, the server's request supplies it. */
export class RequestBoundContext extends AmbientContext {
  readonly #scope: string;
  readonly #requests: AmbientContext;

  constructor(host: ContextHost, scope: string, requests: AmbientContext) {
    super(host);
    this.#scope = scope;
    this.#requests = requests;
  }

  override current(): InstanceStore | undefined {
    return super.current() ?? this.#attachment()?.existingStore(this.#scope);
  }

  opener(): (() => InstanceStore) | undefined {
    const attachment = this.#attachment();
    return attachment && (() => attachment.openStore(this.#scope));
  }

  #attachment(): Attachment | undefined {
    const request = this.#requests.activation();
    return request?.listed ? request.attachment : undefined;
  }
}
