import { Annotations, formatLocation, type Bean } from '#model';
import { describeDependency } from '../definition/dependency.js';
import type { Deployment } from '../deployment.js';
import { components, shortestLoop } from '../graph/components.js';
import { creationEdges, isApplicationWide, type Edge } from '../graph/edges.js';

/** How many beans may be under construction, each inside the one before. The call stack is the reason. */
export const MAX_NESTING = 400;

const MAX_STEPS_SHOWN = 20;

/** No bean may need itself in order to be created, nor a chain of dependents longer than the limit. */
export function validateCreationGraph({ workspace }: Deployment, beans: readonly Bean[]): void {
  const { annotations, findings } = workspace;
  const successors = new Map<Bean, Bean[]>();
  for (const bean of beans) {
    const edges = creationEdges(bean, annotations);
    if (edges.length > 0)
      successors.set(
        bean,
        edges.map(({ to }) => to),
      );
  }
  const next = (bean: Bean): readonly Bean[] => successors.get(bean) ?? [];
  const nesting = new Map<Bean, number>();

  for (const component of components(successors.keys(), next)) {
    const first = component[0]!;
    if (component.length > 1 || next(first).includes(first)) {
      const loop = shortestLoop(
        component,
        next,
        component.reduce((a, b) => (b.index < a.index ? b : a)),
      );
      const edges = loop.map((bean, index) =>
        creationEdges(bean, annotations).find(({ to }) => to === loop[(index + 1) % loop.length])!,
      );
      findings.problem('circular-dependency', describeLoop(loop, edges), edges[0]!.dependency ?? loop[0]);
      continue;
    }
    // Shared beans are created from the bottom up, so only the others nest.
    let depth = 1;
    for (const to of next(first))
      if (!isApplicationWide(to)) depth = Math.max(depth, (nesting.get(to) ?? 1) + 1);
    if (depth > 1) nesting.set(first, depth);
    if (depth === MAX_NESTING + 1) {
      findings.problem(
        'dependency-too-deep',
        `${first.label} starts a chain of more than ${MAX_NESTING} dependent beans, which is the limit.\n` +
          'Make some bean in the chain @Singleton or @ApplicationScoped: chains of those have no limit.',
        first,
      );
    }
  }
}

function describeLoop(loop: readonly Bean[], edges: readonly Edge[]): string {
  const labels = [...loop, loop[0]!].map(({ label }) => label);
  if (labels.length > MAX_STEPS_SHOWN)
    labels.splice(MAX_STEPS_SHOWN - 2, labels.length - MAX_STEPS_SHOWN + 1, '...');
  const steps = edges.slice(0, MAX_STEPS_SHOWN).map(({ to, dependency }, index) => {
    const from = loop[index]!;
    if (dependency)
      return `  ${describeDependency(dependency)} needs ${to.label}, at ${formatLocation(dependency)}`;
    return `  ${from.label} ${from.kind === 'producer' ? 'is called on' : 'is wrapped by'} ${to.label}`;
  });
  const throughProducer = loop.some((bean) => bean.kind === 'producer' && loop.includes(bean.declaringBean));
  const plain = loop.find(
    (bean) => bean.scope === Annotations.Singleton || bean.scope === Annotations.Dependent,
  );
  const fix = throughProducer
    ? 'Make the producer static, give its product a normal scope, or inject a Provider<T>.'
    : `Make one of them, such as ${(plain ?? loop[0]!).label}, @ApplicationScoped, or inject it as a Provider<T>.`;
  return [`These beans need each other in order to be created: ${labels.join(' -> ')}.`, ...steps, fix].join(
    '\n',
  );
}
