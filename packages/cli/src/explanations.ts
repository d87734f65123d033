// Answers `sinter why`: for each declaration of a name, whether it is a bean of the container, and why.
import { discover } from '#discovery';
import { Annotations, type AnnotatedType, type Bean, type DiscoverySettings, type Location } from '#model';
import {
  explainOmission,
  has,
  isDataClass,
  pathTo,
  reach,
  targetsOf,
  usedBy,
  wrappersOf,
  type Definitions,
} from '#resolution';
import { discoverySettings, executorFor } from '#boot';
import type { Inspection } from './inspection.js';
import { beansCalled, isCalled } from './naming.js';

interface Declaration extends Location {
  readonly name: string;
}

export interface Explanation extends Declaration {
  readonly status: 'kept' | 'removed' | 'disabled' | 'vetoed' | 'excluded' | 'not-a-bean';
  readonly reason: string;
  /** A kept bean has the path from a root to it. `via` says how the step before uses each step. */
  readonly path?: readonly (Declaration & { readonly via?: string })[];
}

type StatusWithReason = Pick<Explanation, 'status' | 'reason' | 'path'>;

function declarationOf({ label, file, line }: Bean): Declaration {
  return { name: label, file, line };
}

export async function explain(wanted: string, inspection: Inspection): Promise<Explanation[]> {
  const { beans, disabled, others } = inspection.deployment.definitions;
  const disabledByBean = new Map(disabled.map((each) => [each.bean, each]));
  const ofBeans = beansCalled(wanted, [...beans, ...disabledByBean.keys()]).map((bean): Explanation => {
    const entry = disabledByBean.get(bean);
    return {
      ...declarationOf(bean),
      ...(entry ? explainDisabledBean(entry) : explainEnabledBean(bean, inspection)),
    };
  });
  const found = [
    ...ofBeans,
    ...others.flatMap((type) =>
      declarationsIn(type, wanted).map((each) => ({ ...each, ...explainOtherClass(type, inspection) })),
    ),
  ];
  found.push(...(await explainUndiscovered(wanted, inspection, found.length === 0)));
  if (found.length > 0) return found;
  const { types: hierarchy } = inspection.program.workspace;
  const unscanned = [...hierarchy.declarations()].flatMap((type) =>
    type.kind === 'class' && type.omission
      ? declarationsIn(type, wanted).map((each): Explanation => ({
          ...each,
          status: 'excluded',
          reason: `it ${explainOmission(type)}`,
        }))
      : [],
  );
  if (unscanned.length > 0) return unscanned;
  return inspection.modules
    .flatMap(({ types = [] }) => types)
    .filter(({ kind, name, file }) => kind !== 'class' && isCalled(wanted, name, file))
    .map(({ name, file, line }) => ({
      name,
      file,
      line,
      status: 'not-a-bean',
      reason: 'it is a type that no bean has',
    }));
}

/** Returns the class and those of its producers that have the wanted name. */
function declarationsIn({ name, file, line, members = [] }: AnnotatedType, wanted: string): Declaration[] {
  const producers = members
    .filter((member) => has(member, Annotations.Produces))
    .map((member) => ({ name: `${name}.${member.name}`, file, line: member.line }));
  return [{ name, file, line }, ...producers].filter((each) => isCalled(wanted, each.name, file));
}

function explainDisabledBean({ bean, reason, subject }: Definitions['disabled'][number]): StatusWithReason {
  if (subject) return { status: 'disabled', reason: subject === 'bean' ? `it ${reason}` : reason };
  // An extension cannot be vetoed, so one that is listed here is a build-time extension.
  const isExtension = bean.kind === 'class' && bean.role === 'extension';
  return { status: isExtension ? 'disabled' : 'vetoed', reason };
}

function explainEnabledBean(
  bean: Bean,
  { settings, roots, deployment: { resolver, definitions } }: Inspection,
): StatusWithReason {
  if (!settings['bootstrap.allowOptimizedCleanup'])
    return { status: 'kept', reason: 'bootstrap.allowOptimizedCleanup is false, so no bean is removed' };
  const previous = reach(roots.keys(), (each) => usedBy(each, resolver));
  if (!previous.has(bean)) {
    const users = definitions.beans.filter((each) => each !== bean && usedBy(each, resolver).includes(bean));
    const names =
      users
        .slice(0, 5)
        .map(({ label }) => label)
        .join(', ') + (users.length > 5 ? ', ...' : '');
    const cause =
      users.length > 0 ? `only removed beans use it (${names})` : 'nothing injects it or looks it up';
    return { status: 'removed', reason: `${cause}. To keep it, add @Unremovable` };
  }
  const via = (user: Bean, used: Bean): string => {
    const point = user.dependencies.find((each) => targetsOf(each, resolver).includes(used));
    if (point) return `injected into ${user.label}.${point.member}`;
    if (wrappersOf(user).includes(used)) return `wraps ${user.label}`;
    return `${user.kind === 'factory' ? 'made by' : 'declares'} ${user.label}`;
  };
  const steps = pathTo(bean, previous);
  const reason = roots.get(steps[0]!)!;
  return {
    status: 'kept',
    reason: steps.length === 1 ? reason : `${steps[0]!.label} leads to it, and is kept because ${reason}`,
    path: steps.map((step, at) => ({
      ...declarationOf(step),
      ...(at > 0 && { via: via(steps[at - 1]!, step) }),
    })),
  };
}

function explainOtherClass(type: AnnotatedType, { settings, program }: Inspection): StatusWithReason {
  if (has(type, Annotations.Vetoed)) {
    const isOwn = has(type.asScanned ?? type, Annotations.Vetoed);
    return {
      status: 'vetoed',
      reason: isOwn ? `${type.name} has @Vetoed` : `an extension vetoed ${type.name}`,
    };
  }
  const not = (reason: string): StatusWithReason => ({
    status: 'not-a-bean',
    reason: `${type.name} ${reason}`,
  });
  if (type.abstract) return not('is abstract');
  if (settings['discovery.mode'] !== 'all') return not('has no scope. Add one, such as @ApplicationScoped');
  if (type.exportedAs === false) return not('is not exported');
  if (isDataClass(program.workspace, type)) return not('has no scope, and is taken for data');
  return {
    status: 'vetoed',
    reason: 'it has no scope, and bootstrap.vetoTypesWithoutBeanDefiningAnnotation matches it',
  };
}

/** Scans again with wider settings, and without the index, which is for the boot's own settings. */
async function explainUndiscovered(
  wanted: string,
  inspection: Inspection,
  everywhere: boolean,
): Promise<Explanation[]> {
  const { root, settings, classes } = inspection;
  if (root === undefined) return [];
  const seen = new Set(classes.map(({ id }) => id));
  const search = async (include: DiscoverySettings['include'], cause: string): Promise<Explanation[]> => {
    const executor = executorFor(inspection);
    const wider = { ...discoverySettings(settings), include, exclude: [], cache: false } as const;
    const { modules } = await discover(root, wider, executor).finally(() => executor.close());
    return modules
      .flatMap(({ types = [], referencedOnly }) => (referencedOnly ? [] : types))
      .flatMap((type) => (type.kind === 'class' && !seen.has(type.id) ? declarationsIn(type, wanted) : []))
      .map((each) => ({ ...each, status: 'excluded', reason: `${cause} ${each.file}` }));
  };
  const include = settings['discovery.include'];
  const excluded =
    settings['discovery.exclude'].length > 0 ? await search(include, 'discovery.exclude matches') : [];
  if (excluded.length > 0 || !everywhere) return excluded;
  const chooser = include.length > 0 ? 'discovery.include' : 'tsconfig.json';
  return search(['**/*'], `the selection of ${chooser} leaves out`);
}
