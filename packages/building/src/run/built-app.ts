// The loader of a built directory. `sinter build` copies it there, so it imports nothing but Node's own modules.
import { closeSync, existsSync, openSync, readFileSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Target } from '#compiling';
import { compileChunk, writeCache, type Chunk } from './code-cache.js';
import { ExternalModule } from './external-module.js';
import type { Definition, Format, Host } from './host.js';
import type { LoadedModule } from './loaded-module.js';
import {
  MANIFEST,
  MODEL,
  OWN_DIRECTORY,
  PLANS,
  POSITION_BITS,
  requestKey,
  type Entry,
  type External,
  type Manifest,
  type Place,
} from './manifest.js';
import { ModuleInstance } from './module-instance.js';
import { warmUp } from './warm-up.js';

class BuiltApp implements Host {
  readonly mark: Host['mark'];
  main: LoadedModule | undefined;
  readonly #directory: string;
  readonly #manifest: Manifest;
  readonly #require: NodeJS.Require;
  readonly #entries: (readonly Entry[] | undefined)[] = [];
  readonly #modules = new Map<Target, LoadedModule>();
  /** Only a warm-up keeps them. */
  readonly #chunks: Chunk[] | undefined;

  constructor(directory: string) {
    this.#directory = directory;
    this.#require = createRequire(this.#own(MANIFEST));
    this.#manifest = JSON.parse(readFileSync(this.#own(MANIFEST), 'utf8')) as Manifest;
    const chunks: Chunk[] = [];
    this.#chunks = warmUp(() => chunks.forEach(writeCache)) ? chunks : undefined;
    const [core, marks] = this.#manifest.sinter.map(
      (target) => this.open(target).required() as Record<string, Function>,
    );
    this.mark = marks!.mark as Host['mark'];
    core!.embedWiring!(this.#wiring());
  }

  open(target: Target): LoadedModule {
    let module = this.#modules.get(target);
    if (!module) this.#modules.set(target, (module = this.#create(target)));
    return module;
  }

  resolve({ place }: Definition, specifier: string, format: Format): Target | undefined {
    return (place as Place | undefined)?.[1][requestKey(specifier, format)];
  }

  pathOf({ place }: Definition): string {
    return join(this.#directory, (place as Place)[0]);
  }

  #own(name: string): string {
    return join(this.#directory, OWN_DIRECTORY, name);
  }

  #create(target: Target): LoadedModule {
    if (typeof target === 'string') {
      const { externals } = this.#manifest;
      return new ExternalModule(
        Object.hasOwn(externals, target) ? this.#find(externals[target]!) : target,
        this.#require,
      );
    }
    const chunk = target >> POSITION_BITS;
    const entry = (this.#entries[chunk] ??= this.#loadChunk(chunk))[target - (chunk << POSITION_BITS)]!;
    return new ModuleInstance(
      this,
      typeof entry === 'function'
        ? { kind: 'module', run: entry, place: undefined }
        : { kind: entry[0], run: entry[1], place: entry[2] },
    );
  }

  #loadChunk(index: number): Entry[] {
    const path = this.#own(this.#manifest.chunks[index]!);
    // Node applies a source map only to a file that it has loaded itself.
    if (process.sourceMapsEnabled) return this.#require(path) as Entry[];
    const chunk = compileChunk(path);
    this.#chunks?.push(chunk);
    return chunk.script.runInThisContext() as Entry[];
  }

  /** The file that the build has chosen, since `require` would go by other conditions than `import`. */
  #find({ specifier, name, installed, file }: External): string {
    const above = this.#require.resolve.paths(name) ?? [];
    const homes = [
      join(this.#directory, 'node_modules', name),
      join(this.#directory, installed),
      ...above.map((each) => join(each, name)),
    ];
    const home = homes.find((each) => existsSync(each));
    return home !== undefined && existsSync(join(home, file)) ? join(home, file) : specifier;
  }

  #wiring(): object {
    const { project, plans } = this.#manifest;
    return {
      version: 1,
      project: {
        ...project,
        modules: () => readFileSync(this.#own(MODEL)),
        plans: plans.map((plan) => ({
          ...plan,
          sections: plan.sections.map(
            ([start, length]) =>
              () =>
                this.#readPlan(start, length),
          ),
        })),
      },
      loaders: (file: string) => {
        const target = this.#targetOf(file);
        return target === undefined ? undefined : () => exportsOf(this.open(target));
      },
    };
  }

  #readPlan(start: number, length: number): Buffer {
    const descriptor = openSync(this.#own(PLANS), 'r');
    try {
      const bytes = Buffer.allocUnsafeSlow(length);
      if (readSync(descriptor, bytes, 0, length, start) === length) return bytes;
      throw new Error(
        `${this.#own(PLANS)} is cut short.\nCopy the built directory again, or run "sinter build" again.`,
      );
    } finally {
      closeSync(descriptor);
    }
  }

  #targetOf(file: string): number | undefined {
    const { files, modules } = this.#manifest;
    for (let low = 0, high = files.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (files[middle] === file) return modules[middle];
      if (files[middle]! < file) low = middle + 1;
      else high = middle;
    }
    return undefined;
  }
}

/** Runs the module, and gives its exports or a promise of them. */
function exportsOf(module: LoadedModule): unknown {
  module.start();
  return module.pending?.then(() => module.exports) ?? module.exports;
}

let app: BuiltApp | undefined;

/** Called by each entry point of the built directory. */
export function run(directory: string, entry: number, isMain: boolean): unknown {
  app ??= new BuiltApp(directory);
  const module = app.open(entry);
  if (isMain) app.main = module;
  return exportsOf(module);
}
