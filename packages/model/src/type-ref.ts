/**
 * The identity of a type or annotation:
 *
 * - `shop:src/cart.ts#Cart`: package, declaring file within the package, and name;
 * - `pg:/index.d.ts#Pool`: the same for an installed package's declaration. The slash tells it from a source;
 * - `pg:#Pool`: a package that has no declaration of it, and the name that it exports;
 * - `string`, `Map`, `"card"`, `42`: a primitive, a global or a literal, as written.
 */
export type TypeId = string;

/** A use of a type. `T[]` is `Array<T>`; `any` is `unknown`. */
export interface TypeRef {
  readonly id: TypeId;
  /** Absent for a type without parameters, and for a generic type whose arguments are not known. */
  readonly args?: readonly TypeRef[];
  /** A type parameter of the enclosing declaration. `id` is its name. */
  readonly variable?: true;
  /** Besides a type, a bound may be `&` or `|` of its `args`, or `{}` with the names of its members as `args`. */
  readonly constraint?: TypeRef;
  /** On the `unknown` that stands for an observer's type parameter: its name, which other bounds may use. */
  readonly parameter?: string;
  /** The import or alias that named it, where that is not its declaration. Messages show this. */
  readonly written?: TypeRef;
  /** An argument that was left out, and is the parameter's default. */
  readonly defaulted?: true;
  /** The type of a `new` expression whose type arguments, if it has any, only the compiler could infer. */
  readonly uninferred?: true;
  /** A supertype that no `extends` or `implements` clause of the app names in so many words. Its beans yield to the rest. */
  readonly implied?: true;
  /** A string key, such as `'Repository<User>'`, that is still to be looked up. `id` is its text. */
  readonly byName?: true;
  /** Why this type cannot be injected, with the fix. `id` is its source text. */
  readonly invalid?: string;
  /** Beside `invalid`, for a well-formed key: how many types it could name, if not one. */
  readonly namesakes?: number;
  /** This is set where the key names no type, but is close to the name of one. */
  readonly misspelled?: true;
}

export const UNKNOWN: TypeRef = { id: 'unknown' };

export function typeId(packageName: string, file: string, name: string): TypeId {
  return `${packageName}:${file}#${name}`;
}

export interface TypeIdParts {
  readonly name: string;
  readonly package?: string;
  readonly file?: string;
}

export function typeIdParts(id: TypeId): TypeIdParts {
  const name = simpleName(id);
  if (name === id) return { name };
  const colon = id.indexOf(':');
  const file = id.slice(colon + 1, -name.length - 1);
  return { name, package: id.slice(0, colon), ...(file && !file.startsWith('/') && { file }) };
}

export function simpleName(id: TypeId): string {
  return id.startsWith('"') ? id : id.slice(id.lastIndexOf('#') + 1);
}

/** A string that is equal for equal types. */
export function typeKey(type: TypeRef): string {
  if (type.variable) return `?${type.constraint ? typeKey(type.constraint) : ''}`;
  return type.args ? `${type.id}<${type.args.map(typeKey).join()}>` : type.id;
}

/** Far above real code. Aliases or supertypes that each use the previous one twice stay shallow, but double in size. */
export const MAX_TYPE_PARTS = 10_000;

/** The type as a user would write it. */
export function formatType(type: TypeRef): string {
  if (type.invalid !== undefined || type.byName) return type.id;
  const shown = type.written ?? type;
  // A default export says more by the name of its declaration.
  const name = simpleName(simpleName(shown.id) === 'default' ? type.id : shown.id);
  const args = shown.args?.map(formatType);
  if (name === 'default' && packageOfType(type)) return `default export of ${packageOfType(type)}`;
  if (!args) return name;
  if (name === 'keyof') return `keyof ${args.join()}`;
  if (name === '[]') return `${args[0]}[${args[1]}]`;
  return shown.id === 'Array' ? `${args.join()}[]` : `${name}<${args.join(', ')}>`;
}

/** The installed package, or the module of Node, that the app names the type from. */
export function packageOfType(type: TypeRef): string | undefined {
  const { package: name, file } = typeIdParts((type.written ?? type).id);
  return name && file === undefined && type.invalid === undefined ? name : undefined;
}

/** The first of `type` and its arguments, at any depth, that passes the test. */
export function findInType(type: TypeRef, test: (part: TypeRef) => boolean): TypeRef | undefined {
  if (test(type)) return type;
  if (!type.args) return undefined;
  for (const arg of type.args) {
    const found = findInType(arg, test);
    if (found) return found;
  }
  return undefined;
}

export type TypeBindings = ReadonlyMap<string, TypeRef>;

/** Replaces type parameters by their arguments. */
export function substitute(type: TypeRef, bindings: TypeBindings | undefined): TypeRef {
  if (!bindings) return type;
  if (type.variable) {
    const bound = bindings.get(type.id) ?? type;
    return type.implied ? { ...bound, implied: true } : bound;
  }
  if (!type.args) return type;
  const args = type.args.map((arg) => substitute(arg, bindings));
  return type.written ? { ...type, args, written: substitute(type.written, bindings) } : { ...type, args };
}

export function bindTypeParameters(
  parameters: readonly TypeRef[] | undefined,
  args: readonly TypeRef[] | undefined,
): TypeBindings | undefined {
  if (!parameters || !args) return undefined;
  return new Map(parameters.map((parameter, index) => [parameter.id, args[index] ?? parameter]));
}
