import type { AnnotationRef, BeanAttributes, Candidate, TypeRef } from '#model';
import { acceptsEverything, isAssignable } from '../types/assignability.js';
import type { Vocabulary } from '../vocabulary.js';

export function hasType(
  { types }: Vocabulary,
  bean: Pick<BeanAttributes, 'types'>,
  required: TypeRef,
): boolean {
  return (
    acceptsEverything(required) || bean.types.some((type) => isAssignable(type, required, types.isSubtype))
  );
}

export function hasQualifiers(
  { annotations }: Vocabulary,
  bean: Pick<BeanAttributes, 'qualifiers'>,
  required: readonly AnnotationRef[],
): boolean {
  return required.every((wanted) =>
    bean.qualifiers.some(
      (own) =>
        own === wanted || (own.id === wanted.id && annotations.keyOf(own) === annotations.keyOf(wanted)),
    ),
  );
}

/** Of several matches, the alternatives with the highest priority; all of them if none is an alternative. */
export function settle<T extends Candidate>(matches: readonly T[]): readonly T[] {
  if (matches.length < 2) return matches;
  const alternatives = matches.filter((bean) => bean.alternative);
  if (alternatives.length === 0) return matches;
  const highest = alternatives.reduce((most, bean) => Math.max(most, bean.priority ?? -Infinity), -Infinity);
  return alternatives.filter((bean) => (bean.priority ?? -Infinity) === highest);
}

/** Interceptors, decorators and the products of factories are never injected as themselves. */
export function isResolvable(bean: Candidate): boolean {
  return bean.kind !== 'class' || bean.role === 'bean' || bean.role === 'extension';
}
