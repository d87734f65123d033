import {
  inTurn,
  withFrames,
  type Activation,
  type ContextPhase,
  type FailureSink,
  type InstanceStore,
  type Step,
} from '#contexts';
import { Annotations, type TypeId } from '#model';
import type { ServerHost } from '#runtime';
import type { ConversationState, Session } from './session.js';

const { SessionScoped, ConversationScoped } = Annotations;

/** Creates the beans that exist only as stored state, so that they can be destroyed. */
export type Revive = (store: InstanceStore, onFailure: FailureSink) => unknown;

/** Begins and ends sessions and conversations, with their context events. */
export class Lifecycle {
  readonly host: ServerHost;
  readonly #revive: Revive | undefined;

  constructor(host: ServerHost, revive?: Revive) {
    this.host = host;
    this.#revive = revive;
  }

  announce(scope: TypeId, phase: ContextPhase, key: unknown): void {
    this.host.scopes.ambient(scope).host.announce(phase, key);
  }

  /** In the caller's request and session. */
  destroyConversation({ store, id }: ConversationState, onFailure: FailureSink): Promise<void> | undefined {
    return this.#destroy(ConversationScoped, store, id, onFailure);
  }

  destroyConversations(
    session: Session,
    conversations: readonly ConversationState[],
    onFailure: FailureSink,
  ): Promise<void> | undefined {
    if (conversations.length === 0) return undefined;
    const steps = conversations.map((each) => () => this.destroyConversation(each, onFailure));
    return this.apart(session, steps, onFailure);
  }

  destroySession(session: Session, onFailure: FailureSink): Promise<void> | undefined {
    const conversations = [...session.conversations.values()];
    session.conversations.clear();
    const steps = [
      ...conversations.map((each) => () => this.destroyConversation(each, onFailure)),
      () => this.#destroy(SessionScoped, session.store, session.id, onFailure),
    ];
    return this.apart(session, steps, onFailure);
  }

  #destroy(
    scope: TypeId,
    store: InstanceStore,
    key: unknown,
    onFailure: FailureSink,
  ): Promise<void> | undefined {
    const steps = [
      () => this.#revive?.(store, onFailure),
      () => this.announce(scope, 'BeforeDestroyed', key),
      () => store.destroy(onFailure),
      () => this.announce(scope, 'Destroyed', key),
    ];
    const { scopes, container } = this.host;
    return scopes.ambient(scope).visit(container, store, () => inTurn(steps, onFailure));
  }

  /** Runs in the session and a request context of its own, never in that of whichever request caused it. */
  apart(session: Session, steps: Iterable<Step>, onFailure: FailureSink): Promise<void> | undefined {
    const { scopes, container } = this.host;
    const work = (): unknown =>
      scopes.ambient(SessionScoped).visit(container, session.store, () => inTurn(steps, onFailure));
    return withFrames(undefined, () => {
      let request: Activation | undefined;
      return inTurn(
        [
          () => void (request = scopes.usesRequests ? scopes.request.begin(container) : undefined),
          () => (request ? request.enter(work) : work()),
          () => request?.release(onFailure),
        ],
        onFailure,
      );
    });
  }
}
