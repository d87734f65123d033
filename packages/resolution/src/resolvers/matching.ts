import { findInType, type AnnotationRef, type BeanAttributes, type Candidate, type TypeRef } from '#model';
import { acceptsEverything, isAssignable, meetsBound } from '../types/assignability.js';
import type { Vocabulary } from '../vocabulary.js';

export function hasType(
  { types }: Vocabulary,
  bean: Pick<BeanAttributes, 'types'>,
  required: TypeRef,
): boolean {
  return acceptsEverything(required)
    ? meetsBound(bean.types, required, types)
    : bean.types.some((type) => isAssignable(type, required, types));
}

/** How well a bean's type fits a point's. Only the beans that fit best compete, so a closer one is never displaced. */
export const Fit = {
  /** The bean is declared with the type, or its class names the type in `extends` or `implements`. */
  named: 0,
  /** The bean names the type, but a default of a library's type parameter differs from the argument on the other side. */
  apartFromDefaults: 1,
  /** The bean names the same declaration by another export or alias. */
  renamed: 2,
  implied: 3,
  none: 4,
} as const;

export function fitOf({ types }: Vocabulary, bean: Pick<BeanAttributes, 'types'>, required: TypeRef): number {
  if (acceptsEverything(required)) return meetsBound(bean.types, required, types) ? Fit.named : Fit.none;
  let best: number = Fit.none;
  for (const type of bean.types) {
    if (type.id !== required.id) continue;
    const isNamed = !type.implied && isNamedAlike(type, required);
    if (isAssignable(type, required, types))
      best = Math.min(best, isNamed ? Fit.named : type.implied ? Fit.implied : Fit.renamed);
    else if (isNamed && hasLibraryType(required) && isAssignable(type, required, types, true))
      best = Math.min(best, Fit.apartFromDefaults);
  }
  return best;
}

function isNamedAlike(a: TypeRef, b: TypeRef): boolean {
  if (a.written && b.written && a.written.id !== b.written.id) return false;
  return a.args?.every((arg, index) => !b.args?.[index] || isNamedAlike(arg, b.args[index])) ?? true;
}

function hasLibraryType(type: TypeRef): boolean {
  return findInType(type, ({ id }) => id.includes(':/')) !== undefined;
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

/** Of several matches, the alternatives with the highest priority, or else the ordinary beans, or else the highest reserves. */
export function settle<T extends Candidate>(matches: readonly T[]): readonly T[] {
  if (matches.length < 2) return matches;
  const alternatives = matches.filter((bean) => bean.alternative);
  if (alternatives.length > 0) return highestOf(alternatives);
  const ordinary = matches.filter((bean) => !bean.reserve);
  return ordinary.length > 0 ? ordinary : highestOf(matches);
}

function highestOf<T extends Candidate>(beans: readonly T[]): T[] {
  const highest = beans.reduce((most, bean) => Math.max(most, bean.priority ?? -Infinity), -Infinity);
  return beans.filter((bean) => (bean.priority ?? -Infinity) === highest);
}

/** Interceptors, decorators and the products of factories are never injected as themselves. */
export function isResolvable(bean: Candidate): boolean {
  return bean.kind !== 'class' || bean.role === 'bean' || bean.role === 'extension';
}
