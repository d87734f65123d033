// The one rule of identity. A class is a scanned type if it carries that type's mark, or if it is the very export that
// the type names. Where no export can be seen, it must have been declared in the type's file. A name only narrows the
// candidates, and a class for which none of this holds is unknown.
import { applicationsOf, decoratedClassesNamed, markOf, originOf, SinterError, type CallStack } from '#api';
import * as api from '#api';
import { builtInId, groupBy, isObject, problem, typeId, type AnnotatedType, type TypeId } from '#model';
import type { Vocabulary } from '#resolution';
import type { ClassLoader } from '../class-loader.js';
import { inspectDeclaringPath, rememberedPath } from './declaring-path.js';
import { isExportedAs, packageExport } from './package-classes.js';

/** By the names of the exports, which a minifier leaves alone. */
const BUILT_IN_NAMES = new Map<unknown, string>(Object.entries(api).map(([name, value]) => [value, name]));

let unscanned = 0;

/** An id for a class or annotation that no scan has seen. */
export function mintId(name: string): TypeId {
  return typeId('', `(not scanned ${++unscanned})`, name.replaceAll('#', '') || 'anonymous class');
}

export function mentionsMintedId(text: string): boolean {
  return text.includes(':(not scanned ');
}

/** The scanned classes of one file. */
interface FileClasses {
  readonly byName: ReadonlyMap<string, readonly AnnotatedType[]>;
  readonly decorated: readonly AnnotatedType[];
}

/** From a class at run time to the type that the scan saw, and back. */
export class ClassIdentities {
  readonly #vocabulary: Vocabulary;
  readonly #loader: ClassLoader;
  /** `null` marks a class that is known not to be scanned, and has needed no id yet. */
  readonly #ids = new WeakMap<Function, TypeId | null>();
  /** The classes that were seen as exports, by their prototypes, which a function or Proxy in their place shares. */
  readonly #exports = new WeakMap<object, TypeId>();
  readonly #indexedFiles = new Set<string>();
  readonly #files = new Map<string, FileClasses>();
  /** The files whose classes the program has imported, and whose exports have not been looked at yet. */
  readonly #evaluatedFiles = new Set<string>();

  constructor(vocabulary: Vocabulary, loader: ClassLoader) {
    this.#vocabulary = vocabulary;
    this.#loader = loader;
  }

  /** The class's id, if it was scanned, is a global or a package's export, or has been given one. */
  find(type: Function): TypeId | undefined {
    let id = this.#ids.get(type);
    if (id === undefined) this.#ids.set(type, (id = this.#identify(type) ?? null));
    return id ?? undefined;
  }

  /** The same for a class that the program has not asked about, so that it must not fail. */
  findQuietly(type: Function): TypeId | undefined {
    try {
      return this.find(type);
    } catch (error) {
      if (error instanceof SinterError) return undefined;
      throw error;
    }
  }

  /** The class's id, made up if it has none. */
  ensure(type: Function): TypeId {
    const id = this.find(type) ?? this.#exportedUnderAnotherName(type) ?? mintId(nameOf(type));
    this.#ids.set(type, id);
    return id;
  }

  /**
   * The scanned classes that a class which the program has imported may be: several if a minifier has renamed it.
   * It loads nothing. A class that no import could yield again is handed to the loader.
   */
  adopt(type: Function, origin: CallStack): readonly AnnotatedType[] {
    const marked = this.#vocabulary.types.getClass(markOf(type) ?? '');
    if (marked) return marked.omitted ? [] : [marked];
    const file = this.#fileAmong(
      type,
      origin.frames.map(({ path }) => path),
    );
    if (file === undefined) return [];
    this.#evaluatedFiles.add(file);
    const candidates = this.#namedIn(file, type) ?? this.#classesIn(file).decorated;
    if (candidates.length === 1 && !this.#loader.isImportable(candidates[0]!))
      this.#loader.register(candidates[0]!.id, type);
    return candidates;
  }

  /** The class of a type, if the process has evaluated it. */
  evaluated(id: TypeId, mayLoad = false, loadsPackages = false): Function | undefined {
    const declared = this.#vocabulary.types.getClass(id);
    const found = declared
      ? this.#loader.exported(declared, mayLoad && !declared.released)
      : id.includes('#')
        ? this.#exportsOf(id, mayLoad && loadsPackages).find((each) => typeof each === 'function')
        : (Reflect.get(globalThis, id) as unknown);
    if (typeof found === 'function') return found;
    // Under lazy loading, the program or another bean's module may have imported it first.
    return declared && decoratedClassesNamed(declared.name).findLast((type) => this.find(type) === id);
  }

  #identify(type: Function): TypeId | undefined {
    const builtIn = BUILT_IN_NAMES.get(type);
    if (builtIn !== undefined) return builtInId(builtIn);
    const { modules } = this.#loader;
    const name = nameOf(type);
    if (Reflect.get(globalThis, name) === type)
      return this.#packageIds(name).find((id) => this.#exportsOf(id, false).includes(type)) ?? name;
    if (!modules) return undefined;
    const marked = markOf(type) ?? markOf(declaredClass(type));
    if (
      marked !== undefined &&
      (this.#vocabulary.names.exportsOf(marked).length > 0 || this.#vocabulary.types.get(marked))
    )
      return marked;
    // In a bundle every scanned class has a mark.
    return (modules.bundled ? undefined : this.#inProject(type)) ?? this.#inPackage(type);
  }

  #inProject(type: Function): TypeId | undefined {
    const { names, types } = this.#vocabulary;
    const declared = declaredClass(type);
    const origin = originOf(type) ?? originOf(declared);
    const paths = [rememberedPath(type), ...(origin?.frames.map(({ path }) => path) ?? [])];
    const file = this.#fileAmong(
      type,
      paths.filter((path) => path !== undefined),
    );
    if (file !== undefined) return this.#inFile(type, file);

    const namesakes = possibleNames(type)
      .flatMap((name) => names.candidates(name))
      .flatMap((id) => types.getClass(id) ?? []);
    // A removed bean's module is not loaded on a mere suspicion.
    const unseen = namesakes.filter((each) => this.#exportOf(each, !each.released) === undefined);
    const id = this.#asExport(type) ?? this.#asExportOfEvaluatedFile(type) ?? this.#asWrapperOfAdopted(type);
    if (id !== undefined || (unseen.length === 0 && !MINIFIED.test(nameOf(declared)))) return id;

    const path = inspectDeclaringPath(declared);
    if (path === undefined)
      return this.#assume(
        type,
        unseen.map((each) => each.id),
      );
    const found = this.#fileAmong(type, [path]);
    return found === undefined ? undefined : this.#inFile(type, found);
  }

  /** The file has been evaluated, since it declared the class, so looking at its exports runs no code. */
  #inFile(type: Function, file: string): TypeId | undefined {
    const named = this.#namedIn(file, type);
    for (const each of named ?? []) this.#exportOf(each, true);
    const id = this.#asExport(type) ?? (this.#indexExports(file), this.#asExport(type));
    if (id !== undefined) return id;
    // What is left is not exported, is in the booting module, or cannot be loaded synchronously.
    const isRenamed = !named && MINIFIED.test(nameOf(declaredClass(type)));
    const candidates = isRenamed
      ? this.#vocabulary.types
          .classesIn(file)
          .filter((each) => !(each.annotations ?? each.released) === !isDecorated(type))
      : (named ?? []);
    const unseen = candidates.filter((each) => this.#exportOf(each, true) === undefined);
    if (unseen.length > 1)
      throw this.#ambiguous(
        type,
        unseen.map((each) => each.id),
      );
    return unseen[0]?.id;
  }

  #inPackage(type: Function): TypeId | undefined {
    const { modules } = this.#loader;
    const { names } = this.#vocabulary;
    const ids = this.#packageIds(nameOf(type));
    // Two subpaths may each have a class of that name.
    const loaded = ids.find((id) => this.#exportsOf(id, ids.length > 1).includes(type));
    if (loaded !== undefined) return loaded;
    const verdicts = ids.flatMap((id) =>
      names.exportsOf(id).map((route) => ({ id, is: isExportedAs(id, route, type, modules!) })),
    );
    const unknown = verdicts.filter(({ is }) => is === undefined).map(({ id }) => id);
    return verdicts.find(({ is }) => is)?.id ?? this.#assume(type, [...new Set(unknown)]);
  }

  #exportsOf(id: TypeId, force: boolean): unknown[] {
    return this.#vocabulary.names
      .exportsOf(id)
      .map((route) => packageExport(id, route, this.#loader.modules, force));
  }

  /** For a class whose name is not that of its export, such as pg's `Pool`, or a default export. */
  #exportedUnderAnotherName(type: Function): TypeId | undefined {
    const { modules } = this.#loader;
    const { names } = this.#vocabulary;
    if (!modules || isDecorated(type)) return undefined;
    return names.all().find((id) =>
      names.exportsOf(id).some((route) => {
        const found = packageExport(id, route, modules, route[1] === 'default');
        // A package with both module formats has each class twice.
        return (
          found === type ||
          (typeof found === 'function' && found.name === type.name && isExportedAs(id, route, type, modules))
        );
      }),
    );
  }

  /** Where neither the exports nor V8 can tell, a sole namesake is taken, with a warning. */
  #assume(type: Function, ids: readonly TypeId[]): TypeId | undefined {
    if (ids.length > 1) throw this.#ambiguous(type, ids);
    for (const id of ids) {
      const message = `The class ${nameOf(type)} is taken for ${id} by its name alone, since there is no export to compare it with.`;
      this.#loader.onWarning(
        problem(
          'ambiguous-type',
          `${message}\nExport it from a module that does not boot, or use a string as its key.`,
        ),
      );
    }
    return ids[0];
  }

  #ambiguous(type: Function, ids: readonly TypeId[]): SinterError {
    const keys = ids.map((id) => `'${this.#vocabulary.names.keyFor(id)}'`).join(', ');
    return new SinterError(
      'ambiguous-type',
      `The class ${nameOf(type)} may be any of ${keys}.\nUse one of these keys, or export the class from a module that does not boot.`,
    );
  }

  #exportOf(type: AnnotatedType, mayLoad: boolean): Function | null | undefined {
    const exported = this.#loader.exported(type, mayLoad);
    if (exported) this.#exports.set(keyOf(exported), type.id);
    return exported;
  }

  #asExport(type: Function): TypeId | undefined {
    return this.#exports.get(keyOf(type));
  }

  #indexExports(file: string): void {
    if (this.#indexedFiles.has(file)) return;
    for (const each of this.#vocabulary.types.classesIn(file)) this.#exportOf(each, true);
    if (this.#loader.modules!.loaded.has(file)) this.#indexedFiles.add(file);
  }

  /** Finds a mock, or whatever else has taken a class's place under another name. Each file is looked at once. */
  #asExportOfEvaluatedFile(type: Function): TypeId | undefined {
    const { loaded } = this.#loader.modules!;
    for (const file of this.#evaluatedFiles) this.#indexExports(file);
    this.#evaluatedFiles.clear();
    if (this.#indexedFiles.size < loaded.size) for (const file of loaded.keys()) this.#indexExports(file);
    return this.#asExport(type);
  }

  /** Another library's decorator may put a nameless subclass in the place of a class that has no export to show it. */
  #asWrapperOfAdopted(type: Function): TypeId | undefined {
    const above: unknown = Object.getPrototypeOf(type);
    if (nameOf(type) !== '' || typeof above !== 'function' || above === Function.prototype) return undefined;
    const wrapped = this.#vocabulary.types.getClass(this.find(above) ?? '');
    return wrapped?.hasOtherDecorators && !this.#loader.isImportable(wrapped) ? wrapped.id : undefined;
  }

  /** The scanned file among the paths of a call stack, which may begin with helpers. */
  #fileAmong(type: Function, paths: readonly string[]): string | undefined {
    const { modules } = this.#loader;
    const places = paths.flatMap((path) => {
      const place = modules?.locate(path);
      return place ? [{ ...place, path }] : [];
    });
    const place = places.find(({ file }) => this.#namedIn(file, type)) ?? places[0];
    if (!place || this.#classesIn(place.file).byName.size === 0) return undefined;
    if (place.kind === modules!.runs) return place.file;
    const forms = { source: 'source', output: 'build' };
    throw new SinterError(
      'class-loaded-twice',
      `${nameOf(type)} came from the ${forms[place.kind]} of ${place.file}, but the container loads ` +
        `its ${forms[modules!.runs]}, so the class exists twice.\nImport one of the two throughout.`,
    );
  }

  #namedIn(file: string, type: Function): readonly AnnotatedType[] | undefined {
    const { byName } = this.#classesIn(file);
    return possibleNames(type)
      .map((name) => byName.get(name))
      .find(Boolean);
  }

  #classesIn(file: string): FileClasses {
    let classes = this.#files.get(file);
    if (!classes) {
      const all = this.#vocabulary.types.classesIn(file);
      const byName = groupBy(all, ({ name }) => name.slice(name.lastIndexOf('.') + 1));
      this.#files.set(
        file,
        (classes = { byName, decorated: all.filter((each) => each.annotations ?? each.released) }),
      );
    }
    return classes;
  }

  #packageIds(name: string): TypeId[] {
    const { names } = this.#vocabulary;
    return [...new Set([...names.candidates(name), ...names.declaredAs(name)])].filter(
      (id) => names.exportsOf(id).length > 0,
    );
  }
}

/** What a minifier leaves of a name. */
const MINIFIED = /^[\w$]{1,3}$/;

function nameOf({ name }: Function): string {
  return typeof name === 'string' ? name : '';
}

function keyOf(type: Function): object {
  return isObject(type.prototype) ? type.prototype : type;
}

/** The class that a function or Proxy stands in for, or else the class itself. */
function declaredClass(type: Function): Function {
  const made: unknown = (type.prototype as object | undefined)?.constructor;
  return typeof made === 'function' && made.prototype === type.prototype ? made : type;
}

/** The names that the class may have in its source, the likeliest first. */
function possibleNames(type: Function): string[] {
  const name = nameOf(declaredClass(type));
  const above: unknown = Object.getPrototypeOf(type);
  if (name === '')
    return typeof above === 'function' && above !== Function.prototype ? possibleNames(above) : ['default'];
  // Compilers name a class that has none, and rename one that refers to itself or shares its name.
  const original = /^(?:default_\d+|\w*_default)$/.test(name) ? 'default' : name.replace(/^_|[_$]?\d+$/g, '');
  return original === name ? [name] : [name, original];
}

function isDecorated(type: Function): boolean {
  return applicationsOf(type).some(({ kind }) => kind === 'class');
}
