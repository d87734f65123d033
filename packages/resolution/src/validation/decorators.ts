import { builtInBeansWhere, formatType, UNKNOWN, type Bean, type ClassBean, type TypeRef } from '#model';
import type { Deployment } from '../deployment.js';
import type { TypeHierarchy } from '../types/type-hierarchy.js';

const BUILT_IN = builtInBeansWhere(() => true);

/** A decorator has to fit its delegate. Otherwise it would never run, or fail at its first call. */
export function validateDecorators({ workspace }: Deployment, beans: readonly Bean[]): void {
  for (const bean of beans) {
    if (bean.kind !== 'class' || bean.role !== 'decorator') continue;
    const delegate = bean.dependencies.find(({ source }) => source === 'delegate');
    const fault = delegate && faultOf(workspace.types, bean, delegate.type);
    if (fault)
      workspace.findings.problem('invalid-decorator', `The decorator ${bean.label} ${fault}`, delegate);
  }
}

function faultOf(types: TypeHierarchy, { type }: ClassBean, delegate: TypeRef): string | undefined {
  const name = formatType(delegate);
  if (BUILT_IN.has(delegate.id))
    return `has a delegate of the built-in type ${name}, which cannot be decorated.\nWrap it in a bean of your own, and inject that.`;

  const offered = types.closure(delegate);
  const claimed = types
    .closure({ id: type.id, args: type.typeParameters })
    .flatMap((each) => (each.id === 'Partial' && each.args ? types.closure(each.args[0]!) : each));
  const mismatch = claimed.find((each) => {
    const namesakes = offered.filter(({ id }) => id === each.id);
    return namesakes.length > 0 && namesakes.every((other) => areUnrelated(types, each, other));
  });
  if (mismatch)
    return `implements ${formatType(mismatch)}, but its delegate is a ${name}.\nGive both the same type.`;

  const own = types.shapeOf(type.id);
  const members = types.membersOf(delegate.id);
  const has = (method: string): boolean =>
    members!.includes(method) || offered.some(({ id }) => types.shapeOf(id).abstract.has(method));
  const stray = members && [...own.abstract].find((method) => !own.methods.has(method) && !has(method));
  return (
    stray &&
    `has the abstract method ${stray}, which ${name} lacks, so nothing could run it.\nImplement it, or remove it.`
  );
}

/** Variance is not known, so only arguments of which neither is a subtype of the other count. */
function areUnrelated(types: TypeHierarchy, a: TypeRef, b: TypeRef): boolean {
  if (
    [a, b].some(
      ({ id, variable, invalid }) =>
        variable === true || invalid !== undefined || id === UNKNOWN.id || id === 'object',
    )
  )
    return false;
  if (a.id === b.id)
    return a.args?.some((arg, index) => b.args?.[index] && areUnrelated(types, arg, b.args[index])) ?? false;
  const mayBeUnion = [a, b].some(({ id }) => types.get(id)?.kind === 'alias');
  return !mayBeUnion && !types.isSubtype(a.id, b.id) && !types.isSubtype(b.id, a.id);
}
