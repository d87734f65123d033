// The rule of identity, which has two routes. Where a tool has made the code, a class is the type whose mark it carries.
// Where none has, it is the type that names it as an export. A class that neither route leads to is left to `IdentityGuesser`.
import { decoratedClassesNamed, markOf, SinterError, type CallStack } from '#api';
import * as api from '#api';
import { builtInId, type AnnotatedType, type TypeId } from '#model';
import type { Vocabulary } from '#resolution';
import type { ClassLoader } from '../class-loader.js';
import { declaredClass, ExportedClasses, nameOf } from './exported-classes.js';
import { createGuesser, type IdentityGuesser } from './guesses.js';
import { mintId } from './minted-ids.js';

/** The API's classes are known by the names of their exports, which a minifier leaves alone. */
const BUILT_IN_NAMES = new Map<unknown, string>(Object.entries(api).map(([name, value]) => [value, name]));

/** Leads from a class at run time to the type that the scan saw, and back. */
export class ClassIdentities {
  readonly guesser: IdentityGuesser | undefined;
  readonly #vocabulary: Vocabulary;
  readonly #loader: ClassLoader;
  readonly #exported: ExportedClasses;
  /** The value `null` stands for a class that is known not to be scanned, and has needed no id yet. */
  readonly #ids = new WeakMap<Function, TypeId | null>();

  constructor(vocabulary: Vocabulary, loader: ClassLoader) {
    this.#vocabulary = vocabulary;
    this.#loader = loader;
    this.#exported = new ExportedClasses(vocabulary, loader);
    this.guesser =
      loader.modules && createGuesser(vocabulary, loader, this.#exported, (type) => this.find(type));
  }

  /** The class's id, if it was scanned, is a global or a package's export, or has been given one. */
  find(type: Function): TypeId | undefined {
    let id = this.#ids.get(type);
    if (id === undefined) this.#ids.set(type, (id = this.#identify(type) ?? null));
    return id ?? undefined;
  }

  /** Like `find`, but it never fails. It is for a class that the program has not asked about. */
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
    const id = this.find(type) ?? this.guesser?.renamedExport(type) ?? mintId(nameOf(type));
    this.#ids.set(type, id);
    return id;
  }

  /** The scanned classes that a class which the program has imported may be. It loads nothing. */
  adopt(type: Function, origin: CallStack): readonly AnnotatedType[] {
    const marked = this.#vocabulary.types.getClass(markOf(type) ?? '');
    if (marked) return marked.omitted ? [] : [marked];
    return this.guesser?.importedClass(type, origin) ?? [];
  }

  /** The class of a type, if the process has evaluated it. */
  evaluated(id: TypeId, mayLoad = false, loadsPackages = false): Function | undefined {
    const declared = this.#vocabulary.types.getClass(id);
    const found = declared
      ? this.#loader.exported(declared, mayLoad && !declared.released)
      : id.includes('#')
        ? this.#exported.ofPackage(id, mayLoad && loadsPackages).find((each) => typeof each === 'function')
        : (Reflect.get(globalThis, id) as unknown);
    if (typeof found === 'function') return found;
    // Under lazy loading, the program or another bean's module may have imported the class first.
    return declared && decoratedClassesNamed(declared.name).findLast((type) => this.find(type) === id);
  }

  #identify(type: Function): TypeId | undefined {
    const builtIn = BUILT_IN_NAMES.get(type);
    if (builtIn !== undefined) return builtInId(builtIn);
    const name = nameOf(type);
    if (Reflect.get(globalThis, name) === type) return this.#exported.packageIdOf(type, false) ?? name;
    if (!this.guesser) return undefined;
    return (
      this.#byMark(type) ??
      this.#exported.idOf(type) ??
      this.guesser.projectClass(type) ??
      this.#exported.packageIdOf(type, true) ??
      this.guesser.packageClass(type)
    );
  }

  #byMark(type: Function): TypeId | undefined {
    const { names, types } = this.#vocabulary;
    const id = markOf(type) ?? markOf(declaredClass(type));
    return id !== undefined && (names.exportsOf(id).length > 0 || types.get(id)) ? id : undefined;
  }
}
