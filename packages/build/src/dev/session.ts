// What each thread and process of an app under `sinter dev` is told through its environment.
import { emitWarnings } from '#boot';
import { codeResolverOf } from '#discovery';
import { isInstalled } from '../code/file-kinds.js';
import { Modules } from '../link/modules.js';
import { CachedStore } from './module-cache.js';
import { logWriter } from './read-log.js';

export const SESSION_VARIABLE = 'SINTERDEV_SESSION';
/** The key, for `Symbol.for`, of the global function through which a stand-in reaches its module. */
export const RUN_SOURCE = 'sinter-di.dev.run';

export interface Session {
  readonly root: string;
  readonly entry: string;
  readonly tsconfig: string | undefined;
  readonly cache: string | undefined;
  /** If imports are deferred, this has the patterns of the packages that are not. */
  readonly deferring: { readonly eager: readonly string[] } | undefined;
  /** The path of the `ReadLog`. */
  readonly log: string;
}

export function openModules({ root, entry, tsconfig, cache, deferring, log }: Session): {
  modules: Modules;
  noteRead: (path: string) => void;
} {
  const resolver = codeResolverOf(root, tsconfig);
  const write = logWriter(log);
  const noteRead = (path: string): void => {
    if (!isInstalled(path)) write(path);
  };
  const store = new CachedStore(cache, resolver, deferring !== undefined, noteRead);
  return {
    modules: new Modules({ root, entry, resolver, store, onWarning: (each) => emitWarnings([each], root) }),
    noteRead,
  };
}
