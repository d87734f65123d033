import { SinterError } from '#api';
import type { SessionStorage } from '#contexts';
import type { Engine } from '#runtime';
import { StoredSessions } from '../stored/stored-sessions.js';
import { MemorySessions, memorySessions, type MemoryStore } from './memory-sessions.js';
import type { Sessions } from './session.js';

const byEngine = new WeakMap<Engine, Sessions>();

/** All adapters of a container, and of its children, share its sessions. */
export function sessionsOf(engine: Engine): Sessions {
  if (engine.parent) return sessionsOf(engine.parent);
  engine.assertOpen('The HTTP adapter');
  let sessions = byEngine.get(engine);
  if (!sessions) byEngine.set(engine, (sessions = open(engine)));
  return sessions;
}

function open(engine: Engine): Sessions {
  const store = engine.plan.sessionStore ?? memorySessions();
  if ('lock' in store) return new StoredSessions(engine, store as SessionStorage);
  if ('limits' in store) return new MemorySessions(engine, store as MemoryStore);
  throw new SinterError(
    'invalid-argument',
    'The sessionStore option is not a store that Sinter knows.\nPass what memorySessions() or redisSessions() returned.',
  );
}
