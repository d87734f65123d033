import type { DeferralObserver } from './deferred.js';
import type { LoadedModule } from './loaded-module.js';

export type Format = 'import' | 'require';

/** What a host knows a module by. */
export type Target = number | string;

/** A module's function, as `link/wrap.ts` writes it. An `async` one is an ES module that has a top-level `await`. */
export interface Definition {
  readonly kind: 'module' | 'async' | 'commonjs';
  readonly run: Function;
  /** The module's path, in the host's terms. */
  readonly place: string;
  /** What the module's calls of `require` and `import` lead to, if the host has settled that ahead. */
  readonly requests?: Readonly<Record<string, Target>> | undefined;
  /** The exports that Node would detect in a CommonJS module. */
  readonly detectedNames?: (() => readonly string[]) | undefined;
}

/** Where the modules come from: a built directory, or the sources under `sinter dev`. */
export interface Host {
  /** Gives the same object each time, and runs nothing. */
  open(target: Target): LoadedModule;
  /** The module that `require()` or `import()` leads to. Undefined leaves the specifier to Node. */
  resolve(from: Definition, specifier: string, format: Format): Target | undefined;
  /** The path that `require.resolve()` or `import.meta.resolve()` gives. Undefined leaves the specifier to Node. */
  locate(from: Definition, specifier: string, format: Format): string | undefined;
  /** The file from which Node is to resolve a specifier that was left to it. */
  fallbackParent(from: Definition, specifier: string): string;
  /** The path that the module takes for its own. */
  pathOf(definition: Definition): string;
  /** Where the file is that a module has computed a path to. */
  relocate(path: string): string;
  mark(value: unknown, id: string, name?: string): void;
  readonly deferralObserver?: DeferralObserver | undefined;
  /** The module that the process or thread was started for. */
  readonly main: LoadedModule | undefined;
}
