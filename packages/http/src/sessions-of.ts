import { SinterError } from '#api';
import type { SessionStorage } from '#contexts';
import type { ServerHost } from '#runtime';
import { StoredSessions } from './stored/stored-sessions.js';
import { MemorySessions, memorySessions, type MemoryStore } from './sessions/memory-sessions.js';
import type { Sessions } from './sessions/session.js';

const byHost = new WeakMap<ServerHost, Sessions>();

/** All adapters of a container, and of its children, share its sessions. */
export function sessionsOf(host: ServerHost): Sessions {
  if (host.parent) return sessionsOf(host.parent);
  host.assertOpen('The HTTP adapter');
  let sessions = byHost.get(host);
  if (!sessions) byHost.set(host, (sessions = open(host)));
  return sessions;
}

function open(host: ServerHost): Sessions {
  const store = host.sessionStore ?? memorySessions();
  if ('lock' in store) return new StoredSessions(host, store as SessionStorage);
  if ('limits' in store) return new MemorySessions(host, store as MemoryStore);
  throw new SinterError(
    'invalid-argument',
    'The sessionStore option is not a store that Sinter knows.\nPass what memorySessions() or redisSessions() returned.',
  );
}
