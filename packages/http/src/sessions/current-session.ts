import type { IncomingMessage, ServerResponse } from 'node:http';
import { SinterError, type HttpSession } from '#api';
import type { FailureSink } from '#contexts';
import { Annotations } from '#model';
import { isUpgrade } from '../upgrade.js';
import { ResponseGate } from '../response/response-gate.js';
import { addCookieLate } from '../response/response-head.js';
import { newSessionId, type SessionCookie } from './session-cookie.js';
import type { Session, Sessions, Visit } from './session.js';

/** One request's view of its session, and the object behind the `HttpSession` bean. */
export class CurrentSession implements HttpSession {
  readonly #sessions: Sessions;
  readonly #cookie: SessionCookie;
  readonly #request: IncomingMessage;
  readonly #response: ServerResponse;
  /** Only for a stored session. */
  gate: ResponseGate | undefined;
  #visit: Visit | undefined;
  /** Kept apart from the session's, so that a request with the old id never learns the regenerated one. */
  #id: string | undefined;
  #looked: boolean;
  #loadFailure: Error | undefined;
  #invalid = false;
  #setsCookie = false;

  constructor(sessions: Sessions, cookie: SessionCookie, request: IncomingMessage, response: ServerResponse) {
    this.#sessions = sessions;
    this.#cookie = cookie;
    this.#request = request;
    this.#response = response;
    this.#looked = sessions.stored;
  }

  get id(): string | undefined {
    return this.find() && this.#id;
  }

  regenerate(): void {
    if (this.#invalid) {
      throw new SinterError(
        'illegal-state',
        'The session cannot be regenerated: it has been invalidated.\nAt login, call regenerate() alone.',
      );
    }
    if (!this.find()) return;
    this.#assertCookiePossible('be regenerated');
    this.#visit!.rename((this.#id = newSessionId()));
    this.#sendCookie();
  }

  invalidate(): void {
    if (!this.#visit?.damage && !this.find()) return;
    this.#invalid = true;
    this.#visit!.invalidate();
    if (!this.#response.headersSent) this.#sendCookie();
  }

  /** Fetches a stored session. A failure is kept for the first use. */
  async load(): Promise<void> {
    try {
      const ids = this.#cookie.read(this.#request);
      for (const id of ids) {
        const visit = await this.#sessions.find(id);
        if (visit?.damage && id !== ids.at(-1)) await visit.leave(this.#sessions.lifecycle.host.onError);
        else if (visit) return this.#adopt(visit);
      }
    } catch (error) {
      this.#loadFailure = error as Error;
    }
  }

  existing(): Session | undefined {
    if (!this.#looked) {
      this.#looked = true;
      for (const id of this.#cookie.read(this.#request))
        if (!this.#visit) this.#adopt(this.#sessions.find(id) as Visit | undefined);
    }
    return this.#damage ? undefined : this.#visit?.session;
  }

  /** The same for a caller that must not take a failed store for a missing session. */
  find(): Session | undefined {
    const failure = this.#loadFailure ?? this.#damage;
    if (failure) throw failure;
    return this.existing();
  }

  open(): Session {
    const found = this.find();
    if (found) return found;
    this.#assertCookiePossible('begin');
    const visit = this.#sessions.create(newSessionId());
    this.#adopt(visit);
    this.#sendCookie();
    this.#sessions.lifecycle.announce(Annotations.SessionScoped, 'Initialized', this.#id);
    return visit.session;
  }

  leave(onFailure: FailureSink): unknown {
    return this.#visit?.leave(onFailure);
  }

  abandon(error: Error): void {
    this.#visit?.abandon?.(error);
  }

  get #damage(): Error | undefined {
    return this.#invalid ? undefined : this.#visit?.damage;
  }

  #adopt(visit: Visit | undefined): void {
    this.#visit = visit;
    this.#id = visit?.session.id;
    // After an upgrade the connection carries another protocol.
    if (visit?.save && !isUpgrade(this.#request))
      this.gate = new ResponseGate(this.#response, visit.save, this.#sessions.lifecycle.host.onError);
  }

  #assertCookiePossible(what: string): void {
    if (!this.#response.headersSent) return;
    throw new SinterError(
      'headers-sent',
      `The session cannot ${what}: the response's headers have been sent, so its cookie cannot be set.\n` +
        'Do that before writing the response.',
    );
  }

  #sendCookie(): void {
    if (this.#setsCookie) return;
    this.#setsCookie = true;
    addCookieLate(this.#response, () =>
      this.#cookie.line(this.#request, this.#invalid ? undefined : this.#id),
    );
  }
}
