import {
  appendTo,
  bindTypeParameters,
  substitute,
  typeKey,
  type AnnotatedType,
  type Table,
  type TypeBindings,
  type TypeDeclaration,
  type TypeId,
  type TypeRef,
} from '#model';
import { platformSuperclass } from './platform-classes.js';

/** A class in a chain of superclasses, with the type arguments that the chain gives it. */
export interface Ancestor {
  readonly type: AnnotatedType;
  readonly bindings: TypeBindings | undefined;
}

/** The instance members of a type, inherited ones included. */
export interface FullShape {
  readonly methods: ReadonlySet<string>;
  readonly properties: ReadonlySet<string>;
  readonly async: ReadonlySet<string>;
  readonly private: ReadonlySet<string>;
  /** Some supertype was not scanned, so there may be more. */
  readonly open: boolean;
}

export const MAX_INHERITANCE_DEPTH = 200;

const PRIMITIVES = new Set(['string', 'number', 'boolean', 'bigint', 'symbol']);

/** The type of a declaration's own instances, with its parameters as arguments. */
export function selfType({ id, typeParameters }: TypeDeclaration): TypeRef {
  return typeParameters ? { id, args: typeParameters } : { id };
}

/** All that a hierarchy knows. */
export interface HierarchyTables {
  readonly byId: Table<TypeDeclaration>;
  readonly byFile: Table<TypeId[]>;
}

/** The declared types, and what each extends and implements. */
export class TypeHierarchy {
  readonly #parent: TypeHierarchy | undefined;
  readonly #declarations: Table<TypeDeclaration>;
  #byFile: Table<TypeId[]> | undefined;
  /** Types that turned out to be their own supertype, or to have too many. */
  readonly endless = new Set<TypeDeclaration>();

  constructor(parent?: TypeHierarchy, stored?: HierarchyTables) {
    this.#parent = parent;
    this.#declarations = stored?.byId ?? new Map();
    this.#byFile = stored?.byFile;
  }

  add(declaration: TypeDeclaration): void {
    this.#declarations.set(declaration.id, declaration);
  }

  get(id: TypeId): TypeDeclaration | undefined {
    return this.#declarations.get(id) ?? this.#parent?.get(id);
  }

  getClass(id: TypeId): AnnotatedType | undefined {
    const declaration = this.get(id);
    return declaration?.kind === 'class' ? declaration : undefined;
  }

  /** Those that were added here, and not to the parent. */
  declarations(): Iterable<TypeDeclaration> {
    return this.#declarations.values();
  }

  /** The classes of a scanned file. The first call has to come after all such files have been added. */
  classesIn(file: string): AnnotatedType[] {
    return (this.tables().byFile.get(file) ?? []).map((id) => this.getClass(id)!);
  }

  tables(): HierarchyTables {
    if (!this.#byFile) {
      const byFile = (this.#byFile = new Map<string, TypeId[]>());
      for (const { kind, file, id } of this.declarations())
        if (kind === 'class' && file !== undefined) appendTo(byFile, file, id);
    }
    return { byId: this.#declarations, byFile: this.#byFile };
  }

  /** The type, then all that it extends or implements, with type arguments substituted. */
  closure(type: TypeRef): TypeRef[] {
    const declaration = this.get(type.id);
    if (declaration ? !hasSupertypes(declaration) : platformSuperclass(type.id) === undefined) return [type];
    const direct = declaration?.interfaces;
    // The usual case: a class that implements one interface, which extends nothing.
    if (direct?.length === 1 && !declaration!.typeParameters && !(declaration as AnnotatedType).superclass) {
      const above = this.get(direct[0]!.id);
      if (above && !hasSupertypes(above)) return [type, direct[0]!];
    }
    const found = new Map<string, TypeRef>();
    this.#collect(type, found, []);
    return [...found.values()];
  }

  #collect(type: TypeRef, found: Map<string, TypeRef>, path: TypeId[]): void {
    if (type.invalid !== undefined) return;
    const declaration = type.variable ? undefined : this.get(type.id);
    if (declaration && (path.includes(type.id) || path.length > MAX_INHERITANCE_DEPTH)) {
      this.endless.add(declaration);
      return;
    }
    const key = typeKey(type);
    if (found.has(key)) return;
    found.set(key, type);
    if (!declaration) {
      const id = type.variable ? undefined : platformSuperclass(type.id);
      if (id !== undefined) this.#collect({ id }, found, path);
      return;
    }
    const bindings = bindTypeParameters(declaration.typeParameters, type.args);
    path.push(type.id);
    if (declaration.kind === 'class' && declaration.superclass) {
      this.#collect(substitute(declaration.superclass, bindings), found, path);
    }
    for (const supertype of declaration.interfaces ?? [])
      this.#collect(substitute(supertype, bindings), found, path);
    path.pop();
  }

  readonly isSubtype = (id: TypeId, supertype: TypeId): boolean =>
    this.closure({ id }).some((type) => type.id === supertype);

  /** The class's known superclasses from the top down, and last the class itself. */
  lineage(type: AnnotatedType): Ancestor[] {
    const chain: Ancestor[] = [{ type, bindings: undefined }];
    if (!type.superclass) return chain;
    for (let below = chain[0]!; below.type.superclass;) {
      const reference = substitute(below.type.superclass, below.bindings);
      const parent = this.getClass(reference.id);
      if (!parent) break;
      if (chain.length > MAX_INHERITANCE_DEPTH || chain.some((link) => link.type.id === parent.id)) {
        this.endless.add(parent);
        break;
      }
      below = { type: parent, bindings: bindTypeParameters(parent.typeParameters, reference.args) };
      chain.push(below);
    }
    return chain.reverse();
  }

  shapeOf(id: TypeId): FullShape {
    const shape = {
      methods: new Set<string>(),
      properties: new Set<string>(),
      async: new Set<string>(),
      private: new Set<string>(),
      open: false,
    };
    const self = this.get(id);
    // A class has the members of what it extends; what it implements adds none.
    const declarations =
      self?.kind === 'class'
        ? this.lineage(self).map((ancestor) => ancestor.type)
        : this.closure({ id })
            .map((type) => this.get(type.id))
            .reverse();
    const top = declarations[0];
    shape.open = self?.kind !== 'class' || (top?.kind === 'class' && top.superclass !== undefined);
    for (const declaration of declarations) {
      const own = declaration?.shape;
      if (!own) continue;
      if (own.open) shape.open = true;
      for (const name of own.properties ?? []) shape.properties.add(name);
      for (const name of own.methods ?? []) {
        shape.methods.add(name);
        shape.async.delete(name);
      }
      for (const name of own.async ?? []) shape.async.add(name);
      for (const name of own.private ?? []) shape.private.add(name);
    }
    return shape;
  }

  isPrimitive({ id }: TypeRef): boolean {
    const declaration = this.get(id);
    if (declaration) return declaration.kind !== 'class' && declaration.primitive === true;
    return PRIMITIVES.has(id) || /^(?:"|-?\d|true$|false$)/.test(id);
  }
}

function hasSupertypes(declaration: TypeDeclaration): boolean {
  return (
    declaration.interfaces !== undefined ||
    (declaration.kind === 'class' && declaration.superclass !== undefined)
  );
}
