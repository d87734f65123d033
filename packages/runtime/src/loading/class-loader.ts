import { currentRunner, markedWith, SinterError } from '#api';
import { problem, type AnnotatedType, type Problem, type TypeId } from '#model';
import { LoadFailure, type Exports, type ModuleSource } from './module-source.js';
import { checkMixins, checkOutput, staleOutput } from './output-check.js';
import type { Vocabulary } from '#resolution';

function exportOf(exports: Exports, type: AnnotatedType): Function | undefined {
  if (type.exportedAs === false) return undefined;
  const name = type.exportedAs ?? type.name;
  // `import()` of a CommonJS module may show its exports only under `default`.
  const holder = name in exports ? exports : (exports.default as Exports | undefined);
  return typeof holder?.[name] === 'function' ? holder[name] : undefined;
}

/** The class of each annotated type. */
export class ClassLoader {
  readonly modules: ModuleSource | undefined;
  /** The files that are still being evaluated, or wait for one that is. Loading one would hang. */
  readonly booting = new Set<string>();
  readonly #vocabulary: Vocabulary;
  readonly #parent: ClassLoader | undefined;
  readonly #classes = new Map<TypeId, Function>();

  constructor(vocabulary: Vocabulary, modules: ModuleSource | undefined, parent?: ClassLoader) {
    this.#vocabulary = vocabulary;
    this.modules = modules;
    this.#parent = parent;
  }

  /** Supplies a class that the program has in hand. */
  register(id: TypeId, type: Function): void {
    this.#classes.set(id, type);
  }

  known(id: TypeId): Function | undefined {
    return (
      this.#classes.get(id) ?? this.#parent?.known(id) ?? (this.modules?.bundled ? markedWith(id) : undefined)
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
    if (known) return known;
    const exports = this.#sourceOf(type).loadSync(type.file!);
    return exports && this.#take(type, exports);
  }

  async load(type: AnnotatedType): Promise<Function> {
    return this.known(type.id) ?? this.#take(type, await this.#sourceOf(type).load(type.file!));
  }

  /** What the type's module exports under its name: null if that is no class, undefined if it cannot be seen now. */
  exported(type: AnnotatedType, mayLoad: boolean): Function | null | undefined {
    const known = this.known(type.id);
    if (known || !this.isImportable(type)) return known;
    try {
      const exports = mayLoad ? this.modules?.loadSync(type.file!) : this.modules?.peek(type.file!);
      return exports && (exportOf(exports, type) ?? null);
    } catch (error) {
      if (error instanceof LoadFailure) return null;
      throw error;
    }
  }

  isImportable({ file, exportedAs }: AnnotatedType): boolean {
    return (
      file !== undefined && exportedAs !== false && !/\.d\.[cm]?ts$/.test(file) && !this.booting.has(file)
    );
  }

  hasMixins(type: AnnotatedType): boolean {
    return type.superclass !== undefined && this.#lineageOf(type).some(({ shape }) => shape?.open);
  }

  checkInherited(type: AnnotatedType, loaded: Function): Problem | undefined {
    return this.hasMixins(type) ? checkMixins(type, loaded, this.#lineageOf(type)) : undefined;
  }

  #lineageOf(type: AnnotatedType): AnnotatedType[] {
    return this.#vocabulary.types.lineage(type).map((ancestor) => ancestor.type.asScanned ?? ancestor.type);
  }

  #sourceOf(type: AnnotatedType): ModuleSource {
    if (this.modules && !this.booting.has(type.file!)) return this.modules;
    const message =
      `${type.name} is in the module that creates the container, and was not evaluated when that happened.\n` +
      'Declare it above the call of createContainer(), with a scope of its own, or move it to another file.';
    throw new LoadFailure(problem('booting-module', message, type));
  }

  #take(current: AnnotatedType, exports: Exports): Function {
    const type = current.asScanned ?? current;
    const marked = this.modules?.bundled ? markedWith(type.id) : undefined;
    const loaded = marked ?? exportOf(exports, type);
    // A bundle was planned from the code that it holds. Under a runner, a class that differs is a mock.
    const trusted =
      marked !== undefined || (currentRunner() !== undefined && this.modules?.runs === 'source');
    const fault = loaded
      ? ((trusted ? undefined : checkOutput(type, loaded)) ?? this.checkInherited(type, loaded))
      : staleOutput(type, `it does not export ${type.name}`);
    if (fault) throw new LoadFailure(fault);
    this.#classes.set(type.id, loaded!);
    return loaded!;
  }
}

/** After boot there is no list of problems to add to. */
export function asRuntimeError(error: unknown): unknown {
  return error instanceof LoadFailure
    ? new SinterError(error.problem.code, error.message, { cause: error.cause })
    : error;
}
