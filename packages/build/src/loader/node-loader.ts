// What the loader needs of Node's own, and for which Node has no public API.
import { Module } from 'node:module';

/** Runs a script as Node's loader would a CommonJS file at that path, and returns its exports. */
export function runAsFile(script: string, path: string): unknown {
  const module = new Module(path) as Module & { _compile(code: string, path: string, format: string): void };
  module.filename = path;
  module._compile(script, path, 'commonjs');
  // Node 20 forgets a source map with its module.
  kept.push(module);
  return module.exports;
}

const kept: Module[] = [];

type Importer = (specifier: string, options?: ImportCallOptions) => Promise<unknown>;
const importers = new Map<string, Importer>();

/** Node's `import()`, as it is in the file `parent`. */
export function importFrom(parent: string, specifier: string, options?: ImportCallOptions): Promise<unknown> {
  if (!importers.has(parent))
    importers.set(
      parent,
      runAsFile('module.exports = (name, options) => import(name, options);', parent) as Importer,
    );
  return importers.get(parent)!(specifier, options);
}

let isHooked: (() => boolean) | undefined;

/** For a process in which Sinter registers hooks of its own, which must not count. */
export function detectHooksWith(test: () => boolean): void {
  isHooked = test;
}

/** Whether hooks were registered with `module.register`. Node loads the code that runs them only if there are some. */
export function hasLoaderHooks(): boolean {
  if (isHooked) return isHooked();
  const { moduleLoadList = [] } = process as { moduleLoadList?: string[] };
  return moduleLoadList.includes('NativeModule internal/modules/esm/hooks');
}

/**
 * Makes `createRequire`, under whatever name and in whatever package it is called, give a `require` that knows the
 * loader's modules. `requireAt` returns undefined for a file that is none of the loader's concern.
 */
export function interceptCreateRequire(requireAt: (from: string) => NodeJS.Require | undefined): void {
  const { createRequire } = Module;
  const { fileURLToPath } = process.getBuiltinModule('node:url');
  Module.createRequire = (from) => {
    const text = String(from);
    return requireAt(text.startsWith('file:') ? fileURLToPath(text) : text) ?? createRequire(from);
  };
  Module.syncBuiltinESMExports();
}

/** Node's own `createRequire`, which `interceptCreateRequire` does not affect. */
export const createNodeRequire: typeof Module.createRequire = Module.createRequire;
