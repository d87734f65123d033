import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';

/**
 * The request that is being handled. Any bean may inject it.
 *
 * @example
 * ```ts
 * @Produces @HttpParam('') param(request: HttpRequest, point: InjectionPoint): string {
 *   return request.params[point.qualifier(HttpParam).value] ?? '';
 * }
 * ```
 */
export interface HttpRequest {
  readonly method: string;
  readonly path: string;
  readonly query: URLSearchParams;
  /** The parameters of the route, once the framework has matched one. */
  readonly params: Readonly<Record<string, string | undefined>>;
  readonly headers: IncomingHttpHeaders;
  readonly raw: IncomingMessage;
  /** The framework's own object: Express's or Fastify's request, or Hono's context. */
  readonly native: unknown;
}

/**
 * The session of the request that is being handled. Any bean may inject it.
 *
 * @example
 * ```ts
 * logIn(user: User) { this.session.regenerate(); this.account.user = user; }
 * ```
 */
export interface HttpSession {
  /** Undefined until a session bean has been used. */
  readonly id: string | undefined;
  /** Gives the session a new id, and keeps its beans. Call it at login. */
  regenerate(): void;
  /** Destroys the session and its conversations when this request ends. */
  invalidate(): void;
}

/**
 * The conversation of the request that is being handled. Any bean may inject it.
 *
 * @example
 * ```ts
 * start() { this.conversation.begin(); return `/checkout?cid=${this.conversation.id}`; }
 * ```
 */
export interface Conversation {
  /** The `cid` by which later requests join it. Undefined while it is transient. */
  readonly id: string | undefined;
  /** A transient conversation is destroyed with its request. */
  readonly transient: boolean;
  /** Milliseconds for which it may stay idle. */
  timeout: number;
  /** Makes it long-running. Throws if it is already, or if the session has one with that id. */
  begin(id?: string): void;
  /** Makes it transient again. Throws if it is already. */
  end(): void;
}

/** Keeps sessions between requests. `sinter-di/http` and `sinter-di/redis` make them. */
export interface SessionStore {
  /** Whether the beans' state leaves the process, so that the boot has to check that it can. */
  readonly storesState: boolean;
}
