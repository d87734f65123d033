// Node loads this file before the app under `sinter dev`, and before each of its worker threads and forked processes.
// It has Sinter's loader run the workspace's sources, whichever code asks for them.
import { Module } from 'node:module';
import { isAbsolute } from 'node:path';
import { isMainThread, parentPort } from 'node:worker_threads';
import { DeploymentError, setRunner } from '#api';
import { isInstalled } from '../code/file-kinds.js';
import { Deferral } from '../link/deferral.js';
import { importModule } from '../loader/evaluation.js';
import { exportsOf, runMain } from '../loader/instantiate.js';
import {
  createNodeRequire,
  detectHooksWith,
  hasLoaderHooks,
  interceptCreateRequire,
} from '../loader/node-loader.js';
import type { Modules } from '../link/modules.js';
import * as hooks from './import-hooks.js';
import { openModules, RUN_SOURCE, SESSION_VARIABLE, type Session } from './session.js';
import { SourceHost } from './source-host.js';
import { isRunFromSource, sourceAt } from './sources.js';

/** The parts of Node's `Module` that tools have always replaced, and that its typings lack. */
const internals = Module as unknown as {
  runMain(path?: string): void;
  _resolveFilename(request: string, ...rest: unknown[]): string;
  registerHooks?(hooks: object): void;
};

/** Runs a source as the main module. Returns false, and runs nothing, if the file is Node's to run. */
export function start(session: Session, main: string): boolean {
  const { root } = session;
  const { modules, noteRead } = openModules(session);
  const host = new SourceHost(modules, new Deferral(modules, session.deferring?.eager ?? []), noteRead);
  process.on('exit', () => modules.close());
  const open = (path: string): ReturnType<SourceHost['open']> => host.open(modules.inRunningForm(path));
  setRunner({
    root,
    requireModule: (path) => open(path).required(),
    importModule: (url) => importModule(open(process.getBuiltinModule('node:url').fileURLToPath(url)), true),
    compilesLibrary: (directory) => modules.compilesLibrary(directory),
  });
  Reflect.set(globalThis, Symbol.for(RUN_SOURCE), (path: string) => exportsOf(host.open(path)));
  // This library looks for a known TypeScript runner by name, and otherwise refuses a source.
  process.env.FASTIFY_AUTOLOAD_TYPESCRIPT ??= '1';
  hookIntoRequire(modules, host);
  hookIntoImport(session, modules);
  interceptCreateRequire((path) => host.requireAt(path));
  const source = main === session.entry ? main : sourceAt(modules, main);
  if (source === undefined) return false;
  try {
    const running = runMain((host.main = host.open(source)));
    if (running instanceof Promise) void running.catch(fail);
  } catch (error) {
    fail(error);
  }
  return true;
}

function fail(error: unknown): void {
  if (!(error instanceof DeploymentError) || !isMainThread) throw error;
  process.stderr.write(`${error.message}\n`, () => process.exit(1));
}

function hookIntoRequire(modules: Modules, host: SourceHost): void {
  const { extensions } = createNodeRequire(__filename);
  const ofNode = extensions['.js']!;
  for (const extension of ['.js', '.ts', '.cts', '.mts', '.tsx'])
    extensions[extension] = (module, path) => {
      const isOwn =
        isRunFromSource(modules, path) && (extension !== '.js' || sourceAt(modules, path) !== undefined);
      if (isOwn) module.exports = host.open(modules.inRunningForm(path)).required(module);
      else ofNode(module, path);
    };
  const resolveFilename = internals._resolveFilename.bind(Module);
  internals._resolveFilename = (request, ...rest) =>
    (isAbsolute(request) && !isInstalled(request) ? sourceAt(modules, request) : undefined) ??
    resolveFilename(request, ...rest);
}

function hookIntoImport(session: Session, modules: Modules): void {
  // Under the other kind of hooks, Node 22 cannot `require` an ES module that has imports.
  if (internals.registerHooks) {
    hooks.initialize(session, modules);
    return internals.registerHooks({ resolve: hooks.resolve, load: hooks.load });
  }
  let hasOthers = hasLoaderHooks();
  const register = Module.register.bind(Module) as (...args: unknown[]) => void;
  register(new URL('./import-hooks.js', import.meta.url), { data: session });
  Module.register = (...args: unknown[]) => {
    hasOthers = true;
    register(...args);
  };
  detectHooksWith(() => hasOthers);
}

// The app's own process is told its session later. The thread of the loader hooks has no parent port.
const inherited = process.env[SESSION_VARIABLE];
if (inherited !== undefined && (isMainThread || parentPort)) {
  const ofNode = internals.runMain.bind(Module);
  internals.runMain = (path = process.argv[1]) => {
    if (!start(JSON.parse(inherited) as Session, path!)) ofNode(path);
  };
}
