import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { TLSSocket } from 'node:tls';
import { SinterError } from '#api';
import { checkOptions, COOKIE_RULES, type CookieOptions } from '../options.js';

/** Each costs a question to the store. */
const MAX_IDS = 4;
const ID = /^[\w-]{32}$/;

export function newSessionId(): string {
  return randomBytes(24).toString('base64url');
}

export class SessionCookie {
  readonly #prefix: string;
  readonly #attributes: string;
  readonly #secure: boolean | 'auto';
  readonly #trustProxy: boolean;

  constructor(options: CookieOptions, trustProxy: boolean) {
    checkOptions('the cookie options', options, COOKIE_RULES);
    const { name = 'sinter.sid', path = '/', domain, secure = 'auto', sameSite = 'Lax' } = options;
    const mustBeSecure = sameSite === 'None' || /^__(?:Host|Secure)-/i.test(name);
    if (mustBeSecure && secure === false) {
      throw new SinterError(
        'invalid-argument',
        'Browsers drop a cookie with SameSite=None, or a name like __Host-, unless it is Secure.\nRemove "secure: false".',
      );
    }
    if (/^__Host-/i.test(name) && (domain !== undefined || path !== '/')) {
      throw new SinterError(
        'invalid-argument',
        'Browsers drop a __Host- cookie that has a domain, or a path other than "/".\nRemove those options, or name it __Secure-.',
      );
    }
    this.#prefix = `${name}=`;
    this.#attributes = `; Path=${path}${domain ? `; Domain=${domain}` : ''}; HttpOnly; SameSite=${sameSite}`;
    this.#secure = mustBeSecure || secure;
    this.#trustProxy = trustProxy;
  }

  /** The ids that the client claims. It sends several once the cookie's domain or path has changed. */
  read({ headers: { cookie } }: IncomingMessage): string[] {
    if (!cookie?.includes(this.#prefix)) return [];
    const ids = cookie
      .split(';')
      .map((part) => part.trim())
      .flatMap((pair) => (pair.startsWith(this.#prefix) ? pair.slice(this.#prefix.length) : []));
    return [...new Set(ids)].filter((id) => ID.test(id)).slice(0, MAX_IDS);
  }

  /** The `Set-Cookie` line that gives the client an id or, without one, takes it away. */
  line(request: IncomingMessage, id: string | undefined): string {
    const secure = this.#secure === 'auto' ? this.#isTls(request) : this.#secure;
    return `${this.#prefix}${id ?? '; Max-Age=0'}${this.#attributes}${secure ? '; Secure' : ''}`;
  }

  #isTls({ socket, headers }: IncomingMessage): boolean {
    if ((socket as TLSSocket).encrypted) return true;
    return this.#trustProxy && /^\s*https\s*(?:,|$)/i.test(String(headers['x-forwarded-proto']));
  }
}
