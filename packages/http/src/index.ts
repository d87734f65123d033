export type { CookieOptions, HttpOptions } from './options.js';
export { memorySessions, type MemorySessionOptions } from './sessions/memory-sessions.js';
export { withContexts, type ListenerOptions } from './with-contexts.js';
