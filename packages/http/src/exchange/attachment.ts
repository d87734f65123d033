import type { ServerResponse } from 'node:http';
import { inTurn, type Attachment, type FailureSink, type InstanceStore } from '#contexts';
import { Annotations, simpleName, type SuppliedBy } from '#model';
import type { Incoming } from '../options.js';
import { CurrentConversation } from '../sessions/current-conversation.js';
import { CurrentSession } from '../sessions/current-session.js';
import type { SessionCookie } from '../sessions/session-cookie.js';
import type { Sessions } from '../sessions/session.js';
import { withOutlet } from '../response/outlet.js';
import { queryOf, RequestView, type ParamsReader } from './request-view.js';

/** What all requests of one adapter share. */
export interface Site {
  readonly sessions: Sessions;
  readonly cookie: SessionCookie;
  readonly readParams: ParamsReader;
}

/** A request's session and conversation. Neither costs anything until it is asked for. */
export class HttpAttachment implements Attachment {
  readonly #site: Site;
  readonly #incoming: Incoming;
  readonly #response: ServerResponse;
  #currentSession: CurrentSession | undefined;
  #currentConversation: CurrentConversation | undefined;

  constructor(site: Site, incoming: Incoming, response: ServerResponse) {
    this.#site = site;
    this.#incoming = incoming;
    this.#response = response;
  }

  get #session(): CurrentSession {
    const { sessions, cookie } = this.#site;
    return (this.#currentSession ??= new CurrentSession(
      sessions,
      cookie,
      this.#incoming.raw,
      this.#response,
    ));
  }

  get #conversation(): CurrentConversation {
    return (this.#currentConversation ??= new CurrentConversation(this.#site.sessions, this.#session));
  }

  /** Does the waiting that a proxy's synchronous call could not. It never fails: the first use does. */
  prepare(): Promise<void> | undefined {
    const { url, raw } = this.#incoming;
    const { sessions, cookie } = this.#site;
    const cid = url.includes('cid=') ? queryOf(url).get('cid') : null;
    const loading = sessions.stored && cookie.read(raw).length > 0 ? this.#session.load() : undefined;
    if (!cid) return loading;
    return loading ? loading.then(() => this.#conversation.join(cid)) : this.#conversation.join(cid);
  }

  resource(type: string): object {
    // With no default, this does not compile while it lacks one of the server's built-in beans.
    switch (simpleName(type) as SuppliedBy<'server'>) {
      case 'HttpRequest':
        return new RequestView(this.#incoming, this.#site.readParams);
      case 'HttpSession':
        return this.#session;
      case 'Conversation':
        return this.#conversation;
    }
  }

  existingStore(scope: string): InstanceStore | undefined {
    return scope === Annotations.SessionScoped
      ? this.#session.existing()?.store
      : this.#currentConversation?.existingStore();
  }

  openStore(scope: string): InstanceStore {
    return scope === Annotations.SessionScoped ? this.#session.open().store : this.#conversation.openStore();
  }

  isIdle(): boolean {
    return this.#currentSession === undefined;
  }

  abandon(error: Error): void {
    const response = this.#response;
    this.#currentSession?.abandon(error);
    // A save that is under way decides what the client is told.
    if (response.writableEnded || response.destroyed) return;
    if (this.#currentSession?.gate) this.#currentSession.gate.fail(error);
    else if (response.headersSent) response.destroy();
    else withOutlet(response, (outlet) => outlet.refuse(error));
  }

  beforeEnd(onFailure: FailureSink): unknown {
    return this.#currentConversation?.destroyIfTransient(onFailure);
  }

  afterEnd(onFailure: FailureSink): unknown {
    const session = this.#currentSession;
    if (!session) return undefined;
    return inTurn(
      [
        // The destruction of a request bean may have been the conversation's first use.
        () => this.#currentConversation?.destroyIfTransient(onFailure),
        () => this.#currentConversation?.leave(),
        () => session.leave(onFailure),
      ],
      onFailure,
    );
  }
}
