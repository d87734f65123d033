import { CallStack } from '../call-stack.js';
import { SinterError } from '../errors.js';
import {
  annotationUse,
  createAnnotation,
  type AnnotationDefinition,
  type AnnotationUse,
} from './annotation.js';
import type {
  Annotation,
  Declared,
  InterceptorBinding,
  Marker,
  OnClass,
  Qualifier,
  Scope,
  Stereotype,
} from './targets.js';

const declaredByLabel = new Map<string, WeakRef<Annotation>[]>();

/** The annotations that the program has declared under a name. */
export function annotationsLabelled(label: string): Annotation[] {
  return (declaredByLabel.get(label) ?? []).flatMap((reference) => reference.deref() ?? []);
}

function declareAnnotation<T>(callee: Function, definition: AnnotationDefinition): T {
  const { label } = definition;
  if (typeof label !== 'string' || label === '') {
    throw new SinterError(
      'invalid-argument',
      `${definition.kind}() needs a name: ${definition.kind}('Fast').`,
    );
  }
  const annotation = createAnnotation<Annotation>({ ...definition, origin: new CallStack(callee, 1) });
  const alive = (declaredByLabel.get(label) ?? []).filter((reference) => reference.deref());
  declaredByLabel.set(label, [...alive, new WeakRef(annotation)]);
  return annotation as T;
}

function usesOf(label: string, annotations: readonly Annotation[]): AnnotationUse[] {
  return annotations.map((annotation, index) => {
    const use = annotationUse(annotation);
    if (use) return use;
    throw new SinterError(
      'invalid-argument',
      `Annotation ${index + 1} of ${label} is not one of Sinter's. If it is undefined, its module and ` +
        `${label}'s import each other: move it to a module of its own.`,
    );
  });
}

/**
 * Declares a qualifier, which tells beans of one type apart. Resolution ignores `nonbinding` members.
 *
 * @example
 * ```ts
 * export const PayBy = qualifier<{ method: 'card' | 'cheque' }>('PayBy');
 * ```
 */
export function qualifier<M = void>(
  name: string,
  options: { nonbinding?: (keyof M)[] } = {},
): Declared<Qualifier, M> {
  return declareAnnotation(qualifier, {
    kind: 'qualifier',
    label: name,
    nonbinding: options.nonbinding?.map(String),
  });
}

/**
 * Declares a binding, which joins an interceptor to the methods that it wraps.
 *
 * @example
 * ```ts
 * export const Retry = interceptorBinding<{ times: number }>('Retry', { nonbinding: ['times'] });
 * ```
 */
export function interceptorBinding<M = void>(
  name: string,
  options: { nonbinding?: (keyof M)[]; includes?: InterceptorBinding[] } = {},
): Declared<InterceptorBinding, M> {
  return declareAnnotation(interceptorBinding, {
    kind: 'interceptorBinding',
    label: name,
    nonbinding: options.nonbinding?.map(String),
    includes: usesOf(name, options.includes ?? []),
  });
}

/**
 * Declares one annotation that stands for several, and that makes a class a bean.
 *
 * @example
 * ```ts
 * export const Service = stereotype('Service', ApplicationScoped, Transactional);
 * ```
 */
export function stereotype(name: string, ...annotations: (Annotation & OnClass)[]): Marker<Stereotype> {
  return declareAnnotation(stereotype, {
    kind: 'stereotype',
    label: name,
    includes: usesOf(name, annotations),
  });
}

/**
 * Declares a scope. Its beans are injected through client proxies, unless `normal` is false.
 *
 * @example
 * ```ts
 * export const TenantScoped = scope('TenantScoped');
 * ```
 */
export function scope(name: string, options: { normal?: boolean } = {}): Marker<Scope> {
  return declareAnnotation(scope, { kind: 'scope', label: name, pseudo: options.normal === false });
}
