// Reading a call stack takes two settings of the global `Error`. Each is restored before other code can run.
import { fileURLToPath } from 'node:url';

export interface Frame {
  readonly path: string;
  /** Absent if the code stands outside any function of its module. */
  readonly functionName: string | undefined;
  /** Node knows an ES module by its URL, and a CommonJS module by its path. */
  readonly isEsModule: boolean;
}

/** Where a call came from. V8 formats a stack when it is first read, so one that is never read is cheap. */
export class CallStack {
  #trace: { stack?: unknown } | undefined = {};
  #frames: readonly Frame[] = [];

  /** Captures up to `depth` frames, from the caller of `callee` outwards. */
  constructor(callee: Function, depth: number) {
    const limit = Error.stackTraceLimit;
    // `Reflect.set` does not throw under `--frozen-intrinsics`.
    Reflect.set(Error, 'stackTraceLimit', depth);
    // Unlike V8, Bun's engine formats a stack at once.
    withCallSites(() => Error.captureStackTrace(this.#trace!, callee));
    Reflect.set(Error, 'stackTraceLimit', limit);
  }

  get frames(): readonly Frame[] {
    if (this.#trace) this.#frames = readFrames(this.#trace);
    this.#trace = undefined;
    return this.#frames;
  }
}

/** Call sites name the file that ran, whereas the text of a stack may have been through a source map. */
function withCallSites<R>(work: () => R): R {
  const prepare: unknown = Reflect.get(Error, 'prepareStackTrace');
  Reflect.set(Error, 'prepareStackTrace', (_: Error, sites: NodeJS.CallSite[]) => sites);
  try {
    return work();
  } finally {
    Reflect.set(Error, 'prepareStackTrace', prepare);
  }
}

function readFrames(trace: { stack?: unknown }): Frame[] {
  const stack = withCallSites(() => trace.stack);
  const sites = Array.isArray(stack) ? (stack as NodeJS.CallSite[]) : [];
  return sites.flatMap((site) => {
    const name = site.getFileName();
    if (!name || name.startsWith('node:')) return [];
    const isEsModule = name.startsWith('file:');
    const functionName = site.getFunctionName() || site.getMethodName() || undefined;
    return [{ path: isEsModule ? fileURLToPath(name) : name, functionName, isEsModule }];
  });
}
