import { existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { beginContainerLoad, currentRunner } from '#api';
import {
  problem,
  type ArchivePlace,
  type ErrorCode,
  type Layout,
  type ProjectFiles,
  type Staleness,
} from '#model';
import { LoadFailure, type Exports, type ModuleSource } from './module-source.js';
import { findHostLoader, needsImport } from './host-loader.js';
import { explainLoadError, isNativeTypeScriptError } from './load-errors.js';
import { importTogether } from './import-together.js';
import { requireTogether } from './require-together.js';

const WORTH_A_MANIFEST = 16;

export interface LoadingOptions {
  readonly runs: 'source' | 'output';
  readonly importModule?: ((url: string) => Promise<unknown>) | undefined;
  /** Called before each module is loaded. It returns what to call afterwards. */
  readonly timeLoading?: ((file: string) => () => void) | undefined;
  /** The code that asked for the container is a CommonJS module. */
  readonly fromCommonJs?: boolean;
  /** Says why there is no output for each source, if the program shows a reason. */
  readonly explainMissing?: () => string | undefined;
}

/** Loads the same files as the program does, so that both see the same classes. */
export class ProjectModules implements ModuleSource {
  readonly runs: 'source' | 'output';
  readonly synchronous: boolean;
  readonly staleness: Staleness;
  readonly require: NodeJS.Require;
  readonly loaded = new Map<string, Exports>();
  /** Node loads the modules, and no runner. */
  readonly #isNative: boolean;
  readonly #layout: Layout;
  readonly #importModule: LoadingOptions['importModule'];
  readonly #requireModule: (path: string) => unknown;
  readonly #timeLoading: LoadingOptions['timeLoading'];
  readonly #explainMissing: LoadingOptions['explainMissing'];
  /** The files whose builds have changed. It is undefined if the image keeps no record of the build. */
  readonly #changed: ReadonlySet<string | undefined> | undefined;
  readonly #archiveForms = new Map<ArchivePlace, 'source' | 'output'>();
  readonly #paths = new Map<string, string | undefined>();
  readonly #located = new Map<string, ReturnType<Layout['locate']>>();

  constructor(
    { layout, staleness, changedOutputs }: Pick<ProjectFiles, 'layout' | 'staleness' | 'changedOutputs'>,
    { runs, importModule, timeLoading, fromCommonJs, explainMissing }: LoadingOptions,
  ) {
    this.#timeLoading = timeLoading;
    this.#layout = layout;
    this.#explainMissing = explainMissing;
    this.runs = runs;
    this.staleness = staleness;
    this.#changed = changedOutputs && new Set(changedOutputs.map(({ file }) => file));
    this.#importModule = importModule;
    const { require, requires } = findHostLoader(layout.root, runs, fromCommonJs === true);
    this.require = require;
    const runner = currentRunner();
    const ofRunner = importModule === runner?.importModule ? runner?.requireModule : undefined;
    this.#requireModule = ofRunner ?? require;
    this.synchronous = ofRunner !== undefined || (requires && !importModule);
    this.#isNative = !importModule;
  }

  loadSync(file: string): Exports | undefined {
    const loaded = this.loaded.get(file);
    if (loaded || !this.synchronous) return loaded;
    const path = this.#requirePath(file);
    const done = beginContainerLoad();
    try {
      const timed = this.#timeLoading?.(file);
      const exports: unknown = this.#requireModule(path);
      timed?.();
      return this.#keep(file, exports);
    } catch (error) {
      if (needsImport(error)) return undefined;
      throw this.#explain(file, path, error);
    } finally {
      done();
    }
  }

  async load(file: string): Promise<Exports> {
    const loaded = this.loadSync(file);
    if (loaded) return loaded;
    const path = this.#requirePath(file);
    const url = pathToFileURL(path).href;
    const done = beginContainerLoad();
    try {
      const timed = this.#timeLoading?.(file);
      const exports: unknown = await (this.#importModule?.(url) ??
        import(/* webpackIgnore: true */ /* @vite-ignore */ /* turbopackIgnore: true */ url));
      timed?.();
      return this.#keep(file, exports);
    } catch (error) {
      throw this.#explain(file, path, error);
    } finally {
      done();
    }
  }

  async loadTogether(files: readonly string[]): Promise<void> {
    // In one graph, no module has a time of its own.
    if (this.#timeLoading || !this.#isNative) return;
    const wanted = [...new Set(files)].filter((file) => !this.loaded.has(file));
    if (wanted.length < WORTH_A_MANIFEST) return;
    if (!this.synchronous) return this.#importTogether(wanted);
    if (!types.isModuleNamespaceObject(this.loadSync(wanted[0]!))) return;
    const paths = wanted.map((file) => this.#requirePath(file));
    const done = beginContainerLoad();
    try {
      requireTogether(this.#layout.root, paths)?.forEach((exports, index) =>
        this.#keep(wanted[index]!, exports),
      );
    } catch (error) {
      if (needsImport(error)) return;
      // Node leaves a graph that failed to link in a state from which no part of it can be loaded.
      const missing = Math.max(
        0,
        paths.findIndex((path) => !existsSync(path)),
      );
      throw this.#explain(wanted[missing]!, paths[missing]!, error);
    } finally {
      done();
    }
  }

  async #importTogether(files: readonly string[]): Promise<void> {
    // What keeps any module from loading is best explained for one.
    await this.load(files[0]!);
    const paths = files.map((file) => this.#requirePath(file));
    const done = beginContainerLoad();
    // After a failure each file is loaded by itself, which shows the one at fault.
    const all = await importTogether(paths)
      .catch(() => [])
      .finally(done);
    all.forEach((exports, index) => this.#keep(files[index]!, exports));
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
    if (currentRunner()?.compilesLibrary?.(directory)) return true;
    if (runsSource === 'paths' && this.runs === 'source') return true;
    try {
      // Only Node knows the conditions that it was started with.
      return /\.[cm]?tsx?$/.test(createRequire(join(directory, 'package.json')).resolve(name));
    } catch {
      return runsSource === 'exports';
    }
  }

  isSource(file: string): boolean {
    return this.#formOf(file) === 'source';
  }

  pathOf(file: string): string | undefined {
    let path = this.#paths.get(file);
    if (path === undefined)
      this.#paths.set(
        file,
        (path = this.isSource(file) ? this.#layout.sourcePath(file) : this.#layout.outputPath(file)),
      );
    return path;
  }

  driftOf(file: string): 'source' | 'index' | undefined {
    if (this.#changed) return this.#changed.has(file) ? 'index' : undefined;
    if (this.isSource(file)) return undefined;
    const [source, output] = [this.#layout.sourcePath(file), this.pathOf(file) ?? ''].map(
      (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? NaN,
    );
    return source! >= output! ? 'source' : undefined;
  }

  #keep(file: string, exports: unknown): Exports {
    this.loaded.set(file, exports as Exports);
    return exports as Exports;
  }

  #requirePath(file: string): string {
    const path = this.pathOf(file);
    if (path !== undefined) return path;
    const message =
      `${file} has no compiled form: its tsconfig.json emits nothing.\n` +
      'Set outDir and build, or run the app with tsx. Under a bundler or vitest, add sinter-di/plugin.';
    throw new LoadFailure(problem('no-build', this.#bundleMessage(file) ?? message, { file }));
  }

  #bundleMessage(file: string): string | undefined {
    const reason = this.#layout.archiveOf?.(file) ? undefined : this.#explainMissing?.();
    return reason && `${file} cannot be loaded, because ${reason}`;
  }

  #explain(file: string, path: string, cause: unknown): unknown {
    const failure = (code: ErrorCode, message: string): LoadFailure =>
      new LoadFailure(problem(code, message, { file }), { cause });
    if (!existsSync(path)) {
      const shown = relative(this.#layout.root, path);
      const archive = this.#layout.archiveOf?.(file);
      const fix = archive
        ? `Build ${archive.name}, with one output file for each source.`
        : 'Build the project, or run it with tsx.';
      return failure(
        'no-build',
        this.#bundleMessage(file) ?? `${file} has not been built: there is no ${shown}.\n${fix}`,
      );
    }
    const untransformed =
      (cause as { code?: unknown } | null)?.code === 'ERR_UNKNOWN_FILE_EXTENSION' ||
      (this.isSource(file) && cause instanceof SyntaxError && !this.synchronous && process.env.VITEST);
    if (untransformed && !this.#importModule) {
      const fix =
        'Under vitest, add sinter.vite() of sinter-di/plugin to its plugins. Under any test runner, you can pass importModule: (url) => import(url).';
      return failure(
        'cannot-load-source',
        `The program runs from source, but Node cannot load ${file} by itself.\n${fix}`,
      );
    }
    if (this.isSource(file) && isNativeTypeScriptError(cause, path)) {
      return failure(
        'cannot-load-source',
        `Node only strips the types of ${file}, and cannot run its decorators or parameter properties.\n` +
          'Run the app with "sinter dev" or tsx, or compile it with tsc first.',
      );
    }
    const fileAt = (each: string): string | undefined => this.locate(each)?.file;
    const explained = explainLoadError(cause, { root: this.#layout.root, file, path, fileAt });
    return explained ? new LoadFailure(explained, { cause }) : cause;
  }
}
