import { ContextEvent, SinterError } from '#api';
import { AmbientContext, type ContextPhase, type FailureSink, type StoreProvider } from '#contexts';
import { Annotations, simpleName, Types, type TypeId } from '#model';
import type { Engine } from './engine.js';

const A = Annotations;

/** The context of each scope that is narrower than the application. A child uses its parent's. */
export class Scopes {
  readonly #engine: Engine;
  readonly #providers: Map<TypeId, StoreProvider>;
  /** Whether anything depends on there being a request context. If not, none is made unasked. */
  readonly usesRequests: boolean;

  constructor(engine: Engine) {
    const { parent, plan } = engine;
    this.#engine = parent ? parent.scopes.#engine : engine;
    this.#providers = parent ? parent.scopes.#providers : new Map();
    this.usesRequests =
      parent?.scopes.usesRequests || plan.beans.some(({ scope }) => scope === A.RequestScoped);
  }

  providerOf(scope: TypeId): StoreProvider {
    return this.#providers.get(scope) ?? this.ambient(scope);
  }

  /** The built-in kind of context, which any scope has unless it was given another. */
  ambient(scope: TypeId): AmbientContext {
    const engine = this.#engine;
    let context = this.#providers.get(scope);
    if (!context) {
      const announce = this.announcer(scope, engine);
      context = new AmbientContext({
        announce,
        onError: engine.onError,
        track: (work) => engine.track(work),
      });
      this.#providers.set(scope, context);
    }
    if (context instanceof AmbientContext) return context;
    throw new SinterError(
      'invalid-argument',
      `@${simpleName(scope)} has a context of its own, which the container does not start.`,
    );
  }

  get request(): AmbientContext {
    return this.ambient(A.RequestScoped);
  }

  /** Fires a scope's context events to the observers of `engine`. */
  announcer(scope: TypeId, engine: Engine): (phase: ContextPhase, key: unknown) => void {
    if (!engine.events.mayObserve(Types.ContextEvent)) return () => {};
    const label = engine.plan.vocabulary.annotations.get(scope)?.label ?? simpleName(scope);
    return (phase, key) => {
      const event = {
        type: { id: Types.ContextEvent },
        qualifiers: [{ id: A[phase], members: { value: scope } }],
      };
      for (const observer of engine.events.ownObservers(event)) observer.notify(new ContextEvent(label, key));
    };
  }

  /** Ends the contexts that are still open, the narrowest first. */
  async endAll(onFailure: FailureSink): Promise<void> {
    if (this.#engine.scopes !== this) return;
    for (const scope of new Set([
      A.RequestScoped,
      A.ConversationScoped,
      A.SessionScoped,
      ...this.#providers.keys(),
    ])) {
      const provider = this.#providers.get(scope);
      if (provider instanceof AmbientContext) await provider.endAll(onFailure);
    }
  }
}
