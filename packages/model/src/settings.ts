export type ThreadPoolType = 'AUTO' | 'FIXED' | 'FIXED_TIMEOUT' | 'SINGLE_THREAD' | 'COMMON' | 'NONE';

/** Files to leave out of discovery. All of the conditions that are given must hold. */
export interface Exclusion {
  readonly pattern: string;
  /** `'NAME'`, `'!NAME'` or `'NAME=value'`. */
  readonly ifEnv?: string;
  readonly ifPackageAvailable?: string;
  readonly ifPackageNotAvailable?: string;
}

export interface DiscoverySettings {
  readonly mode: 'annotated' | 'all';
  /** Globs, relative to the project. Empty for all that the `tsconfig.json` includes. */
  readonly include: readonly string[];
  readonly exclude: readonly (string | Exclusion)[];
  /** The tsconfig that selects and compiles the sources, relative to the project. Default: `tsconfig.json`. */
  readonly tsconfig?: string | undefined;
  /** Where the build is, if the tsconfig does not say. */
  readonly outDir?: string | undefined;
  /** Whether the files that sources import are sources too. Default: only if the tsconfig lists `files` alone. */
  readonly followImports?: boolean | undefined;
  /** Set where the build is of interest, and so `tsconfig.build.json`. `running` is a file of it, if one is running. */
  readonly build?: { readonly running?: string | undefined } | undefined;
  /** The index's directory, relative to the project; `false` for no index. */
  readonly cache: string | false;
  /** Asks for a detailed model. A project that has an `@Extension` gets one anyway. */
  readonly detailed?: boolean | undefined;
  /** The program runs from source, so a portable index cannot stand in for sources that are there. */
  readonly needsSources?: boolean;
  /** What the conditions of exclusions are decided by. Default: the process's environment. */
  readonly environment?: Readonly<Record<string, string | undefined>> | undefined;
}

export interface ExecutorSettings {
  readonly threadPoolType: ThreadPoolType;
  readonly threadPoolSize: number;
  /** Seconds. */
  readonly threadPoolKeepAliveTime: number;
  readonly threadPoolDebug: boolean;
}
