import { type Context, type Key, type SessionStore } from '#api';
import type { Exclusion, ThreadPoolType } from '#model';
import type { ChildOptions } from '#runtime';
import type { BootMonitor } from '../setup.js';

/** The keys of `sinter.config.json`. `docs/configuration.md` describes each, with its default. */
export interface Configuration {
  discovery?:
    | false
    | {
        mode?: 'annotated' | 'all';
        include?: string[];
        exclude?: (string | Exclusion)[];
        tsconfig?: string;
        outDir?: string;
        followImports?: boolean;
        cache?: string | false;
      };
  /** The types that the program passes to `createContainer`, for tools that do not run it. */
  provided?: string[];
  alternatives?: Key<unknown>[];
  interceptors?: Key<unknown>[];
  decorators?: Key<unknown>[];
  bootstrap?: {
    concurrentDeployment?: boolean;
    preloaderThreadPoolSize?: number;
    loading?: 'eager' | 'lazy';
    storePlan?: boolean;
    allowOptimizedCleanup?: boolean;
    unusedBeans?: { excludeType?: string; excludeAnnotation?: string };
    vetoTypesWithoutBeanDefiningAnnotation?: string;
  };
  executor?: {
    threadPoolType?: ThreadPoolType;
    threadPoolSize?: number;
    threadPoolKeepAliveTime?: number;
    threadPoolDebug?: boolean;
  };
  resolution?: { cacheSize?: number };
  conversation?: { timeout?: number; concurrentAccessTimeout?: number };
  shutdown?: { timeout?: number; signals?: boolean };
  proxy?: { dump?: string };
  build?: {
    entries?: string[];
    external?: string[];
    assets?: string[];
    defer?: boolean;
    eager?: string[];
    loadWhenIdle?: boolean;
    nodeFlags?: string[];
  };
  nonPortableMode?: boolean;
}

interface ProbeSettings {
  port?: number;
  export?: string;
  invocations?: number;
  excludeCalls?: string;
  excludeEvents?: string;
  accessors?: boolean;
  values?: boolean;
}

/** What `probe()` of `sinter-di/probe` returns. */
export interface ProbeHandle {
  readonly monitor: BootMonitor;
}

export interface ContainerOptions extends Configuration, ChildOptions {
  /** The project's directory, or the URL of any module in it. Default: the project of the entry script, or of the caller. */
  root?: string | URL;
  /** The classes whose static `@Inject` members this container fills. */
  staticInjection?: Function[];
  /** Extensions besides those that are discovered: classes, or instances that are ready for use. */
  extensions?: object[];
  /** Contexts for scopes whose current instance does not follow the flow of async work. */
  contexts?: Context[];
  /** Where the HTTP adapters keep sessions. Default: in memory. */
  sessionStore?: SessionStore;
  /** Values that the configuration file and the environment may override. */
  externalConfiguration?: Configuration & { probe?: boolean | ProbeSettings };
  /** For test runners that transform source: `(url) => import(url)`. */
  importModule?: (url: string) => Promise<unknown>;
  /** The development view: what `probe()` of `sinter-di/probe` returns. */
  probe?: ProbeHandle;
  /** Receives the failures that have no caller to throw to. Default: a process warning. */
  onError?: (error: unknown) => void;
}
