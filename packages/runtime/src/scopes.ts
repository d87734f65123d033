import { ContextEvent, SinterError, type Annotation, type ScopeContext } from '#api';
import {
  AmbientContext,
  inTurn,
  RequestBoundContext,
  type ContextHost,
  type ContextPhase,
  type FailureSink,
  type StoreProvider,
  type Task,
} from '#contexts';
import { Annotations, simpleName, Types, type Plan, type TypeId } from '#model';
import { CONTEXT_BEGIN, CONTEXT_END } from './diagnostics.js';
import type { EventHost } from './hosts.js';

const A = Annotations;

type ScopesHost = EventHost & { readonly plan: Pick<Plan, 'usesRequests'> };

/** The context of each scope that is narrower than the application. A child uses its parent's. */
export class Scopes {
  readonly #host: EventHost;
  readonly #providers: Map<TypeId, StoreProvider>;
  #request: AmbientContext | undefined;
  /** Whether anything depends on there being a request context. If not, none is made unasked. */
  readonly usesRequests: boolean;
  /** Run after the last request has ended and while shared beans still work. A server ends its sessions here. */
  readonly closers: ((onFailure: FailureSink) => unknown)[] = [];

  constructor(host: ScopesHost, parent: Scopes | undefined) {
    this.#host = parent ? parent.#host : host;
    this.#providers = parent ? parent.#providers : new Map();
    for (const [scope, context] of host.supplied.contexts)
      this.#providers.set(scope, context as StoreProvider);
    this.usesRequests = parent?.usesRequests || host.plan.usesRequests;
  }

  providerOf(scope: TypeId): StoreProvider {
    return this.#providers.get(scope) ?? this.ambient(scope);
  }

  /** The built-in kind of context, which any scope has unless it was given another. */
  ambient(scope: TypeId): AmbientContext {
    const host = this.#host;
    let context = this.#providers.get(scope);
    if (!context) {
      const announce = this.announcer(scope, host);
      const isObserved = host.events.mayObserve(Types.ContextEvent);
      const contextHost: ContextHost = {
        announce,
        get silent() {
          return !isObserved && !CONTEXT_BEGIN.hasSubscribers && !CONTEXT_END.hasSubscribers;
        },
        onError: host.onError,
        track: (work) => host.track(work),
      };
      const isBound = scope === A.SessionScoped || scope === A.ConversationScoped;
      context = isBound
        ? new RequestBoundContext(contextHost, scope, this.request)
        : new AmbientContext(contextHost);
      this.#providers.set(scope, context);
    }
    if (context instanceof AmbientContext) return context;
    throw new SinterError(
      'invalid-argument',
      `@${simpleName(scope)} has a context of its own, which the container does not start.`,
    );
  }

  get request(): AmbientContext {
    return (this.#request ??= this.ambient(A.RequestScoped));
  }

  /** The public face of a scope's built-in context. */
  control(container: object, scope: Annotation<'scope'>, admit: () => Task): ScopeContext {
    const { id } = this.#host.translator.referenceTo(scope, 'scope');
    if ([A.ApplicationScoped, A.Singleton, A.Dependent].includes(id)) {
      throw new SinterError('invalid-argument', `@${simpleName(id)} has no contexts to begin or end.`);
    }
    const context = this.ambient(id);
    return {
      scope,
      current: () => context.current(),
      run: async (work) => context.run(container, work, admit()),
      enter: async (key, work) => context.enter(container, key, work, admit()),
      end: (key) => context.end(key),
    };
  }

  /** Fires a scope's context events to the observers of `host`. */
  announcer(scope: TypeId, host: EventHost): (phase: ContextPhase, key: unknown) => void {
    const isObserved = host.events.mayObserve(Types.ContextEvent);
    const label = host.vocabulary.annotations.get(scope)?.label ?? simpleName(scope);
    return (phase, key) => {
      // A session's key is its secret id, which must not reach a monitoring system.
      if (phase === 'Initialized' && CONTEXT_BEGIN.hasSubscribers) CONTEXT_BEGIN.publish({ scope: label });
      if (phase === 'Destroyed' && CONTEXT_END.hasSubscribers) CONTEXT_END.publish({ scope: label });
      if (!isObserved) return;
      const event = {
        type: { id: Types.ContextEvent },
        qualifiers: [{ id: A[phase], members: { value: scope } }],
      };
      for (const observer of host.events.ownObservers(event))
        observer.notify(new ContextEvent(label, key), event);
    };
  }

  /** Ends the contexts that are still open, the narrowest first. */
  async endAll(onFailure: FailureSink): Promise<void> {
    if (this.#host.scopes !== this) return;
    for (const scope of new Set([
      A.RequestScoped,
      A.ConversationScoped,
      A.SessionScoped,
      ...this.#providers.keys(),
    ])) {
      const provider = this.#providers.get(scope);
      if (provider instanceof AmbientContext) await provider.endAll(onFailure);
      if (scope === A.RequestScoped)
        await inTurn(
          this.closers.map((close) => () => close(onFailure)),
          onFailure,
        );
    }
  }
}
