// What the decorators of NestJS on a class say, as far as the source shows it.
import { declaredMembers, simpleName, type AnnotatedType, type AnnotationRef } from '#model';
import type { Vocabulary } from '#resolution';

export function isOfNest({ id }: AnnotationRef): boolean {
  return id.startsWith('@nestjs/');
}

export function isNamed(decorator: AnnotationRef, ...names: string[]): boolean {
  return isOfNest(decorator) && names.includes(simpleName(decorator.id));
}

/** Other libraries' decorators on the class, its members and its base classes. */
export function decoratorsOf({ types }: Vocabulary, type: AnnotatedType): AnnotationRef[] {
  if (!type.hasOtherDecorators && !type.superclass) return [];
  return types
    .lineage(type)
    .flatMap(({ type: each }) => [each, ...declaredMembers(each)])
    .flatMap(({ decorators }) => decorators ?? []);
}

/** The decorator's first argument, as source text. */
export function argumentOf({ members, unreadable }: AnnotationRef): string {
  return unreadable?.['*'] ?? (members?.value === undefined ? '' : JSON.stringify(members.value));
}
