import type { Target } from '#compiling';
import type { LoadedModule } from './loaded-module.js';

export type Format = 'import' | 'require';

/** A module's function, as `wrap` of the compiling package writes it. */
export interface Definition {
  readonly kind: 'module' | 'following' | 'commonjs';
  readonly run: Function;
  /** What the host knows of its place. Absent if it never asks for that. */
  readonly place?: unknown;
}

/** Where the modules come from: a built directory, or the sources under `sinter dev`. */
export interface Host {
  /** The same object each time. It runs nothing. */
  open(target: Target): LoadedModule;
  /** For `require()` and `import()`. Undefined leaves the specifier to Node. */
  resolve(definition: Definition, specifier: string, format: Format): Target | undefined;
  /** The path that the module takes for its own. */
  pathOf(definition: Definition): string;
  readonly mark: (value: unknown, id: string, name?: string) => unknown;
  /** The module that the process was started for. */
  readonly main: LoadedModule | undefined;
}
