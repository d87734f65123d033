import type { Bean, Dependency } from '#model';
import { explainInheritedScope } from '../definition/class-bean.js';
import { describeDependency, isBuiltInLookup } from '../definition/dependency.js';
import type { Deployment } from '../deployment.js';
import { pathTo, reach } from '../graph/components.js';
import { elementOf, usedBy } from '../graph/edges.js';
import { requirementOf } from '../graph/wire.js';
import {
  describeRequirement,
  explainAmbiguous,
  explainRemoved,
  explainUnsatisfied,
  table,
} from './explain.js';
import { NearMisses, type KnownClasses } from './near-misses.js';
import type { BeanResolver } from '../resolvers/bean-resolver.js';
import { Fit } from '../resolvers/matching.js';
import type { Workspace } from '../vocabulary.js';

const MAX_PATH = 6;

/** Each injection point must have exactly one bean, or be optional and have none. */
export function validateDependencies(deployment: Deployment, beans: readonly Bean[]): void {
  const nearMisses = new NearMisses(deployment.workspace, deployment.resolver, () => deployment.definitions);
  let previous: Map<Bean, Bean | undefined> | undefined;
  for (const bean of beans) {
    if (bean.dependencies.every(({ resolved }) => resolved)) continue;
    for (const dependency of bean.dependencies) {
      if (dependency.resolved) continue;
      checkUnresolved(deployment, nearMisses, dependency, () => {
        previous ??= waysFromEntryPoints(deployment, beans);
        return pathTo(bean, previous);
      });
    }
  }
}

/** Validates the injection points of a class that is not a bean. */
export function validatePoints(
  workspace: Workspace,
  resolver: BeanResolver,
  classes: () => KnownClasses,
  dependencies: readonly Dependency[],
): void {
  const nearMisses = new NearMisses(workspace, resolver, classes);
  for (const dependency of dependencies)
    if (!dependency.resolved) checkUnresolved({ workspace, resolver }, nearMisses, dependency, () => []);
}

function checkUnresolved(
  { workspace, resolver }: Pick<Deployment, 'workspace' | 'resolver'>,
  nearMisses: NearMisses,
  dependency: Dependency,
  path: () => Bean[],
): void {
  const removed =
    dependency.source === 'all' &&
    resolver.resolve(elementOf(dependency)).listed.find(({ kind }) => kind === 'removed');
  if (removed) {
    const { code, cause, details } = explainRemoved(removed);
    workspace.findings.problem(code, [cause, ...details].join('\n'), dependency);
  }
  const requirement = requirementOf(dependency);
  if (!requirement) return;
  const { settled, fit } = resolver.resolve(requirement);
  if (settled.length === 0 && isBuiltInLookup(requirement)) return;
  if (dependency.optional && settled.length > 0 && fit >= Fit.renamed) {
    if (settled.length === 1) return;
    const { cause, details } = explainAmbiguous(describeRequirement(requirement), settled);
    const message = [`The optional ${describeDependency(dependency)} stays empty: ${cause}`, ...details].join(
      '\n',
    );
    return workspace.findings.warning('optional-near-miss', message, dependency);
  }
  if (settled.length === 0 && dependency.optional) {
    const forgotten = nearMisses.forgotten(requirement);
    if (forgotten.total === 0) return;
    const cause = `The optional ${describeDependency(dependency)} stays undefined: no bean is ${describeRequirement(requirement)}.`;
    workspace.findings.warning(
      'optional-near-miss',
      [cause, ...table('Near misses:', forgotten)].join('\n'),
      dependency,
    );
    return;
  }
  const { code, cause, details } =
    settled.length === 0
      ? explainUnsatisfied(requirement, nearMisses)
      : settled.length === 1
        ? explainRemoved(settled[0]!)
        : explainAmbiguous(describeRequirement(requirement), settled);
  const neededBy = `Needed by: ${formatPath(path(), dependency)}`;
  const { bean } = dependency;
  const inherited =
    bean?.kind === 'class' && bean.scopedBy ? [explainInheritedScope(bean.label, bean.scopedBy)] : [];
  workspace.findings.problem(code, [cause, neededBy, ...details, ...inherited].join('\n'), dependency);
}

/** Shortest ways from the beans that no other bean uses. */
function waysFromEntryPoints({ resolver }: Deployment, beans: readonly Bean[]): Map<Bean, Bean | undefined> {
  const used = new Set(beans.flatMap((bean) => usedBy(bean, resolver)));
  return reach(
    beans.filter((bean) => !used.has(bean)),
    (bean) => usedBy(bean, resolver),
  );
}

function formatPath(path: readonly Bean[], dependency: Dependency): string {
  const last = path.at(-1);
  const inherited = last?.kind === 'class' && last.type.id !== dependency.owner;
  const steps = [
    ...(inherited ? path : path.slice(0, -1)).map(({ label }) => label),
    describeDependency(dependency),
  ];
  if (steps.length > MAX_PATH) steps.splice(2, steps.length - MAX_PATH + 1, '...');
  return steps.join(' -> ');
}
