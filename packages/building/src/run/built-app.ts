// The loader of a built directory. `sinter build` copies it there, so it imports nothing but Node's own modules.
import { existsSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Target } from '#compiling';
import { pagedSection, type Section } from '#model';
import { compileChunk, writeCache, type Chunk } from './code-cache.js';
import { ExternalModule } from './external-module.js';
import type { Definition, Format, Host } from './host.js';
import type { LoadedModule } from './loaded-module.js';
import {
  MANIFEST,
  MODEL,
  PLANS,
  POSITION_BITS,
  requestKey,
  type Entry,
  type External,
  type Manifest,
  type Place,
} from './manifest.js';
import { ModuleInstance } from './module-instance.js';
import { rehearseBoot, warmUp, type Sinter } from './warm-up.js';

class BuiltApp implements Host {
  readonly mark: Host['mark'];
  readonly sinter: Sinter;
  main: LoadedModule | undefined;
  readonly #directory: string;
  readonly #manifest: Manifest;
  readonly #require: NodeJS.Require;
  readonly #entries: (readonly Entry[] | undefined)[] = [];
  readonly #modules = new Map<Target, LoadedModule>();
  readonly #chunks: Chunk[] | undefined;
  #plans: number | undefined;

  /** `chunks` gets each chunk that is compiled. */
  constructor(directory: string, chunks?: Chunk[]) {
    this.#directory = directory;
    this.#require = createRequire(this.#own(MANIFEST));
    this.#manifest = JSON.parse(readFileSync(this.#own(MANIFEST), 'utf8')) as Manifest;
    this.#chunks = chunks;
    const [core, marks] = this.#manifest.sinter.map(
      (target) => this.open(target).required() as Record<string, Function>,
    );
    this.mark = marks!.mark as Host['mark'];
    this.sinter = core as unknown as Sinter;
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
    return join(__dirname, name);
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

  wiring(): object {
    const { project, plans } = this.#manifest;
    return {
      version: 1,
      project: {
        ...project,
        modules: () => ({ bytes: readFileSync(this.#own(MODEL)) }),
        plans: plans.map((plan) => ({
          ...plan,
          sections: plan.sections.map(
            ([start, length]) =>
              () =>
                this.#section(start, length),
          ),
        })),
      },
      loaders: (file: string) => {
        const target = this.#targetOf(file);
        return target === undefined ? undefined : () => exportsOf(this.open(target));
      },
    };
  }

  #section(start: number, length: number): Section {
    const path = this.#own(PLANS);
    // It stays open, so that a new build in the same directory cannot change a running app's plan.
    const descriptor = (this.#plans ??= openSync(path, 'r'));
    if (fstatSync(descriptor).size < start + length)
      throw new Error(`${path} is cut short.\nCopy the built directory again, or run "sinter build" again.`);
    return pagedSection(length, (bytes, from, count) =>
      readSync(descriptor, bytes, from, count, start + from),
    );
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
  if (!app) {
    const chunks: Chunk[] = [];
    app = new BuiltApp(directory, warmUp(() => chunks.forEach(writeCache)) ? chunks : undefined);
    app.sinter.embedWiring(app.wiring());
  }
  const module = app.open(entry);
  if (isMain) app.main = module;
  return exportsOf(module);
}

/** Called by the build. */
export async function rehearse(directory: string): Promise<void> {
  const chunks: Chunk[] = [];
  const built = new BuiltApp(directory, chunks);
  const own = [...chunks];
  if (own.length > 0) await rehearseBoot(built.sinter, built.wiring());
  own.forEach(writeCache);
}
