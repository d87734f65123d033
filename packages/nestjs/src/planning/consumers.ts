// What NestJS takes from the beans.
import {
  Annotations,
  simpleName,
  type AnnotatedType,
  type Bean,
  type ClassBean,
  type Dependency,
  type FrameworkUses,
  type TypeId,
} from '#model';
import {
  dependenciesOfPlan,
  Findings,
  isForeignInjection,
  planFor,
  targetsOf,
  validatePoints,
  wire,
  type Deployment,
  type Vocabulary,
} from '#resolution';
import { NEST_HOOKS } from '../hook-names.js';
import { decoratorsOf, isNamed, isOfNest } from './decorators.js';
import { isTokenType } from './tokens.js';

export function findNestUses(deployment: Deployment): FrameworkUses {
  const { workspace, definitions, resolver } = deployment;
  const quiet = { ...workspace, findings: new Findings() };
  const consumers = new Map<TypeId, Dependency[]>();
  for (const type of definitions.others) {
    // Projects and libraries have decorators of their own that stand for `@Injectable()`.
    if (type.abstract || !workspace.types.lineage(type).some((each) => each.type.decorators)) continue;
    const points = dependenciesOfPlan(planFor(quiet, type, true)).filter(
      (point) => point.source !== 'nothing' && !isTokenType(point.type),
    );
    for (const point of points) wire(point, resolver);
    const ofBeans = points.filter(
      ({ resolved }) => !(resolved?.kind === 'synthetic' && resolved.fromFramework),
    );
    if (ofBeans.length > 0) consumers.set(type.id, ofBeans);
    if (type.decorators?.some((each) => isNamed(each, 'Controller', 'Injectable', 'Catch')))
      checkConsumer(deployment, type, ofBeans);
  }
  const announced = definitions.beans.filter(
    (bean): bean is ClassBean =>
      bean.kind === 'class' && bean.role === 'bean' && concernsNest(workspace, bean),
  );
  return { consumers, announced };
}

function concernsNest(vocabulary: Vocabulary, { type }: ClassBean): boolean {
  const isHook = (name: string): boolean => (NEST_HOOKS as readonly string[]).includes(name);
  const hasHook = ({ shape, members }: AnnotatedType): boolean =>
    shape?.methods?.some((name) => isHook(name) && !members?.some((member) => member.name === name)) === true;
  // Libraries for Nest find their decorators on its providers, whatever their packages are called.
  return (
    decoratorsOf(vocabulary, type).some(
      (each) => !isForeignInjection(each) && (isOfNest(each) || /^[^:]*nest/.test(each.id)),
    ) || vocabulary.types.lineage(type).some((each) => hasHook(each.type))
  );
}

function checkConsumer(
  { workspace, resolver, definitions }: Deployment,
  type: AnnotatedType,
  points: readonly Dependency[],
): void {
  const { types, annotations, findings } = workspace;
  const written = types
    .lineage(type)
    .flatMap(({ type: each }) => [each, ...(each.members ?? [])])
    .flatMap((part) => part.annotations ?? []);
  const ignored = written.find(
    ({ id }) =>
      annotations.get(id)?.kind === 'interceptorBinding' ||
      [Annotations.PostConstruct, Annotations.PreDestroy, Annotations.AroundInvoke].includes(id),
  );
  if (ignored) {
    const message = `${type.name} has @${simpleName(ignored.id)}, but Nest constructs it, so Sinter cannot act on that.\nMove the method to a bean that ${type.name} injects.`;
    findings.problem('not-intercepted', message, type);
  }
  // Any other class may be made by a factory. For these points Nest has no token that it could provide.
  if (!type.decorators!.some((each) => isNamed(each, 'Controller'))) return;
  const isForSinter = (point: Dependency): boolean =>
    point.qualifiers.length > 0 ||
    (types.get(point.type.id)?.file !== undefined && !types.getClass(point.type.id));
  validatePoints(workspace, resolver, () => definitions, points.filter(isForSinter));
}

export function nestRoots(
  { resolver }: Deployment,
  { consumers, announced }: FrameworkUses,
): [Bean, string][] {
  return [
    ...[...consumers].flatMap(([id, points]) =>
      points
        .flatMap((point) => targetsOf(point, resolver))
        .map((bean): [Bean, string] => [bean, `Nest injects it into ${simpleName(id)}`]),
    ),
    ...announced.map((bean): [Bean, string] => [bean, 'it has a decorator or a hook of Nest']),
  ];
}
