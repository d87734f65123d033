import {
  bindTypeParameters,
  builtInId,
  LifecycleEvents,
  simpleName,
  SINTER,
  substitute,
  typeId,
  typeIdParts,
  Types,
  UNKNOWN,
  type AnnotatedMember,
  type PackageExport,
  type Table,
  type TypeDeclaration,
  type TypeId,
  type TypeRef,
} from '#model';
import { nearestName } from '../nearest-name.js';
import type { TypeHierarchy } from './type-hierarchy.js';
import { parseTypeKey } from './type-key-parser.js';

/** Stands before a name that counts only where no type is known by it otherwise. */
const FALLBACK = '?';

const AS_WRITTEN =
  /^(?:".*"|-?\d[\d.e+-]*|true|false|string|number|boolean|bigint|symbol|object|unknown|Array)$/;

/** Turns string keys into types. Its index is built when the first name is asked for. */
export class TypeNames {
  readonly #types: TypeHierarchy;
  readonly #parent: TypeNames | undefined;
  /** Types that no declaration here introduces, and that a key can name all the same. */
  readonly #mentioned = new Set<TypeId>(Object.values({ ...Types, ...LifecycleEvents }));
  #index: Table<TypeId[]> | undefined;

  constructor(types: TypeHierarchy, parent?: TypeNames, stored?: Table<TypeId[]>) {
    this.#types = types;
    this.#parent = parent;
    this.#index = stored;
  }

  /** Makes a type, and its arguments, known by name. */
  readonly mention = (type: TypeRef | undefined): void => {
    if (!type || type.variable || type.byName || type.invalid !== undefined || type.implied || type.defaulted)
      return;
    if (!this.#types.get(type.id)) {
      if (this.#index) addToIndex(this.#index, type.id);
      else this.#mentioned.add(type.id);
    }
    (type.written ?? type).args?.forEach(this.mention);
  };

  /** Makes a declaration, and the types that it uses, known by name. */
  mentionAllIn(declaration: TypeDeclaration): void {
    if (declaration.kind !== 'class' && declaration.exports) {
      // What the app does not import by that name must not make a key of the app's ambiguous.
      const names = [...declaration.exports.map(([, name]) => name), FALLBACK + declaration.name];
      for (const name of this.#index ? names : []) addToIndex(this.#index!, declaration.id, name);
      return;
    }
    const isNameless = declaration.kind === 'class' && declaration.mixin;
    if (this.#index && !isNameless)
      addToIndex(this.#index, declaration.id, declaration.file ? declaration.name : undefined);
    declaration.interfaces?.forEach(this.mention);
    if (declaration.kind !== 'class') return this.mention(declaration.target);
    this.mention(declaration.superclass);
    declaration.parameters?.forEach(this.#mentionTypeOf);
    declaration.members?.forEach(this.#mentionTypeOf);
  }

  readonly #mentionTypeOf = (declared: Pick<AnnotatedMember, 'type' | 'parameters'>): void => {
    this.mention(declared.type);
    declared.parameters?.forEach(this.#mentionTypeOf);
  };

  /** The types with a name, which may start with a file or package and `#`. */
  candidates(name: string): TypeId[] {
    const hash = name.lastIndexOf('#');
    const simple = name.slice(hash + 1).normalize();
    const place = name.slice(0, hash).replace(/^\.\/|^node:/, '');
    const listedAs = (key: string): TypeId[] => {
      const own = this.table().get(key) ?? [];
      if (hash < 0) return own;
      // `mysql2#Pool` is what `mysql2` exports, and only otherwise what one of its subpaths does.
      const exact = own.filter((id) => this.exportsOf(id).some(([specifier]) => specifier === place));
      return exact.length > 0 ? exact : own.filter((id) => this.#placesOf(id).includes(place));
    };
    const all = [...new Set([...listedAs(simple), ...(this.#parent?.candidates(name) ?? [])])];
    if (all.length === 0) return listedAs(FALLBACK + simple);
    // The app's own `Conversation` or `Provider` hides Sinter's, which is then `sinter-di#Provider`.
    return all.length > 1 && all.some((id) => this.#types.get(id) && !id.includes(':/'))
      ? all.filter((id) => id !== builtInId(name))
      : all;
  }

  /**
   * The type that a key names, or one with `invalid` set. With `declare`, an unknown name becomes a type
   * of its own, as the `types` of a synthetic bean need.
   */
  resolve(key: string, declare = false): TypeRef {
    const parsed = parseTypeKey(key);
    const invalid = `${JSON.stringify(key)} is not a type. Write a name such as 'Clock' or 'Repository<User>'.`;
    const type = parsed ? this.#link(parsed, declare) : { id: key, invalid };
    return type.invalid === undefined ? type : { ...type, id: key };
  }

  all(): TypeId[] {
    return [...new Set([...this.table().values()].flat())];
  }

  /** The types of installed packages that are declared with a name, whatever they are imported as. */
  declaredAs(name: string): TypeId[] {
    return this.table().get(FALLBACK + name) ?? [];
  }

  /** The ways in which the app imports a type of an installed package, or of Node. */
  exportsOf(id: TypeId): readonly PackageExport[] {
    const declaration = this.#types.get(id);
    if (declaration && declaration.kind !== 'class' && declaration.exports) return declaration.exports;
    const { name, package: from, file } = typeIdParts(id);
    return from && from !== SINTER && file === undefined && !id.includes(':/') ? [[from, name]] : [];
  }

  /** The shortest key that names the type and no other. */
  keyFor(id: TypeId): string {
    const name = this.exportsOf(id).find(([, each]) => each !== 'default')?.[1] ?? simpleName(id);
    return this.candidates(name).length > 1 || (this.candidates(name)[0] !== id && id.includes(':/'))
      ? `${this.#placesOf(id)[0]}#${name}`
      : name;
  }

  #link({ id: name, args: written }: TypeRef, declare: boolean): TypeRef {
    const args = written?.map((arg) => this.#link(arg, declare));
    const broken = args?.find((arg) => arg.invalid !== undefined);
    if (broken) return broken;
    if (name === 'any') return UNKNOWN;
    const ids = AS_WRITTEN.test(name) ? [name] : this.candidates(name);
    if (ids.length === 0 && declare && !name.includes('#')) {
      ids.push(typeId('', '', name));
      this.mention({ id: ids[0]! });
    }
    const types = ids.map((id) => this.#throughAlias(id, args));
    if (new Set(types.map((type) => type.id)).size === 1) {
      const imported = declare
        ? undefined
        : this.exportsOf(ids[0]!).find(([, each]) => each === name.slice(name.lastIndexOf('#') + 1));
      return imported && ids[0]!.includes(':/')
        ? { ...types[0]!, written: { id: typeId(packageOf(imported[0]), '', imported[1]), args } }
        : types[0]!;
    }
    if (ids.length > 0) return { id: name, namesakes: ids.length, invalid: this.#ambiguous(name, ids) };
    const nearest = this.#nearestTo(name);
    const invalid = `No type is named ${name}. ${this.#advice(nearest)}`;
    return { id: name, namesakes: 0, invalid, ...(nearest && { misspelled: true }) };
  }

  #throughAlias(id: TypeId, args: readonly TypeRef[] | undefined): TypeRef {
    const declaration = this.#types.get(id);
    if (declaration?.kind !== 'alias' || !declaration.target) return args ? { id, args } : { id };
    const parameters = declaration.typeParameters;
    return substitute(
      declaration.target,
      bindTypeParameters(parameters, args ?? parameters?.map(() => UNKNOWN)),
    );
  }

  /** Advice for a name that no scanned type has. */
  suggest(name: string): string {
    return this.#advice(this.#nearestTo(name));
  }

  #nearestTo(name: string): string | undefined {
    const others = [...this.table().keys()].filter((known) => known !== name && !known.startsWith(FALLBACK));
    return nearestName(name.slice(name.lastIndexOf('#') + 1), others);
  }

  #advice(nearest: string | undefined): string {
    return nearest
      ? `Did you mean '${this.keyFor(this.table().get(nearest)![0]!)}'?`
      : 'A key names a scanned type, or one of the types of a synthetic bean.';
  }

  #ambiguous(name: string, ids: readonly TypeId[]): string {
    return `Several types are named ${name}. Write one of: ${ids.map((id) => `'${this.keyFor(id)}'`).join(', ')}.`;
  }

  #placesOf(id: TypeId): string[] {
    const parts = typeIdParts(id);
    const specifiers = this.exportsOf(id).map(([specifier]) => specifier);
    const places = [
      ...specifiers,
      ...specifiers.map(packageOf),
      this.#types.get(id)?.file,
      parts.file && `${parts.package}/${parts.file}`,
      parts.package ?? 'global',
    ];
    return places.filter((place) => place !== undefined);
  }

  /** The types of each name. */
  table(): Table<TypeId[]> {
    if (!this.#index) {
      this.#index = new Map();
      for (const declaration of this.#types.declarations()) this.mentionAllIn(declaration);
      for (const id of this.#mentioned) addToIndex(this.#index, id);
      this.#mentioned.clear();
    }
    return this.#index;
  }
}

function packageOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

function addToIndex(index: Table<TypeId[]>, id: TypeId, written = simpleName(id)): void {
  // An editor may save an accent as a character of its own, in a key or in the source.
  const name = written.normalize();
  const ids = index.get(name);
  if (!ids) index.set(name, [id]);
  else if (!ids.includes(id)) ids.push(id);
}
