import { currentRunner, SinterError } from '#api';
import { problem, type AnnotatedType, type Problem, type TypeId } from '#model';
import type { Vocabulary } from '#resolution';
import { checkClass, staleBuild } from './checks/class-check.js';
import { checkMixins, directLine } from './checks/mixin-check.js';
import { rememberDeclaringPath } from './identity/guesses.js';
import { LoadFailure, type Exports, type ModuleSource } from './modules/module-source.js';

/** What a module exports under the type's name, if that is a function. */
function exportOf(exports: Exports | undefined, type: AnnotatedType): Function | undefined {
  if (type.exportedAs === false || exports === null || exports === undefined) return undefined;
  const name = type.exportedAs ?? type.name;
  // After `export =` the class is the module itself.
  if (name === 'default' && typeof exports === 'function') return exports;
  // `import()` of a CommonJS module may show its exports only under `default`.
  // A mocked module of vitest throws when it is asked for an export that it lacks.
  const holder = name in Object(exports) ? exports : 'default' in Object(exports) && exports.default;
  const found = (holder as Exports | undefined)?.[name];
  const unwrapped =
    name === 'default' && typeof found === 'object' ? (found as Exports | null)?.default : found;
  return typeof unwrapped === 'function' ? unwrapped : undefined;
}

/** The class of each annotated type. Each is compared with its type before it is first used. */
export class ClassLoader {
  readonly modules: ModuleSource | undefined;
  /** Hears of differences that do not keep a class from being used. */
  onWarning: (warning: Problem) => void = () => {};
  /** The files that are still being evaluated, or wait for one that is. Loading one would hang. */
  readonly #booting: ReadonlySet<string>;
  readonly #vocabulary: Vocabulary;
  readonly #parent: ClassLoader | undefined;
  /** The classes that the program has handed over. */
  readonly #registered = new Map<TypeId, Function>();
  readonly #checked = new Map<TypeId, Function>();

  constructor(
    vocabulary: Vocabulary,
    modules: ModuleSource | undefined,
    booting: ReadonlySet<string>,
    parent?: ClassLoader,
  ) {
    this.#vocabulary = vocabulary;
    this.modules = modules;
    this.#booting = parent ? parent.#booting : booting;
    this.#parent = parent;
  }

  /** Supplies a class that the program has in hand. */
  register(id: TypeId, type: Function): void {
    this.#registered.set(id, type);
  }

  /** The class, if no module has to be loaded for it. */
  known(id: TypeId): Function | undefined {
    return (
      this.#checked.get(id) ??
      this.#registered.get(id) ??
      this.#parent?.known(id) ??
      this.modules?.marked?.(id)
    );
  }

  classOf(type: AnnotatedType): Function {
    try {
      const found = this.loadSync(type);
      if (found) return found;
    } catch (error) {
      throw asRuntimeError(error);
    }
    throw new SinterError(
      'async-module',
      `${type.name} cannot be loaded on first use: ${type.file}, or a module that it imports, has a top-level await.\n` +
        'Have the boot load it: mark the bean @Eager, or set bootstrap.loading to "eager". Or get it with getAsync().',
    );
  }

  /** Undefined if only `load` can do it. Throws a `LoadFailure` if the build is at fault. */
  loadSync(type: AnnotatedType): Function | undefined {
    const known = this.known(type.id);
    if (known) return this.#checked.get(type.id) ?? this.#accept(type, known);
    const exports = this.#sourceOf(type).loadSync(type.file!);
    return exports && this.#take(type, exports);
  }

  async load(type: AnnotatedType): Promise<Function> {
    if (this.known(type.id)) return this.loadSync(type)!;
    return this.#take(type, await this.#sourceOf(type).load(type.file!));
  }

  /** What the type's module exports under its name: null if that is no class, undefined if it cannot be seen now. */
  exported(type: AnnotatedType, mayLoad: boolean): Function | null | undefined {
    const known = this.known(type.id);
    if (known || !this.isImportable(type)) return known;
    try {
      const exports = mayLoad ? this.modules?.loadSync(type.file!) : this.modules?.loaded.get(type.file!);
      return exports && (this.modules!.marked?.(type.id) ?? exportOf(exports, type) ?? null);
    } catch (error) {
      if (error instanceof LoadFailure) return null;
      throw error;
    }
  }

  isImportable({ file, exportedAs }: AnnotatedType): boolean {
    return (
      file !== undefined && exportedAs !== false && !/\.d\.[cm]?ts$/.test(file) && !this.#booting.has(file)
    );
  }

  #sourceOf(type: AnnotatedType): ModuleSource {
    if (this.modules && !this.#booting.has(type.file!)) return this.modules;
    const message =
      `${type.name} is in the module that creates the container, and was not evaluated when that happened.\n` +
      'Declare it above the call of createContainer(), with a scope of its own, or move it to another file.';
    throw new LoadFailure(problem('booting-module', message, type));
  }

  #take(type: AnnotatedType, exports: Exports): Function {
    const modules = this.modules!;
    const loaded = modules.marked?.(type.id) ?? exportOf(exports, type);
    if (!loaded && modules.isSource(type.file!)) {
      const message = `The module that was loaded for ${type.file} does not export the class ${type.name}.\nIf it is mocked, have the mock export a class under that name.`;
      throw new LoadFailure(problem('not-exported', message, type));
    }
    if (!loaded) throw new LoadFailure(staleBuild(type, `it does not export ${type.name}`, modules));
    rememberDeclaringPath(loaded, modules.pathOf(type.file!));
    return this.#accept(type, loaded);
  }

  #accept(type: AnnotatedType, loaded: Function): Function {
    const { modules } = this;
    const isPlain = modules?.staleness.isPossible === false && !type.superclass && !type.shape?.open;
    if (modules && type.file !== undefined && !isPlain) {
      const { types, annotations } = this.#vocabulary;
      const lineage = types
        .lineage(type)
        .map((each) => each.type.asScanned ?? each.type)
        .reverse();
      // Under a runner, a class that differs is a mock.
      const isTrusted =
        !modules.staleness.isPossible || (currentRunner() !== undefined && modules.runs === 'source');
      const fault =
        (isTrusted
          ? undefined
          : checkClass(directLine(lineage), loaded, annotations, modules, this.onWarning)) ??
        checkMixins(lineage, loaded, (base) => this.exported(base, true), this.onWarning);
      if (fault) throw new LoadFailure(fault);
    }
    this.#checked.set(type.id, loaded);
    return loaded;
  }
}

/** After boot there is no list of problems to add to. */
export function asRuntimeError(error: unknown): unknown {
  return error instanceof LoadFailure
    ? new SinterError(error.problem.code, error.message, { cause: error.cause })
    : error;
}
