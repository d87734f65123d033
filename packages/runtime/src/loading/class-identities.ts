import {
  applicationsOf,
  currentRunner,
  markedWith,
  markOf,
  originOf,
  SinterError,
  type CallStack,
} from '#api';
import { builtInId, simpleName, typeId, typeIdParts, type AnnotatedType, type TypeId } from '#model';
import type { Vocabulary } from '#resolution';
import type { ClassLoader } from './class-loader.js';
import * as api from '#api';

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

/** From a class at run time to the type that the scan saw. A name only ever narrows the candidates. */
export class ClassIdentities {
  readonly #vocabulary: Vocabulary;
  readonly #loader: ClassLoader;
  /** `null` marks a class that is known not to be scanned, and has needed no id yet. */
  readonly #ids = new WeakMap<Function, TypeId | null>();
  readonly #found = new Set<TypeId>();

  constructor(vocabulary: Vocabulary, loader: ClassLoader) {
    this.#vocabulary = vocabulary;
    this.#loader = loader;
  }

  /** The class's id, if it was scanned, is a global or a package's export, or has been given one. */
  find(type: Function): TypeId | undefined {
    let id = this.#ids.get(type);
    if (id === undefined) {
      this.#ids.set(type, (id = this.#identify(type) ?? null));
      if (id !== null) this.#found.add(id);
    }
    return id ?? undefined;
  }

  /** Whether it has taken a class for that of a removed bean, which it does on the name alone. */
  hasFoundRemoved(): boolean {
    return [...this.#found].some((id) => this.#vocabulary.types.getClass(id)?.released);
  }

  /** The class's id, made up if it has none. */
  ensure(type: Function): TypeId {
    const id = this.find(type) ?? this.#exportedByPackage(type) ?? mintId(type.name);
    this.#ids.set(type, id);
    return id;
  }

  /** The scanned classes that a decorated class may be, without loading anything. More than one if it was renamed. */
  candidatesByOrigin(type: Function, origin: CallStack): AnnotatedType[] {
    const { modules } = this.#loader;
    const marked = this.#vocabulary.types.getClass(markOf(type) ?? '');
    if (marked) return marked.omitted ? [] : [marked];
    const places = origin.frames.flatMap((frame) => modules?.locate(frame.path) ?? []);
    const declared = places.map(({ file }) => this.#vocabulary.types.classesIn(file));
    const named = declared.flat().find(({ name }) => name === declaredName(type));
    const candidates = named
      ? [named]
      : (declared[0] ?? []).filter(({ annotations, released }) => annotations ?? released);
    const place = places.find(({ file }) => file === candidates[0]?.file);
    if (place && place.kind !== modules!.runs) {
      throw new SinterError(
        'class-loaded-twice',
        `${type.name} came from the ${place.kind === 'source' ? 'source' : 'build'} of ${place.file}, but the container loads ` +
          `its ${modules!.runs === 'source' ? 'source' : 'build'}, so the class exists twice.\nImport one of the two throughout.`,
      );
    }
    return candidates;
  }

  /** What stands under a package's export, or a global's name. Without `force`, no package is loaded for it. */
  packageExport(id: TypeId, force: boolean): unknown {
    if (!isPackageExport(id)) return Reflect.get(globalThis, id);
    const marked = markedWith(id);
    if (marked) return marked;
    const { name, package: packageName } = typeIdParts(id);
    const exports = this.#loader.modules?.packageExports(packageName!, force) as
      | Record<string, unknown>
      | undefined;
    return name === 'default' && typeof exports === 'function' ? exports : exports?.[name];
  }

  #identify(type: Function): TypeId | undefined {
    const builtIn = BUILT_IN_NAMES.get(type);
    if (builtIn !== undefined) return builtInId(builtIn);
    if (Reflect.get(globalThis, type.name) === type) {
      return this.#byPackageName(type) ?? type.name;
    }
    if (!this.#loader.modules) return undefined;
    const marked = markOf(type);
    if (marked !== undefined && (isPackageExport(marked) || this.#vocabulary.types.get(marked)))
      return marked;
    // In a bundle every scanned class has a mark, and other names are a minifier's.
    if (this.#loader.modules.bundled) return this.#byPackageName(type);
    const origin = originOf(type);
    const inProject = origin?.frames.some((frame) => this.#loader.modules!.locate(frame.path));
    if (origin && inProject) return this.#byOrigin(type, origin);
    return this.#byName(type);
  }

  #byOrigin(type: Function, origin: CallStack): TypeId | undefined {
    const candidates = this.candidatesByOrigin(type, origin);
    const [first] = candidates;
    // Its module has run, so comparing with the exports costs no load. A wrapped class differs from its export.
    if (first?.name === declaredName(type)) return this.#isReplaced(first, type) ? undefined : first.id;
    return this.#settle(type, candidates);
  }

  /** A class in a function may share its name and file with one at the top. */
  #isReplaced(declared: AnnotatedType, type: Function): boolean {
    const known = this.#loader.known(declared.id);
    return (
      known !== undefined &&
      known !== type &&
      !(known.prototype instanceof type) &&
      known.prototype !== type.prototype
    );
  }

  #byName(type: Function): TypeId | undefined {
    const { names, types } = this.#vocabulary;
    // Compilers rename a class that refers to itself, or that shares its name with another.
    const ids = [...new Set([type.name, type.name.replace(/^_|\d+$/g, '')])].flatMap((name) =>
      names.candidates(name),
    );
    return (
      this.#settle(
        type,
        ids.flatMap((id) => types.getClass(id) ?? []),
      ) ??
      this.#byExports(type) ??
      this.#byPackageName(type)
    );
  }

  #settle(type: Function, candidates: readonly AnnotatedType[]): TypeId | undefined {
    let open = candidates;
    for (const mayLoad of [false, true]) {
      // A removed bean's module is not loaded on a mere suspicion.
      const exported = open.map((each) =>
        this.#loader.exported(each, mayLoad && (!each.released || open.length > 1)),
      );
      if (exported.includes(type)) return open[exported.indexOf(type)]!.id;
      open = open.filter((_, index) => exported[index] === undefined);
    }
    // What is left cannot be compared: it is in the booting module, not exported, or not loadable now.
    if (open.length < 2) return open[0]?.id;
    const keys = open.map(({ id }) => `'${this.#vocabulary.names.keyFor(id)}'`).join(', ');
    throw new SinterError(
      'ambiguous-type',
      `The class ${type.name} may be any of ${keys}.\nUse one of these keys, or export the class from a module that does not boot.`,
    );
  }

  /** A minified or mocked class that has no origin: compare with what the modules export. */
  #byExports(type: Function): TypeId | undefined {
    if (type.name.length > 3 && !currentRunner()) return undefined;
    for (const declaration of this.#vocabulary.types.declarations()) {
      if (
        declaration.kind === 'class' &&
        !declaration.released &&
        this.#loader.exported(declaration, !declaration.annotations === !isDecorated(type)) === type
      ) {
        return declaration.id;
      }
    }
    return undefined;
  }

  #byPackageName(type: Function): TypeId | undefined {
    const ids = this.#vocabulary.names.candidates(type.name).filter(isPackageExport);
    return ids.length > 1 || Reflect.get(globalThis, type.name) === type
      ? ids.find((id) => this.#isExport(id, type, true))
      : ids[0];
  }

  /** For a class whose name is not that of its export, such as pg's `Pool`, or a default export. */
  #exportedByPackage(type: Function): TypeId | undefined {
    if (!this.#loader.modules || isDecorated(type)) return undefined;
    return this.#vocabulary.names
      .all()
      .find((id) => isPackageExport(id) && this.#isExport(id, type, simpleName(id) === 'default'));
  }

  #isExport(id: TypeId, type: Function, force: boolean): boolean {
    const found = this.packageExport(id, force);
    // A package with both module formats has each class twice.
    return found === type || (force && typeof found === 'function' && found.name === type.name);
  }
}

/** Compilers name a class that has none, and another library's decorator may return a nameless subclass. */
function declaredName(type: Function): string {
  const above: unknown = Object.getPrototypeOf(type);
  if (type.name === '' && typeof above === 'function' && above !== Function.prototype)
    return declaredName(above);
  return /^(?:default_\d+|\w*_default)$/.test(type.name) ? 'default' : type.name;
}

function isDecorated(type: Function): boolean {
  return applicationsOf(type).some(({ kind }) => kind === 'class');
}

function isPackageExport(id: TypeId): boolean {
  const parts = typeIdParts(id);
  return Boolean(parts.package) && parts.file === undefined && parts.package !== 'sinter-di';
}
