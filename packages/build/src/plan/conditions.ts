// A bundle runs in other environments than it is built in, so `@IfEnv` decides nothing at build time.
import type { Inspection } from '#boot';
import {
  Annotations,
  formatLocation,
  type AnnotatedMember,
  type Bean,
  type ClassBean,
  type Dependency,
  type Problem,
} from '#model';
import {
  DEFAULT,
  defineCall,
  has,
  hasQualifiers,
  hasType,
  requirementOf,
  type Vocabulary,
  type Workspace,
} from '#resolution';

function isConditionalObserver(member: AnnotatedMember): boolean {
  return has(member, Annotations.IfEnv) && !has(member, Annotations.Produces);
}

export function hasConditionalObserver({ types }: Vocabulary, bean: Bean): bean is ClassBean {
  return (
    bean.kind === 'class' &&
    types.lineage(bean.type).some(({ type }) => type.members?.some(isConditionalObserver))
  );
}

/** What the bean's conditional observers inject. */
export function observerNeeds(workspace: Workspace, { type }: ClassBean): Dependency[] {
  return workspace.types
    .lineage(type)
    .flatMap((ancestor) =>
      (ancestor.type.members ?? [])
        .filter(isConditionalObserver)
        .flatMap((member) => defineCall(workspace, ancestor, member, 1).parameters),
    );
}

/** The problems that the bundle has in every environment. A boot finds the others. */
export function unconditionalProblems({ deployment, findings, conditions }: Inspection): readonly Problem[] {
  if (conditions.size === 0) return findings.problems;
  const { definitions, workspace } = deployment;
  const conditional = [...definitions.beans, ...definitions.disabled.map(({ bean }) => bean)].filter(
    (bean) =>
      has(bean, Annotations.IfEnv) ||
      (bean.kind === 'producer' && has(bean.declaringBean, Annotations.IfEnv)),
  );
  const isOpen = (dependency: Dependency): boolean => {
    const { type, qualifiers = [] } = requirementOf(dependency) ?? {};
    const wanted = qualifiers.length > 0 ? qualifiers : [DEFAULT];
    return (
      !dependency.resolved &&
      type !== undefined &&
      conditional.some((bean) => hasType(workspace, bean, type) && hasQualifiers(workspace, bean, wanted))
    );
  };
  const placeOf = (at: Dependency | Problem): string => `${formatLocation(at)}:${at.column}`;
  const open = new Set(
    definitions.beans.flatMap(({ dependencies }) => dependencies.filter(isOpen)).map(placeOf),
  );
  return findings.problems.filter(
    (each) =>
      !(each.code.endsWith('-dependency') && each.code !== 'circular-dependency' && open.has(placeOf(each))),
  );
}
