// How this process loads modules. The container has to load them the same way, or it would get second copies of the
// program's classes, or code that the process's transforms and hooks have not seen.
import type * as NodeModule from 'node:module';
import { join } from 'node:path';

export interface HostLoader {
  /** Resolves and loads as the project's own CommonJS code does. */
  readonly require: NodeJS.Require;
  /** Whether `require` gives the same modules as the program's own imports. */
  readonly requires: boolean;
}

/** `fromCommonJs` says that the code that asked for the container is not known to Node as an ES module. */
export function findHostLoader(root: string, runs: 'source' | 'output', fromCommonJs: boolean): HostLoader {
  // Jest has a module system of its own, and hands that out only to a plain `require`.
  const projectRequire = (require('module') as typeof NodeModule).createRequire(join(root, 'package.json'));
  const { extensions } = projectRequire;
  const isSandboxed = !('.js' in extensions);
  if (runs === 'source')
    return { require: projectRequire, requires: fromCommonJs && (isSandboxed || '.ts' in extensions) };
  // tsx turns each ES module that is required into CommonJS, which is a second copy beside the imported one.
  const requiresEsModules =
    process.features.require_module !== false && !('.mjs' in extensions) && !hasLoaderHooks();
  return { require: projectRequire, requires: fromCommonJs || requiresEsModules };
}

/**
 * Whether hooks were registered with `module.register` or `--loader`, which a `require` of an ES module would bypass.
 * Node has no API for the question, but loads the code that runs hooks only when there are some.
 */
function hasLoaderHooks(): boolean {
  const { moduleLoadList } = process as { moduleLoadList?: unknown };
  if (Array.isArray(moduleLoadList))
    return moduleLoadList.includes('NativeModule internal/modules/esm/hooks');
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  return /(?:^|\s)--(?:import|(?:experimental-)?loader)\b/.test(flags);
}

/** The ways in which `require` refuses an ES module that `import()` can load. */
const NEEDS_IMPORT = new Set([
  'ERR_REQUIRE_ASYNC_MODULE',
  'ERR_REQUIRE_CYCLE_MODULE',
  'ERR_REQUIRE_ESM',
  'ERR_REQUIRE_ESM_RACE_CONDITION',
  'ERR_INTERNAL_ASSERTION',
]);

export function needsImport(error: unknown): boolean {
  const { code, message } = Object(error) as { code?: unknown; message?: unknown };
  // Bun's refusal has no code.
  return NEEDS_IMPORT.has(String(code)) || String(message).startsWith('require() async module');
}
