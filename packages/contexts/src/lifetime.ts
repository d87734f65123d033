import { inTurn, isThenable, withinTimeLimit, type FailureSink, type Step } from './in-turn.js';

export interface Destructor {
  /** The label names the bean in messages. */
  readonly label: string;
  destroy(instance: unknown, onFailure: FailureSink): unknown;
}

/** Lets a context take part in the creation of one of its instances. */
export interface CreationHooks {
  /** `point` is one of the bean's dependencies. */
  supplied(point: object, value: unknown): void;
  /** Runs a class bean's injection step, in which `wrappers` lead to the container's own part, `members`. */
  inject(instance: object, wrappers: (members: Step) => unknown, members: Step): unknown;
  /** The instance has all that it will be given, and has not been initialized. */
  made(instance: object): void;
  /** If this hook is present, it runs in the place of `@PostConstruct`. */
  readonly initialize?: ((instance: object) => void) | undefined;
}

/**
 * The life of one instance, and of the dependents that it owns: CDI's creational context.
 * An owner refers to a lifetime only while there is something in it to destroy, so dependents without
 * cleanup never pile up.
 */
export class Lifetime {
  readonly owner: Lifetime | undefined;
  instance: unknown;
  /** Only a subclass has hooks. A context makes such a lifetime by overriding `Cell.newLifetime`. */
  declare readonly hooks?: CreationHooks;
  #destructor: Destructor | undefined;
  #owned: Set<Lifetime> | undefined;
  #ended = false;
  #ending: Promise<void> | undefined;

  constructor(owner?: Lifetime) {
    this.owner = owner;
  }

  get ended(): boolean {
    return this.#ended;
  }

  /** Records the finished instance. */
  hold(instance: unknown, destructor: Destructor | undefined): void {
    this.instance = instance;
    this.#destructor = destructor;
    if (destructor) this.#attach();
  }

  find(instance: unknown): Lifetime | undefined {
    for (const owned of this.#owned ?? [])
      if (Object.is(owned.instance, instance) && !owned.#ended) return owned;
    return undefined;
  }

  /** Destroys the instance and then its dependents, last first. A second call joins the first. */
  end(onFailure: FailureSink): Promise<void> | undefined {
    if (this.#ended)
      return withinTimeLimit(
        onFailure,
        this.#ending,
        `The destruction of ${this.#destructor?.label ?? 'a dependent'}`,
      );
    this.#ended = true;
    if (this.isIdle()) return undefined;
    let destruction: unknown;
    try {
      destruction = this.#destructor?.destroy(this.instance, onFailure);
    } catch (error) {
      onFailure(error);
    }
    if (!isThenable(destruction)) return (this.#ending = this.#finish(onFailure));
    const what = `The destruction of ${this.#destructor!.label}`;
    return (this.#ending = withinTimeLimit(onFailure, Promise.resolve(destruction as Promise<void>), what)!
      .catch(onFailure)
      .then(() => this.#finish(onFailure)));
  }

  /** Whether there is nothing to destroy. */
  isIdle(): boolean {
    return !this.#destructor && !this.#owned;
  }

  /** Whether the instance has dependents to destroy. */
  ownsAny(): boolean {
    return (this.#owned?.size ?? 0) > 0;
  }

  /** Destroys the dependents that exist now. The lifetime itself goes on. */
  endOwned(onFailure: FailureSink): Promise<void> | undefined {
    return inTurn(this.#ownedSteps(onFailure), onFailure);
  }

  #finish(onFailure: FailureSink): Promise<void> | undefined {
    const owned = this.#owned && this.endOwned(onFailure);
    if (owned) return owned.then(() => this.#letGo());
    this.#letGo();
    return undefined;
  }

  #letGo(): void {
    this.instance = this.#destructor = undefined;
    this.#detach();
  }

  *#ownedSteps(onFailure: FailureSink): Generator<Step> {
    // A destructor may make further dependents.
    while (this.#owned?.size) {
      for (const owned of [...this.#owned].reverse()) {
        yield () => owned.end(onFailure) ?? owned.endOwned(onFailure);
        this.#owned.delete(owned);
      }
    }
  }

  #attach(): void {
    const { owner } = this;
    if (!owner) return;
    const owned = (owner.#owned ??= new Set());
    if (owned.add(this).size === 1) owner.#attach();
  }

  #detach(): void {
    const { owner } = this;
    if (owner && owner.#owned?.delete(this) && owner.#owned.size === 0 && !owner.#destructor) owner.#detach();
  }
}
