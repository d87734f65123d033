import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { TLSSocket } from 'node:tls';
import { SinterError } from '#api';
import { checkOptions, COOKIE_RULES, type CookieOptions } from '../options.js';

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
    const mustBeSecure = sameSite === 'None' || /^__(?:Host|Secure)-/.test(name);
    if (mustBeSecure && secure === false) {
      throw new SinterError(
        'invalid-argument',
        'Browsers drop a cookie with SameSite=None, or a name like __Host-, unless it is Secure.\nRemove "secure: false".',
      );
    }
    this.#prefix = `${name}=`;
    this.#attributes = `; Path=${path}${domain ? `; Domain=${domain}` : ''}; HttpOnly; SameSite=${sameSite}`;
    this.#secure = mustBeSecure || secure;
    this.#trustProxy = trustProxy;
  }

  /** The id that the client claims, if it could be one of ours. */
  read({ headers: { cookie } }: IncomingMessage): string | undefined {
    if (!cookie?.includes(this.#prefix)) return undefined;
    for (const part of cookie.split(';')) {
      const pair = part.trim();
      const value = pair.slice(this.#prefix.length);
      if (pair.startsWith(this.#prefix) && ID.test(value)) return value;
    }
    return undefined;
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
