import {
  Annotations,
  findInType,
  formatLocation,
  formatType,
  MAX_TYPE_PARTS,
  simpleName,
  typeKey,
  UNKNOWN,
  type Bean,
  type Dependency,
  type TypeRef,
} from '#model';
import { describeDependency } from '../definition/dependency.js';
import type { Deployment } from '../deployment.js';
import { targetsOf, wrapped } from '../graph/edges.js';
import { requirementOf } from '../graph/wire.js';
import { Fit } from '../resolvers/matching.js';

/** What a point's arguments make of a generic bean's parameters. */
type ArgumentsByParameter = ReadonlyMap<string, { readonly argument: TypeRef; readonly point: Dependency }>;

export function validateGenerics({ workspace, resolver }: Deployment, beans: readonly Bean[]): void {
  const { findings, types } = workspace;
  const uses = new Map<Bean, ArgumentsByParameter | undefined>();
  for (const point of beans.flatMap((bean) => bean.dependencies.filter(({ type }) => type.args))) {
    const requirement = requirementOf(point);
    if (requirement && point.resolved && resolver.resolve(requirement).fit === Fit.apartFromDefaults) {
      const offered = point.resolved.types.find(({ id }) => id === requirement.type.id)!;
      const message =
        `${describeDependency(point)} asks for ${formatType(requirement.type)}, and gets ${point.resolved.label}, which is ${formatType(offered)}.\n` +
        'An argument that one leaves out has a default that differs from the other. Write the same arguments on both sides.';
      findings.warning('default-argument', message, point);
    }
    const shared = targetsOf(point, resolver).filter((bean) => bean.scope !== Annotations.Dependent);
    for (const bean of shared) {
      if (uses.has(bean) && !uses.get(bean)) continue;
      const use = useOf(bean, point);
      const earlier = uses.get(bean) ?? new Map<string, never>();
      const [name] =
        [...use].find(
          ([key, { argument }]) =>
            earlier.has(key) && typeKey(earlier.get(key)!.argument) !== typeKey(argument),
        ) ?? [];
      uses.set(bean, name === undefined ? new Map([...use, ...earlier]) : undefined);
      if (name === undefined) continue;
      const places = [earlier, use]
        .map((each) => each.get(name)!.point)
        .map((each) => `  ${describeDependency(each)}  ${formatLocation(each)}  ${formatType(each.type)}`);
      const message = [
        `${bean.label} is @${simpleName(bean.scope)}, so these points share one object, though they differ in ${name}:`,
        ...places,
        `Make it @Dependent, or declare a ${bean.kind === 'class' ? 'subclass' : 'producer'} for each argument.`,
      ];
      findings.warning('shared-generic-bean', message.join('\n'), bean);
    }
  }
  for (const type of types.oversized) {
    const message = `The supertypes of ${type.name} have more than ${MAX_TYPE_PARTS} parts, once their type arguments are filled in.\nGive a part of them a name with an interface.`;
    findings.problem('unsupported-type', message, type);
  }
}

function useOf(bean: Bean, point: Dependency): ArgumentsByParameter {
  const use = new Map<string, { argument: TypeRef; point: Dependency }>();
  const unify = (offered: TypeRef | undefined, argument: TypeRef): void => {
    if (!offered?.variable) argument.args?.forEach((arg, index) => unify(offered?.args?.[index], arg));
    else if (!findInType(argument, ({ id, variable }) => variable === true || id === UNKNOWN.id))
      use.set(offered.id, { argument, point });
  };
  const { type } = point.source === 'built-in' ? wrapped(point) : point;
  unify(
    bean.types.find(({ id }) => id === type.id),
    type,
  );
  return use;
}
