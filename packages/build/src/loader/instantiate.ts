import { CommonJsModule } from './commonjs-module.js';
import { EsModule } from './es-module.js';
import { evaluate } from './evaluation.js';
import type { Definition, Host } from './host.js';
import type { LoadedModule } from './loaded-module.js';

export function instantiate(host: Host, definition: Definition): LoadedModule {
  return definition.kind === 'commonjs'
    ? new CommonJsModule(host, definition)
    : new EsModule(host, definition);
}

/** Runs a module, and gives `module.exports` or the namespace. It gives a promise of that if the module has to wait. */
export function exportsOf(module: LoadedModule): unknown {
  if (module instanceof CommonJsModule) return module.required();
  return evaluate(module)?.then(() => module.namespace(true)) ?? module.namespace(true);
}

/** Runs the module that the process was started for. As in Node, an `await` that never ends makes the exit code 13. */
export function runMain(module: LoadedModule): unknown {
  const exports = exportsOf(module);
  if (module instanceof CommonJsModule || !(exports instanceof Promise)) return exports;
  let isStalled = false;
  const noteStall = (): void => {
    isStalled ||= process.exitCode === undefined;
    process.exitCode ??= 13;
  };
  process.once('beforeExit', noteStall);
  return exports.finally(() => {
    process.off('beforeExit', noteStall);
    if (isStalled && process.exitCode === 13) process.exitCode = undefined;
  });
}
