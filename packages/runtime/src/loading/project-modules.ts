import { existsSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beginContainerLoad } from '#api';
import type { ArchivePlace, Layout } from '#discovery';
import { problem } from '#model';
import { LoadFailure, type Exports, type ModuleSource } from './module-source.js';
import { types } from 'node:util';
import { requireTogether } from './manifest.js';
import type { Monitor } from '../monitor.js';

/** The ways in which `require` refuses an ES module that `import()` can load. */
const NEEDS_IMPORT = new Set([
  'ERR_REQUIRE_ASYNC_MODULE',
  'ERR_REQUIRE_CYCLE_MODULE',
  'ERR_REQUIRE_ESM',
  'ERR_REQUIRE_ESM_RACE_CONDITION',
  'ERR_INTERNAL_ASSERTION',
]);

const WORTH_A_MANIFEST = 16;

function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | null)?.code);
}

/** Loads the same files as the program does, so that both see the same classes. */
export class ProjectModules implements ModuleSource {
  readonly runs: 'source' | 'output';
  readonly synchronous: boolean;
  readonly #layout: Layout;
  readonly #importModule: ((url: string) => Promise<unknown>) | undefined;
  readonly #import: (path: string, url: string) => unknown;
  readonly #monitor: Monitor | undefined;
  readonly #require: NodeJS.Require;
  readonly #loaded = new Map<string, Exports>();
  readonly #archiveForms = new Map<ArchivePlace, 'source' | 'output'>();
  readonly #located = new Map<string, ReturnType<Layout['locate']>>();

  constructor(
    layout: Layout,
    runs: 'source' | 'output',
    importModule: ((url: string) => Promise<unknown>) | undefined,
    monitor: Monitor | undefined,
  ) {
    this.#monitor = monitor;
    this.#layout = layout;
    this.runs = runs;
    this.#importModule = importModule;
    const require = (this.#require = createRequire(join(layout.root, 'package.json')));
    // tsx turns each ES module that is required into CommonJS, which is a second copy beside the imported one.
    // So the project's modules have to come the way that the program's copy of Sinter came.
    const transforms = '.mjs' in require.extensions;
    const wasRequired = transforms && typeof __filename === 'string' && __filename === import.meta.filename;
    this.#import = importModule
      ? (_, url) => importModule(url)
      : wasRequired
        ? (path) => require(path)
        : (_, url) => import(url);
    this.synchronous = runs === 'output' && !importModule && (wasRequired || !transforms);
  }

  get count(): number {
    return this.#loaded.size;
  }

  peek(file: string): Exports | undefined {
    return this.#loaded.get(file);
  }

  loadSync(file: string): Exports | undefined {
    const loaded = this.#loaded.get(file);
    if (loaded || !this.synchronous) return loaded;
    const path = this.#pathOf(file);
    const done = beginContainerLoad();
    try {
      const timed = this.#monitor?.loading(file);
      const exports: unknown = this.#require(path);
      timed?.();
      return this.#keep(file, exports);
    } catch (error) {
      if (NEEDS_IMPORT.has(codeOf(error))) return undefined;
      throw this.#explain(file, path, error);
    } finally {
      done();
    }
  }

  async load(file: string): Promise<Exports> {
    const loaded = this.loadSync(file);
    if (loaded) return loaded;
    const path = this.#pathOf(file);
    const url = pathToFileURL(path).href;
    const done = beginContainerLoad();
    try {
      const timed = this.#monitor?.loading(file);
      const exports: unknown = await this.#import(path, url);
      timed?.();
      return this.#keep(file, exports);
    } catch (error) {
      throw this.#explain(file, path, error);
    } finally {
      done();
    }
  }

  loadTogether(files: readonly string[]): void {
    // In one graph, no module has a time of its own.
    if (this.#monitor) return;
    const wanted = this.synchronous ? [...new Set(files)].filter((file) => !this.#loaded.has(file)) : [];
    if (wanted.length < WORTH_A_MANIFEST || !types.isModuleNamespaceObject(this.loadSync(wanted[0]!))) return;
    const paths = wanted.map((file) => this.#pathOf(file));
    const done = beginContainerLoad();
    try {
      requireTogether(this.#layout.root, paths)?.forEach((exports, index) =>
        this.#keep(wanted[index]!, exports),
      );
    } catch (error) {
      if (NEEDS_IMPORT.has(codeOf(error))) return;
      // Node leaves a graph that failed to link in a state from which no part of it can be loaded.
      const missing = paths.findIndex((path) => !existsSync(path));
      throw missing < 0 ? error : this.#explain(wanted[missing]!, paths[missing]!, error);
    } finally {
      done();
    }
  }

  locate(path: string): ReturnType<Layout['locate']> {
    if (!this.#located.has(path)) this.#located.set(path, this.#locate(path));
    return this.#located.get(path);
  }

  /** Callers compare the kind with `runs`, so an archive's file has that kind if it is the one that gets loaded. */
  #locate(path: string): ReturnType<Layout['locate']> {
    const place = this.#layout.locate(path);
    if (!place || this.#formOf(place.file) === this.runs) return place;
    return { file: place.file, kind: place.kind === 'source' ? 'output' : 'source' };
  }

  /** An app that runs from source still gets a library's build, unless its imports lead to the library's source. */
  #formOf(file: string): 'source' | 'output' {
    const archive = this.#layout.archiveOf?.(file);
    if (!archive) return this.runs;
    let form = this.#archiveForms.get(archive);
    if (!form) this.#archiveForms.set(archive, (form = this.#importsSource(archive) ? 'source' : 'output'));
    return form;
  }

  #importsSource({ name, directory, runsSource }: ArchivePlace): boolean {
    if (runsSource === 'never') return false;
    if (runsSource === 'paths' && this.runs === 'source') return true;
    try {
      // Only Node knows the conditions that it was started with.
      return /\.[cm]?tsx?$/.test(createRequire(join(directory, 'package.json')).resolve(name));
    } catch {
      return runsSource === 'exports';
    }
  }

  packageExports(name: string, force: boolean): unknown {
    try {
      return force || isBuiltin(name) || this.#require.cache[this.#require.resolve(name)]
        ? this.#require(name)
        : undefined;
    } catch {
      // A package of types only, or one that only `import` can load, has no class to compare with.
      return undefined;
    }
  }

  #keep(file: string, exports: unknown): Exports {
    this.#loaded.set(file, exports as Exports);
    return exports as Exports;
  }

  #pathOf(file: string): string {
    const path =
      this.#formOf(file) === 'source' ? this.#layout.sourcePath(file) : this.#layout.outputPath(file);
    if (path !== undefined) return path;
    const message =
      `${file} has no compiled form: its tsconfig.json emits nothing.\n` +
      'Set outDir and build, or run the app with tsx. Under a bundler or vitest, add sinter-di/plugin.';
    throw new LoadFailure(problem('no-build', message, { file }));
  }

  #explain(file: string, path: string, cause: unknown): unknown {
    const failure = (code: string, message: string): LoadFailure =>
      new LoadFailure(problem(code, message, { file }), { cause });
    if (!existsSync(path)) {
      const shown = relative(this.#layout.root, path);
      const archive = this.#layout.archiveOf?.(file);
      const fix = archive
        ? `Build ${archive.name}, with one output file for each source.`
        : 'Build the project, or run it with tsx.';
      return failure('no-build', `${file} has not been built: there is no ${shown}.\n${fix}`);
    }
    const untransformed =
      codeOf(cause) === 'ERR_UNKNOWN_FILE_EXTENSION' || (process.env.VITEST && cause instanceof SyntaxError);
    if (untransformed && !this.#importModule) {
      const fix =
        'Under vitest, add sinter-di/plugin. Under any test runner, you can pass importModule: (url) => import(url).';
      return failure(
        'cannot-load-source',
        `The program runs from source, but Node cannot load ${file} by itself.\n${fix}`,
      );
    }
    return cause;
  }
}
