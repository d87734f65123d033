import { Annotations, builtInId, type AnnotationKind, type TypeId } from '#model';
import type { CallSyntax, ValueSyntax } from '../scan/file-scan.js';
import type { Names } from './names.js';
import { builtInName, type Site, type Target } from './target.js';

const KINDS: readonly string[] = [
  'qualifier',
  'interceptorBinding',
  'stereotype',
  'scope',
] satisfies AnnotationKind[];

export function isCall(value: ValueSyntax | undefined): value is CallSyntax {
  return typeof value === 'object' && value?.is === 'call';
}

/** The kind of annotation that a call declares, if it is one of `qualifier()` and its kin. */
export function declaredKind(names: Names, site: Site, call: CallSyntax): AnnotationKind | undefined {
  const callee = builtInName(names.resolve(site, call.path, 'value'));
  return callee !== undefined && KINDS.includes(callee) ? (callee as AnnotationKind) : undefined;
}

/** The id of the annotation that the target is, without any arguments applied. */
export function annotationAt(names: Names, target: Target): TypeId | undefined {
  const builtIn = builtInName(target);
  if (builtIn !== undefined) return Object.hasOwn(Annotations, builtIn) ? builtInId(builtIn) : undefined;
  if (target.kind !== 'value' || target.name === undefined || !isCall(target.value)) return undefined;
  return declaredKind(names, target.site, target.value) && target.site.unit.idOf(target.name);
}
