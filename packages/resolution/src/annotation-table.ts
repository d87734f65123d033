import {
  Annotations,
  BUILT_IN_ANNOTATIONS,
  builtInId,
  type AnnotationDeclaration,
  type AnnotationKind,
  type AnnotationRef,
  type BuiltInAnnotation,
  type TypeId,
  type Value,
} from '#model';

const A = Annotations;

const BUILT_IN = Object.entries<BuiltInAnnotation>(BUILT_IN_ANNOTATIONS).flatMap(
  ([label, { kind, pseudo }]): AnnotationDeclaration | [] =>
    kind ? { id: builtInId(label), kind, label, ...(pseudo && { pseudo }) } : [],
);

export const DEFAULT: AnnotationRef = { id: A.Default };
export const ANY: AnnotationRef = { id: A.Any };
const UNQUALIFIED: readonly AnnotationRef[] = [DEFAULT, ANY];
const NONE: readonly AnnotationRef[] = [];

/** Adds the qualifiers that a bean or event has without declaring them. */
export function withImpliedQualifiers(declared: readonly AnnotationRef[]): readonly AnnotationRef[] {
  if (declared.length === 0) return UNQUALIFIED;
  const own = declared.filter(({ id }) => id !== A.Any);
  return own.every(({ id }) => id === A.Named) ? [...own, DEFAULT, ANY] : [...own, ANY];
}

/** The qualifiers, bindings, stereotypes and scopes that a container knows. */
export class AnnotationTable {
  readonly #declarations: Map<TypeId, AnnotationDeclaration>;

  /** A child container shares its parent's table: declarations only ever add to it. */
  constructor() {
    this.#declarations = new Map(BUILT_IN.map((declaration) => [declaration.id, declaration]));
  }

  add(declaration: AnnotationDeclaration): void {
    this.#declarations.set(declaration.id, declaration);
  }

  get(id: TypeId): AnnotationDeclaration | undefined {
    return this.#declarations.get(id);
  }

  all(): AnnotationDeclaration[] {
    return [...this.#declarations.values()];
  }

  labelled(label: string): AnnotationDeclaration[] {
    return this.all().filter((declaration) => declaration.label === label);
  }

  ofKind(annotations: readonly AnnotationRef[] | undefined, kind: AnnotationKind): readonly AnnotationRef[] {
    let found: AnnotationRef[] | undefined;
    for (let index = 0; annotations && index < annotations.length; index++) {
      const annotation = annotations[index]!;
      if (this.#declarations.get(annotation.id)?.kind !== kind) continue;
      if (annotations.length === 1) return annotations;
      (found ??= []).push(annotation);
    }
    return found ?? NONE;
  }

  isNormalScope(scope: TypeId): boolean {
    return this.#declarations.get(scope)?.pseudo !== true;
  }

  /** All that the stereotypes among `annotations` stand for, through other stereotypes too. */
  fromStereotypes(annotations: readonly AnnotationRef[] | undefined): readonly AnnotationRef[] {
    const stereotypes = this.ofKind(annotations, 'stereotype');
    if (stereotypes.length === 0) return NONE;
    const pending = new Set(stereotypes.map(({ id }) => id));
    const found: AnnotationRef[] = [];
    for (const id of pending) {
      for (const included of this.get(id)?.includes ?? NONE) {
        found.push(included);
        if (this.get(included.id)?.kind === 'stereotype') pending.add(included.id);
      }
    }
    return found;
  }

  /** The bindings among `annotations` and those that they include. The first of each type counts. */
  bindingsIn(annotations: readonly AnnotationRef[] | undefined): AnnotationRef[] {
    const found = new Map<TypeId, AnnotationRef>();
    const add = (binding: AnnotationRef): unknown => found.has(binding.id) || found.set(binding.id, binding);
    this.ofKind(annotations, 'interceptorBinding').forEach(add);
    for (const binding of found.values()) this.get(binding.id)?.includes?.forEach(add);
    return [...found.values()];
  }

  /** A string that is equal for two qualifiers, or two bindings, whose binding members are equal. */
  keyOf({ id, members }: AnnotationRef): string {
    if (!members) return id;
    const nonbinding = this.get(id)?.nonbinding;
    const binding = Object.entries(members).filter(([name]) => !nonbinding?.includes(name));
    return binding.length === 0 ? id : id + canonical(Object.fromEntries(binding));
  }

  /** The source text of a member that resolution depends on, and that could not be read. */
  unreadableBindingMember({ id, unreadable }: AnnotationRef): string | undefined {
    if (!unreadable) return undefined;
    const nonbinding = this.get(id)?.nonbinding;
    return Object.entries(unreadable).find(([name]) => !nonbinding?.includes(name))?.[1];
  }
}

function canonical(value: Value): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  const entries = Object.entries(value).map(
    ([name, member]) => `${JSON.stringify(name)}:${canonical(member)}`,
  );
  return `{${entries.sort().join()}}`;
}
