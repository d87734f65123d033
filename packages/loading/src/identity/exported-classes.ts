// The second route of identity: a type names an export of a module or a package, and that export is its class.
import { isBuiltin } from 'node:module';
import { isObject, type AnnotatedType, type PackageExport, type TypeId } from '#model';
import type { Vocabulary } from '#resolution';
import type { ClassLoader } from '../class-loader.js';

export class ExportedClasses {
  readonly #vocabulary: Vocabulary;
  readonly #loader: ClassLoader;
  /** The exports that have been seen, by their prototypes. A function or Proxy that stands in for a class shares that. */
  readonly #ids = new WeakMap<object, TypeId>();
  readonly #indexedFiles = new Set<string>();

  constructor(vocabulary: Vocabulary, loader: ClassLoader) {
    this.#vocabulary = vocabulary;
    this.#loader = loader;
  }

  /** The type of which the class is the export, among the exports that have been looked at. */
  idOf(type: Function): TypeId | undefined {
    return this.#ids.get(keyOf(type));
  }

  /** Looks at the export that a type names. It is null if that is no class, and undefined if it cannot be seen now. */
  lookAt(type: AnnotatedType, mayLoad: boolean): Function | null | undefined {
    const exported = this.#loader.exported(type, mayLoad);
    if (exported) this.#ids.set(keyOf(exported), type.id);
    return exported;
  }

  /** Looks at all the exports of files that have been evaluated, and of those that the container has loaded. */
  lookAtFiles(files: Iterable<string>, andLoaded = false): void {
    const { loaded } = this.#loader.modules!;
    const hasMore = andLoaded && this.#indexedFiles.size < loaded.size;
    for (const file of hasMore ? [...files, ...loaded.keys()] : files) {
      if (this.#indexedFiles.has(file)) continue;
      for (const each of this.#vocabulary.types.classesIn(file)) this.lookAt(each, true);
      if (loaded.has(file)) this.#indexedFiles.add(file);
    }
  }

  /** The types of packages that have the class's name. */
  packageNamesakes(type: Function): TypeId[] {
    const { names } = this.#vocabulary;
    const name = nameOf(type);
    return [...new Set([...names.candidates(name), ...names.declaredAs(name)])].filter(
      (id) => names.exportsOf(id).length > 0,
    );
  }

  /** The type of a package that exports this very class. `mayLoad` loads packages where two subpaths have a class of its name. */
  packageIdOf(type: Function, mayLoad: boolean): TypeId | undefined {
    const ids = this.packageNamesakes(type);
    return ids.find((id) => this.ofPackage(id, mayLoad && ids.length > 1).includes(type));
  }

  /** The values that a package's type is exported as. */
  ofPackage(id: TypeId, mayLoad: boolean): unknown[] {
    return this.#vocabulary.names.exportsOf(id).map((route) => this.packageExport(id, route, mayLoad));
  }

  /** What a package exports under that name. Without `mayLoad`, a package that is not loaded yet has no exports. */
  packageExport(id: TypeId, [from, name]: PackageExport, mayLoad: boolean): unknown {
    const { require, marked } = this.#loader.modules ?? {};
    try {
      const exports: unknown = isBuiltin(from)
        ? process.getBuiltinModule(from)
        : require && (mayLoad || require.cache[require.resolve(from)]) && require(from);
      const found =
        name === 'default' && typeof exports === 'function'
          ? exports
          : name.split('.').reduce<unknown>((holder, key) => Reflect.get(Object(holder), key), exports);
      return marked?.(id) ?? found;
    } catch {
      // A package of types only, or one that only `import` can load, has no class to compare with.
      return marked?.(id);
    }
  }
}

export function nameOf({ name }: Function): string {
  return typeof name === 'string' ? name : '';
}

/** The class that a function or Proxy stands in for, or else the class itself. */
export function declaredClass(type: Function): Function {
  const made: unknown = (type.prototype as object | undefined)?.constructor;
  return typeof made === 'function' && made.prototype === type.prototype ? made : type;
}

function keyOf(type: Function): object {
  return isObject(type.prototype) ? type.prototype : type;
}
