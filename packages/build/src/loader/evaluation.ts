// Runs a graph of modules in the order of the ECMAScript specification ("Cyclic Module Records").
import type { LoadedModule, Waiting } from './loaded-module.js';

let nextOrder = 0;

/** One walk from a module through its imports. A `require` in a module's code starts another walk inside it. */
interface Walk {
  readonly mayWait: boolean;
  /** The modules whose cycles are not complete, with the position of each. */
  readonly stack: LoadedModule[];
  readonly positions: Map<LoadedModule, number>;
  /** The last module that Node has to import for us. Later modules wait for it, so that they keep their order. */
  turn?: LoadedModule;
}

/** Links every module that has yet to run, so that a link error comes first. True if one of them awaits. */
function linkGraph(root: LoadedModule): boolean {
  let awaits = false;
  const reached = new Set([root]);
  for (const module of reached) {
    if (module.status !== 'new') awaits ||= module.status === 'waiting';
    else {
      awaits ||= module.awaits;
      for (const each of module.link()) reached.add(each);
    }
  }
  return awaits;
}

/** Runs the module and its imports for `require`. False if one of them has to wait, as `require` cannot. */
export function evaluateAtOnce(root: LoadedModule): boolean {
  if (root.status === 'new') {
    if (linkGraph(root)) return false;
    walkFrom(root, false);
  }
  throwFailure(root);
  return !root.cycleRoot.waiting;
}

/** Runs the module and its imports. Returns a promise only if they have not finished. */
export function evaluate(root: LoadedModule): Promise<void> | undefined {
  if (root.status === 'new' && runAlone(root)) return undefined;
  if (root.status === 'new' && linkGraph(root)) return evaluateLater(root);
  return evaluateLinked(root);
}

/** Runs a module whose imports have all finished, as those of most beans' modules have. That needs no walk. */
function runAlone(module: LoadedModule): boolean {
  const imports = module.link();
  if (module.awaits || !(imports.length > 0 && imports.every(hasSucceeded))) return false;
  module.status = 'evaluating';
  try {
    void module.execute(true);
  } catch (error) {
    settle(module, { error });
    throw error;
  }
  module.status = 'evaluated';
  return true;
}

function hasSucceeded({ status, failure, cycleRoot }: LoadedModule): boolean {
  return status === 'evaluated' && !failure && !cycleRoot.failure && !cycleRoot.waiting;
}

async function evaluateLater(root: LoadedModule): Promise<void> {
  // A module that awaits is an async generator, which comes to rest at its first `yield` one tick after its linking.
  await Promise.resolve();
  await evaluateLinked(root);
}

function evaluateLinked(root: LoadedModule): Promise<void> | undefined {
  if (root.status === 'new') walkFrom(root, true);
  throwFailure(root);
  const { waiting } = root.cycleRoot;
  return (
    waiting && new Promise<void>((resolve) => waiting.listeners.push(resolve)).then(() => throwFailure(root))
  );
}

function throwFailure(module: LoadedModule): void {
  const failure = module.failure ?? module.cycleRoot.failure;
  if (failure) throw failure.error;
}

function walkFrom(root: LoadedModule, mayWait: boolean): void {
  const walk: Walk = { mayWait, stack: [], positions: new Map() };
  try {
    visit(root, walk);
  } catch (error) {
    for (const module of walk.stack) settle(module, { error });
    throw error;
  }
}

/** Returns the lowest position on the stack that the module leads back to. */
function visit(module: LoadedModule, walk: Walk): number {
  const position = walk.stack.push(module) - 1;
  walk.positions.set(module, position);
  module.status = 'evaluating';
  let lowest = position;
  const awaited: LoadedModule[] = [];
  for (const imported of module.link()) {
    const reaches = imported.status === 'new' ? visit(imported, walk) : walk.positions.get(imported);
    if (imported.status === 'evaluating') lowest = Math.min(lowest, reaches ?? lowest);
    else throwFailure(imported);
    if (imported.cycleRoot.waiting) awaited.push(imported.cycleRoot);
  }
  if (walk.turn?.waiting) awaited.push(walk.turn);
  if (walk.mayWait && module.needsTurn) walk.turn = module;

  if (awaited.length > 0) {
    beginWaiting(module, awaited.length);
    for (const each of awaited) each.waiting!.importers.push(module);
  } else {
    const running = module.execute(walk.mayWait);
    if (running) {
      beginWaiting(module, 0);
      watch(module, running);
    }
  }

  if (lowest === position) {
    for (const member of walk.stack.splice(position)) {
      member.status = member.waiting ? 'waiting' : 'evaluated';
      member.cycleRoot = module;
    }
  }
  return lowest;
}

function beginWaiting(module: LoadedModule, pending: number): void {
  module.waiting = { order: nextOrder++, pending, importers: [], listeners: [] };
}

function watch(module: LoadedModule, running: Promise<unknown>): void {
  running.then(
    () => fulfil(module),
    (error: unknown) => reject(module, error),
  );
}

function settle(module: LoadedModule, failure?: LoadedModule['failure']): Waiting | undefined {
  const { waiting } = module;
  module.status = 'evaluated';
  module.failure ??= failure;
  module.waiting = undefined;
  for (const listener of waiting?.listeners ?? []) listener();
  return waiting;
}

/** Runs the importers that have waited only for this module, and then those that have waited only for them. */
function fulfil(finished: LoadedModule): void {
  const ready: [order: number, module: LoadedModule][] = [];
  const release = (module: LoadedModule): void => {
    for (const importer of settle(module)?.importers ?? []) {
      const { waiting, cycleRoot } = importer;
      if (waiting && !cycleRoot.failure && --waiting.pending === 0) ready.push([waiting.order, importer]);
    }
    ready.sort(([a], [b]) => b - a);
  };
  release(finished);
  while (ready.length > 0) {
    const [, module] = ready.pop()!;
    if (module.failure) continue;
    try {
      const running = module.execute(true);
      if (running) watch(module, running);
      else release(module);
    } catch (error) {
      reject(module, error);
    }
  }
}

function reject(module: LoadedModule, error: unknown): void {
  for (const importer of settle(module, { error })?.importers ?? []) reject(importer, error);
}

/** What `import()` gives. */
export async function importModule(module: LoadedModule, asNode: boolean): Promise<unknown> {
  // The importer may be one of the module's own imports, and has to run to its end first.
  await Promise.resolve();
  await evaluate(module);
  return module.namespace(asNode);
}

export function requireOfAsyncModule(): Error {
  const message = 'require() cannot load a module that has a top-level await, or imports one. Use import().';
  return Object.assign(new Error(message), { code: 'ERR_REQUIRE_ASYNC_MODULE' });
}
