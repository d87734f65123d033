import {
  appendTo,
  bindTypeParameters,
  MAX_TYPE_PARTS,
  substitute,
  typeKey,
  type AnnotatedType,
  type NamedType,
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
  /** The fields that hold a function. */
  readonly fields: ReadonlySet<string>;
  readonly abstract: ReadonlySet<string>;
  /** Some supertype was not scanned, so there may be more. */
  readonly open: boolean;
}

export const MAX_INHERITANCE_DEPTH = 200;

const MAX_MIXING = 8;
/** An argument that equals no other. */
const UNINFERRED: TypeRef = { id: '?' };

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

  /** Types whose supertypes have too many parts. */
  readonly oversized = new Set<TypeDeclaration>();

  constructor(parent?: TypeHierarchy, stored?: HierarchyTables) {
    this.#parent = parent;
    this.#declarations = stored?.byId ?? new Map();
    this.#byFile = stored?.byFile;
  }

  add(declaration: TypeDeclaration): void {
    this.#declarations.set(declaration.id, declaration);
  }

  /** Adds supertypes to a declaration, or declares a type that has no other. */
  augment(addition: NamedType): void {
    const known = this.get(addition.id);
    const interfaces = addition.interfaces
      ? [...(known?.interfaces ?? []), ...addition.interfaces]
      : known?.interfaces;
    this.add(known ? { ...known, interfaces, shape: { ...known.shape, open: true } } : addition);
  }

  get(id: TypeId): TypeDeclaration | undefined {
    return this.#declarations.get(id) ?? this.#parent?.get(id);
  }

  getClass(id: TypeId): AnnotatedType | undefined {
    const declaration = this.get(id);
    return declaration?.kind === 'class' ? declaration : undefined;
  }

  /** The declarations that were added to this hierarchy, without those of its parent. */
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
      for (const type of this.declarations())
        if (type.kind === 'class' && type.file !== undefined && !type.mixin)
          appendTo(byFile, type.file, type.id);
    }
    return { byId: this.#declarations, byFile: this.#byFile };
  }

  /** The type, then all that it extends or implements, with type arguments substituted. */
  closure(type: TypeRef): TypeRef[] {
    const declaration = this.get(type.id);
    if (declaration ? !hasSupertypes(declaration) : platformSuperclass(type.id) === undefined) return [type];
    const direct = declaration?.interfaces;
    // The usual case: a class that implements one interface, which extends nothing.
    if (
      direct?.length === 1 &&
      !declaration!.typeParameters &&
      !(declaration as AnnotatedType).superclass &&
      declaration!.file !== undefined
    ) {
      const above = this.get(direct[0]!.id);
      if (above && !hasSupertypes(above)) return [type, direct[0]!];
    }
    const found = new Map<string, TypeRef>();
    this.#collect(type, found, [], { parts: MAX_TYPE_PARTS });
    return [...found.values()];
  }

  #collect(type: TypeRef, found: Map<string, TypeRef>, path: TypeId[], budget: { parts: number }): void {
    if (type.invalid !== undefined) return;
    const declaration = type.variable ? undefined : this.get(type.id);
    if (declaration && (path.includes(type.id) || path.length > MAX_INHERITANCE_DEPTH)) {
      // The user could not correct a package's declarations.
      if (declaration.file !== undefined || !type.implied) this.endless.add(declaration);
      return;
    }
    if (path.length > 0 && !spend(type, budget)) {
      this.oversized.add(this.get(path[0]!)!);
      return;
    }
    const key = typeKey(type);
    const earlier = found.get(key);
    if (earlier && (type.implied || !earlier.implied)) return;
    if (!(declaration as AnnotatedType | undefined)?.mixin) found.set(key, type);
    const bindings = type.uninferred
      ? new Map(declaration?.typeParameters?.map(({ id }) => [id, UNINFERRED]))
      : bindTypeParameters(declaration?.typeParameters, type.args);
    const visit = (supertype: TypeRef | undefined): void => {
      const above = supertype && substitute(supertype, bindings);
      if (above)
        this.#collect(
          type.implied && !above.implied ? { ...above, implied: true } : above,
          found,
          path,
          budget,
        );
    };
    if (declaration) path.push(type.id);
    if (declaration?.kind === 'class') {
      visit(declaration.superclass);
      declaration.mixedWith?.forEach(visit);
    } else if (!type.variable && !type.id.includes(':/')) visit(platformSuperclass(type.id));
    declaration?.interfaces?.forEach(visit);
    if (declaration) path.pop();
  }

  readonly isSubtype = (id: TypeId, supertype: TypeId): boolean =>
    this.closure({ id }).some((type) => type.id === supertype);

  /** The class's known superclasses from the top down, and last the class itself. */
  lineage(type: AnnotatedType, depth = 0, bindings?: TypeBindings): Ancestor[] {
    const chain: Ancestor[] = [{ type, bindings }];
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
    if (!chain.some((link) => link.type.mixedWith)) return chain.reverse();
    // The further classes of `Mixin(Base, Other)` count as if they stood above all the rest.
    const others = chain
      .flatMap((link) => link.type.mixedWith ?? [])
      .flatMap(({ id, args }) => {
        const other = this.getClass(id);
        if (!other || depth > MAX_MIXING || chain.some((link) => link.type === other)) return [];
        return this.lineage(other, depth + 1, bindTypeParameters(other.typeParameters, args));
      });
    const all = [...others, ...chain.reverse()];
    return all.filter((link, at) => all.findIndex((each) => each.type === link.type) === at);
  }

  shapeOf(id: TypeId, self = this.get(id)): FullShape {
    // Most beans extend nothing, and have few kinds of member.
    if (self?.kind === 'class' && !self.superclass) {
      const own = self.shape ?? {};
      return {
        methods: setOf(own.methods),
        properties: setOf(own.properties),
        async: setOf(own.async),
        private: setOf(own.private),
        fields: setOf(own.functionFields),
        abstract: setOf(own.abstract),
        open: own.open === true,
      };
    }
    const shape = {
      methods: new Set<string>(),
      properties: new Set<string>(),
      async: new Set<string>(),
      private: new Set<string>(),
      fields: new Set<string>(),
      abstract: new Set<string>(),
      open: false,
    };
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
      for (const name of own.functionFields ?? []) shape.fields.add(name);
      for (const name of own.abstract ?? []) shape.abstract.add(name);
    }
    return shape;
  }

  /** The names of all of a type's members. Undefined if it may have more than are known. */
  membersOf(id: TypeId): string[] | undefined {
    const own = this.get(id);
    const declarations =
      own?.kind === 'class'
        ? this.lineage(own).map(({ type }) => type)
        : this.closure({ id }).map((type) => this.get(type.id));
    const [top] = declarations;
    const isKnown = (each: TypeDeclaration | undefined): boolean =>
      each?.file !== undefined &&
      !each.shape?.open &&
      (each.kind === 'class' ? !each.released && !each.omitted : !each.primitive);
    if (!declarations.every(isKnown) || (top?.kind === 'class' && top.superclass)) return undefined;
    return declarations.flatMap((each) => [
      ...(each!.shape?.methods ?? []),
      ...(each!.shape?.properties ?? []),
    ]);
  }

  /** Undefined if that is not known. */
  hasMember(id: TypeId, name: string): boolean | undefined {
    const type = this.getClass(id);
    // An abstract class lists no abstract methods.
    return this.membersOf(id)?.includes(name) || (type?.abstract || !this.membersOf(id) ? undefined : false);
  }

  isCallable(id: TypeId): boolean {
    return this.closure({ id }).some((type) => (this.get(type.id) as NamedType | undefined)?.callable);
  }

  /** The enum that a type is a member of. */
  enumOf(id: TypeId): TypeId | undefined {
    const holder = id.slice(0, id.lastIndexOf('.'));
    return holder.includes('#') && this.get(holder)?.kind === 'enum' ? holder : undefined;
  }

  isPrimitive({ id }: TypeRef): boolean {
    const declaration = this.get(id);
    if (declaration) return declaration.kind !== 'class' && declaration.primitive === true;
    return this.enumOf(id) !== undefined || PRIMITIVES.has(id) || /^(?:"|-?\d|true$|false$)/.test(id);
  }
}

const NO_NAMES: ReadonlySet<string> = new Set();

function setOf(names: readonly string[] | undefined): ReadonlySet<string> {
  return names ? new Set(names) : NO_NAMES;
}

/** False once the types that were counted have too many parts. */
function spend(type: TypeRef, budget: { parts: number }): boolean {
  return --budget.parts >= 0 && (type.args?.every((arg) => spend(arg, budget)) ?? true);
}

function hasSupertypes(declaration: TypeDeclaration): boolean {
  return (
    declaration.interfaces !== undefined ||
    (declaration.kind === 'class' && declaration.superclass !== undefined)
  );
}
