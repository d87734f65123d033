import { randomBytes } from 'node:crypto';
import { inspect } from 'node:util';
import { SinterError, type Conversation } from '#api';
import type { FailureSink, InstanceStore } from '#contexts';
import { Annotations } from '#model';
import { checkOptions, POSITIVE } from '../options.js';
import type { CurrentSession } from './current-session.js';
import { ConversationState, type Sessions } from './session.js';

/** One request's view of its conversation, and the object behind the `Conversation` bean. */
export class CurrentConversation implements Conversation {
  readonly #sessions: Sessions;
  readonly #session: CurrentSession;
  #state: ConversationState | undefined;
  /** Why the request's `cid` could not be joined. The first use is told. */
  #refusal: SinterError | undefined;
  #destroyed = false;

  constructor(sessions: Sessions, session: CurrentSession) {
    this.#sessions = sessions;
    this.#session = session;
  }

  get id(): string | undefined {
    return this.#open().id;
  }

  get transient(): boolean {
    return this.id === undefined;
  }

  get timeout(): number {
    return this.#open().timeout;
  }

  set timeout(timeout: number) {
    checkOptions('the conversation', { timeout: timeout ?? null }, { timeout: POSITIVE });
    this.#open().timeout = timeout;
  }

  begin(id: string = randomBytes(9).toString('base64url')): void {
    const state = this.#open();
    if (typeof id !== 'string' || id === '')
      throw new SinterError('invalid-argument', `A conversation's id must be text, but is ${inspect(id)}.`);
    if (this.#destroyed) throw illegal('The conversation cannot begin: its request is ending.');
    if (state.id !== undefined)
      throw illegal('The conversation is long-running already.\nCheck "transient" before begin().');
    const { conversations } = this.#session.open();
    if (conversations.has(id)) {
      throw illegal(
        `The session has a conversation ${inspect(id)} already.\nChoose another id, or let begin() make one.`,
      );
    }
    conversations.set((state.id = id), state);
  }

  end(): void {
    const state = this.#open();
    if (state.id === undefined)
      throw illegal('The conversation is transient already.\nCheck "transient" before end().');
    this.#session.open().conversations.delete(state.id);
    state.id = undefined;
  }

  /** Takes the session's conversation for this request, waiting a while if another has it. */
  join(cid: string): Promise<void> | undefined {
    const state = this.#session.existing()?.conversations.get(cid);
    const shown = inspect(cid, { maxStringLength: 40 });
    const unknown = (): undefined => {
      this.#refusal = new SinterError(
        'unknown-conversation',
        `This session has no conversation ${shown}: it has ended, timed out or never begun.\nCatch this error, and send the user to the first step.`,
      );
    };
    if (!state || state.expired) return unknown();
    if (state.tryEnter()) return void (this.#state = state);
    const patience = this.#sessions.lifecycle.host.settings['conversation.concurrentAccessTimeout'];
    return state.awaitTurn(patience).then((admitted) => {
      if (!admitted) {
        this.#refusal = new SinterError(
          'busy-conversation',
          `Another request was still using the conversation ${shown} after ${patience} ms.\nTry again, or raise conversation.concurrentAccessTimeout.`,
        );
      } else if (state.id === cid) this.#state = state;
      else {
        state.leave();
        unknown();
      }
    });
  }

  existingStore(): InstanceStore | undefined {
    return this.#state?.store;
  }

  openStore(): InstanceStore {
    return this.#open().store;
  }

  destroyIfTransient(onFailure: FailureSink): unknown {
    if (!this.#state || this.#state.id !== undefined || this.#destroyed) return undefined;
    this.#destroyed = true;
    return this.#sessions.lifecycle.destroyConversation(this.#state, onFailure);
  }

  leave(): void {
    this.#state?.leave();
  }

  #open(): ConversationState {
    if (this.#state) return this.#state;
    const refusal = this.#refusal;
    if (refusal) {
      // If the store has failed, that is the cause.
      this.#session.find();
      this.#refusal = undefined;
      throw refusal;
    }
    const { lifecycle } = this.#sessions;
    const timeout = lifecycle.host.settings['conversation.timeout'];
    const state = (this.#state = new ConversationState(this.#sessions.newStore(), timeout));
    state.tryEnter();
    lifecycle.announce(Annotations.ConversationScoped, 'Initialized', undefined);
    return state;
  }
}

function illegal(message: string): SinterError {
  return new SinterError('illegal-state', message);
}
