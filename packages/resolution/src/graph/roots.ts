import {
  Annotations,
  findAnnotation,
  simpleName,
  Types,
  type AnnotatedType,
  type Bean,
  type Candidate,
  type ClassBean,
  type InjectionPlan,
  type SourceModule,
  type TypeId,
  type TypeRef,
} from '#model';
import { ANY } from '../annotation-table.js';
import { dependenciesOfPlan, planFor, staticPlanFor } from '../definition/injection-plan.js';
import { has, isInjected } from '../definition/members.js';
import type { Deployment } from '../deployment.js';
import { parseTypeKey } from '../types/type-key-parser.js';
import { Findings, type Vocabulary } from '../vocabulary.js';
import { injects, targetsOf } from './edges.js';
import { wire } from './wire.js';

/** What the program does with the container, as far as the boot can know. */
export interface Uses {
  /** The scanned files, which look types up and pass classes around. */
  readonly modules: readonly Pick<SourceModule, 'file' | 'lookups' | 'valueUses'>[];
  /** The classes that the program has imported or passed in. */
  readonly classes: ReadonlySet<TypeId>;
  /** Regular expressions, `ALL` or `NONE`. */
  readonly excludeType: string;
  readonly excludeAnnotation: string;
}

/** The beans that are kept for their own sake, each with the reason. */
export function findRoots(deployment: Deployment, uses: Uses): Map<Bean, string> {
  const { workspace, resolver, definitions } = deployment;
  const roots = new Map<Bean, string>();
  const keep = (bean: Candidate, reason: string): void => {
    if (bean.kind !== 'removed' && !roots.has(bean)) roots.set(bean, reason);
  };

  const excluded = exclusionTest(uses);
  definitions.beans.forEach((bean) => {
    const reason = ownReason(bean, uses) ?? excluded(bean);
    if (reason) keep(bean, reason);
  });
  for (const { bean, call } of definitions.observers) keep(bean, `it has the observer ${call.name}`);

  const intercepting =
    deployment.wrappers.length > 0 &&
    definitions.beans.find((bean) => injects(bean, Types.InterceptionFactory));
  for (const wrapper of deployment.wrappers)
    if (intercepting && wrapper.role === 'interceptor')
      keep(wrapper, `${intercepting.label} injects the InterceptionFactory`);

  // A class that is not a bean may be given to `inject` or `createChild`, and what it needs must be there.
  const handled = new Set(uses.classes);
  for (const { file, lookups } of uses.modules) {
    for (const type of lookups ?? []) {
      for (const bean of lookedUp(deployment, type)) keep(bean, `${file} looks it up`);
      handled.add(type.id);
    }
  }
  for (const { file, valueUses } of uses.modules)
    for (const id of valueUses ?? [])
      for (const bean of resolver.withRawType(id)) keep(bean, `${file} uses its class as a value`);
  const hasFramework =
    deployment.wrappers.length > 0 && definitions.beans.some((bean) => injects(bean, Types.BeanManager));
  const quiet = { ...workspace, findings: new Findings() };
  const keepNeeds = (type: AnnotatedType, plan: InjectionPlan): void => {
    for (const dependency of dependenciesOfPlan(plan)) {
      wire(dependency, resolver);
      for (const bean of targetsOf(dependency, resolver))
        keep(bean, `${type.name}, which is not a bean, injects it`);
    }
  };
  const disabled = definitions.disabled.flatMap(({ bean }) =>
    bean.kind === 'class' && handled.has(bean.type.id) ? bean.type : [],
  );
  for (const type of [...definitions.others, ...disabled]) {
    const isInjectable = type.members?.some(isInjected) === true;
    for (const wrapper of deployment.wrappers) {
      const mayApply =
        handled.has(type.id) ||
        (hasFramework &&
          wrapper.role === 'interceptor' &&
          !type.abstract &&
          (type.annotations ?? type.members ?? type.superclass));
      if (mayApply && mayWrap(workspace, wrapper, type))
        keep(wrapper, `it could wrap ${type.name} in a child container or an injection target`);
    }
    if (isInjectable) keepNeeds(type, staticPlanFor(quiet, type));
    if (!type.abstract && (isInjectable || type.superclass || handled.has(type.id))) {
      keepNeeds(type, planFor(quiet, type, handled.has(type.id)));
    }
  }
  return roots;
}

function mayWrap({ types, annotations }: Vocabulary, wrapper: ClassBean, type: AnnotatedType): boolean {
  const delegate = wrapper.dependencies.find(({ source }) => source === 'delegate');
  if (delegate) return types.isSubtype(type.id, delegate.type.id);
  const declared = types
    .lineage(type)
    .flatMap((ancestor) => [ancestor.type, ...(ancestor.type.members ?? [])])
    .flatMap((each) => each.annotations ?? []);
  const present = annotations.bindingsIn([...declared, ...annotations.fromStereotypes(declared)]);
  return annotations.bindingsIn(wrapper.annotations).every(({ id }) => findAnnotation(present, id));
}

function ownReason(bean: Bean, { classes }: Uses): string | undefined {
  if (bean.name !== undefined) return 'it has @Named';
  if (has(bean, Annotations.Unremovable)) return 'it has @Unremovable';
  if (has(bean, Annotations.Eager)) return 'it has @Eager';
  if (bean.kind === 'synthetic' && bean.fromFramework) return undefined;
  if (bean.kind === 'synthetic') return bean.builtIn ? 'it is built in' : 'the program passed it in';
  if (bean.kind === 'class' && bean.role === 'extension') return 'it is an extension';
  const declaring =
    bean.kind === 'producer' ? undefined : bean.kind === 'class' ? bean : bean.methods[0]?.product;
  return declaring && classes.has(declaring.type.id) ? 'the program had imported its class' : undefined;
}

function lookedUp({ workspace, resolver }: Deployment, type: TypeRef): readonly Candidate[] {
  if (!type.byName) return resolver.withRawType(type.id);
  const name = parseTypeKey(type.id)?.id;
  const ids = name === undefined ? [] : workspace.names.candidates(name);
  // Most such strings are keys of maps and routes of servers. They name no type, and keep nothing.
  if (ids.length === 0 && !/^(?:string|number|boolean|bigint|Array)$/.test(name ?? '')) return [];
  const named = workspace.names.resolve(type.id);
  if (named.invalid !== undefined) return ids.flatMap((id) => resolver.withRawType(id));
  return resolver.resolve({ type: named, qualifiers: [ANY] }).matches;
}

function exclusionTest({ excludeType, excludeAnnotation }: Uses): (bean: Bean) => string | undefined {
  const types = patternOf(excludeType);
  const annotations = patternOf(excludeAnnotation);
  return (bean) => {
    if (types && typeNames(bean).some((name) => types.test(name)))
      return 'unusedBeans.excludeType matches it';
    if (annotations && annotationNames(bean).some((name) => annotations.test(name))) {
      return 'unusedBeans.excludeAnnotation matches it';
    }
    return undefined;
  };
}

/** The expression that a setting stands for. */
export function patternOf(setting: string): RegExp | undefined {
  if (setting === 'NONE') return undefined;
  return new RegExp(setting === 'ALL' ? '' : setting);
}

function typeNames(bean: Bean): string[] {
  return [bean.label, `${bean.file}#${bean.label}`, ...bean.types.map(({ id }) => simpleName(id))];
}

function annotationNames(bean: Bean): string[] {
  const ofMembers =
    bean.kind === 'class' ? (bean.type.members ?? []).flatMap((member) => member.annotations) : [];
  return [bean.scope, ...[...bean.annotations, ...ofMembers].map(({ id }) => id)].map(simpleName);
}
