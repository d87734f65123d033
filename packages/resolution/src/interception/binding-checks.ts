// The ways in which a binding could be written and yet not guard what it stands on.
import {
  findAnnotation,
  simpleName,
  type AnnotationRef,
  type InterceptorChain,
  type Location,
  type TypeId,
} from '#model';
import type { BeanClass } from '../definition/class-bean.js';
import type { Workspace } from '../vocabulary.js';
import type { InterceptorResolver } from './interceptors.js';

type AnnotationList = readonly AnnotationRef[];

export function checkBindings(
  workspace: Workspace,
  resolver: InterceptorResolver,
  beanClass: BeanClass,
  ofClass: AnnotationList,
  chains: ReadonlyMap<string, InterceptorChain>,
): void {
  const { type, lineage, members } = beanClass;
  const declared = lineage.toReversed().map((ancestor) => ancestor.type.annotations ?? []);
  checkConflicts(
    workspace,
    resolver,
    [...declared, ...levelsBelow(workspace, declared[0]!, 'stereotype')],
    type.name,
    type,
  );
  for (const { ancestor, member } of members)
    checkConflicts(workspace, resolver, [member.annotations], `${ancestor.type.name}.${member.name}`, {
      ...member,
      file: ancestor.type.file,
    });
  checkOverrides(workspace, resolver, beanClass, ofClass);

  for (const { type: owner } of lineage) {
    for (const name of owner.shape?.handedOut?.filter((each) => chains.has(each)) ?? []) {
      const message =
        `${owner.name} hands out its field ${name} while it is constructed, before that is intercepted. Calls of what it handed out skip the interceptors.\n` +
        `Hand it out in a @PostConstruct method, or make it a method and hand out this.${name}.bind(this).`;
      workspace.findings.warning('not-intercepted', message, owner);
    }
  }
}

/** What the stereotypes or bindings among `annotations` include, then what those include, and so on. */
function levelsBelow(
  { annotations: table }: Workspace,
  annotations: AnnotationList,
  kind: 'stereotype' | 'interceptorBinding',
): AnnotationList[] {
  const seen = new Set<TypeId>();
  const levels: AnnotationList[] = [];
  for (let level = annotations; level.length > 0; levels.push(level)) {
    level = table
      .ofKind(level, kind)
      .flatMap(({ id }) => (seen.has(id) || !seen.add(id) ? [] : (table.get(id)?.includes ?? [])));
  }
  return levels;
}

/** A nearer level replaces a binding of a farther one. Within one level nothing decides. */
function checkConflicts(
  workspace: Workspace,
  resolver: InterceptorResolver,
  levels: readonly AnnotationList[],
  label: string,
  location: Location,
): void {
  const chosen = new Map<TypeId, AnnotationRef>();
  const visit = (level: AnnotationList): void => {
    const fresh = workspace.annotations
      .ofKind(level, 'interceptorBinding')
      .filter(({ id }) => !chosen.has(id));
    for (const binding of fresh) {
      const first = chosen.get(binding.id) ?? binding;
      chosen.set(binding.id, first);
      if (show(first) === show(binding) || !resolver.uses(binding.id)) continue;
      const message =
        `${label} has both ${show(first)} and ${show(binding)}, and only one can apply.\n` +
        'Write the one that is meant directly on it, once. For two guards, declare two bindings.';
      workspace.findings.problem('conflicting-bindings', message, location);
    }
  };
  levels.forEach(visit);
  levelsBelow(workspace, [...chosen.values()], 'interceptorBinding').forEach(visit);
}

function show({ id, members, unreadable }: AnnotationRef): string {
  const entries = [
    ...Object.entries(members ?? {}).map(([name, value]) => [name, JSON.stringify(value)]),
    ...Object.entries(unreadable ?? {}),
  ];
  const shown = entries.map((entry) => entry.join(': ')).sort();
  return `@${simpleName(id)}${shown.length > 0 ? `({ ${shown.join(', ')} })` : ''}`;
}

function checkOverrides(
  { annotations, findings }: Workspace,
  resolver: InterceptorResolver,
  { lineage, members }: BeanClass,
  ofClass: AnnotationList,
): void {
  for (const [level, { type: parent }] of lineage.slice(0, -1).entries()) {
    for (const { name, annotations: written, static: isStatic } of parent.members ?? []) {
      const overrider = lineage
        .slice(level + 1)
        .findLast(({ type }) => type.shape?.methods?.includes(name))?.type;
      if (!overrider || isStatic) continue;
      const own = members.findLast(({ member }) => member.name === name && !member.static)?.member
        .annotations;
      const present = [...annotations.bindingsIn(own), ...ofClass];
      const dropped = annotations
        .bindingsIn(written)
        .find(({ id }) => resolver.uses(id) && !findAnnotation(present, id));
      if (!dropped) continue;
      const message =
        `${overrider.name}.${name} overrides a method of ${parent.name} that has @${simpleName(dropped.id)}, and lacks that binding. Neither it nor its call of super is intercepted.\n` +
        'Repeat the binding on the override.';
      findings.warning('dropped-binding', message, overrider);
    }
  }
}
