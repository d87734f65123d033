import type { Signature } from './annotated-type.js';
import type { Location } from './problem.js';
import { simpleName, type TypeId, type TypeRef } from './type-ref.js';

/** What an annotation's member can hold, if it is to be read from source. */
export type Value = string | number | boolean | null | readonly Value[] | { readonly [key: string]: Value };

/** A use of one of Sinter's annotations, or of one that the user declared. Other decorators are left out. */
export interface AnnotationRef {
  readonly id: TypeId;
  /** An argument that is not an object, as in `@Priority(10)`, is the member `value`. */
  readonly members?: Readonly<Record<string, Value>>;
  /** Source text by name, for members that cannot be read. The name `*` stands for the whole argument. */
  readonly unreadable?: Readonly<Record<string, string>>;
  /** The types in `@Typed<[A, B]>()`, `@CreatedWith<F>()` and `@Inject(A, 'B')`. */
  readonly types?: readonly TypeRef[];
  /** A qualifier that is written in a `Qualified<...>` type, so that no decorator applies it at run time. */
  readonly inType?: true;
  /** For `@CreatedWith<F>()`: every method of F, inherited ones too, with type arguments substituted. */
  readonly signatures?: readonly Signature[];
}

export type AnnotationKind = 'qualifier' | 'interceptorBinding' | 'stereotype' | 'scope';

/** A constant made by `qualifier()`, `interceptorBinding()`, `stereotype()` or `scope()`. */
export interface AnnotationDeclaration extends Location {
  readonly id: TypeId;
  readonly kind: AnnotationKind;
  /** The name given as the first argument, which the runtime object carries too. */
  readonly label: string;
  /** The export that holds it, if that is not the first part of its name; `false` if there is none. */
  readonly exportedAs?: string | false;
  readonly nonbinding?: readonly string[];
  /** A stereotype's annotations, or the bindings that a binding includes. */
  readonly includes?: readonly AnnotationRef[];
  /** Set on a scope whose beans are injected without a client proxy. */
  readonly pseudo?: true;
}

export function findAnnotation(
  annotations: readonly AnnotationRef[] | undefined,
  id: TypeId,
): AnnotationRef | undefined {
  // The boot asks this many times for each bean, mostly before V8 has optimized iterators away.
  for (let index = 0; annotations && index < annotations.length; index++) {
    if (annotations[index]!.id === id) return annotations[index];
  }
  return undefined;
}

/** The annotation as a user would write it. */
export function formatAnnotation({ id, members = {} }: AnnotationRef): string {
  const entries = Object.entries(members);
  const name = `@${simpleName(id)}`;
  if (entries.length === 0) return name;
  if (entries.length === 1 && 'value' in members) return `${name}(${JSON.stringify(members.value)})`;
  return `${name}({ ${entries.map(([key, value]) => `${key}: ${JSON.stringify(value)}`).join(', ')} })`;
}
