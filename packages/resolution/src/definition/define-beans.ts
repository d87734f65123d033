import {
  Annotations,
  annotationsWhere,
  simpleName,
  type AnnotatedType,
  type Bean,
  type ClassBean,
  type Observer,
  type ProducerBean,
  type TypeId,
} from '#model';
import type { Workspace } from '../vocabulary.js';
import {
  defineClassBean,
  explainInheritedScope,
  hasBeanDefiningAnnotation,
  readBeanClass,
  roleOf,
  scopeGiver,
  type BeanClass,
} from './class-bean.js';
import type { Conditions } from './conditions.js';
import { choiceOf, CHOSEN, whyDisabled, type Enablement } from './enablement.js';
import { defineFactories, defineOffers, type FactoryOffer } from './factories.js';
import { checkMember, has, isObserver } from './members.js';
import { defineObservers } from './observers.js';
import { defineProducers } from './producers.js';
import { specialize } from './specialization.js';

/** A bean that takes no part, and why, in words that follow "matches, but". */
export interface Disabled {
  readonly bean: Bean;
  readonly reason: string;
  /**
   * Says what is disabled: the bean itself, or the class that declares it. Absent where the bean was enabled by its
   * definition, and was then vetoed by an extension or dismissed as a build-time extension.
   */
  readonly subject?: 'bean' | 'declaring-class';
}

/** What a specializer keeps out, and what comes back if an extension vetoes it. */
export interface Specialized {
  readonly parent: ClassBean;
  /** The parent and its producers. Empty if the parent is not enabled anyway. */
  readonly beans: readonly Bean[];
  readonly observers: readonly Observer[];
}

export interface Definitions {
  beans: Bean[];
  observers: Observer[];
  readonly disabled: Disabled[];
  /** The classes that are not beans. */
  readonly others: AnnotatedType[];
  readonly specialized: Map<Bean, Specialized>;
}

export interface DefinitionOptions extends Enablement {
  /** Whether a class without a bean-defining annotation is a bean all the same. */
  readonly isBeanAnyway: (type: AnnotatedType) => boolean;
  readonly conditions: Conditions;
}

/** Turns classes into beans, producers and observers, and settles which of them are enabled. */
export function defineBeans(
  workspace: Workspace,
  types: readonly AnnotatedType[],
  options: DefinitionOptions,
): Definitions {
  const definitions: Definitions = {
    beans: [],
    observers: [],
    disabled: [],
    others: [],
    specialized: new Map(),
  };
  const classes = new Map<ClassBean, BeanClass>();
  const offers: FactoryOffer[] = [];
  for (const type of types) {
    const vetoed = has(type, Annotations.Vetoed);
    const wanted = !vetoed && (hasBeanDefiningAnnotation(workspace, type) || options.isBeanAnyway(type));
    const beanClass = wanted ? readBeanClass(workspace, type) : undefined;
    const role = beanClass && roleOf(beanClass);
    if (!beanClass || !role) {
      definitions.others.push(type);
      if (!vetoed) warnOfDeadMembers(workspace, type);
      continue;
    }
    const earlier = workspace.findings.problems.length;
    for (const member of beanClass.members) checkMember(workspace, member);
    if (role === 'assisted') {
      const own = defineOffers(workspace, beanClass);
      offers.push(...own);
      for (const { product } of own) classes.set(product, beanClass);
    } else {
      classes.set(defineClassBean(workspace, beanClass, role), beanClass);
    }
    const giver = workspace.findings.problems.length > earlier && scopeGiver(workspace, beanClass);
    if (giver) workspace.findings.addRemark(earlier, explainInheritedScope(type.name, giver));
  }

  const chosen = new Set<TypeId>();
  const choose = (bean: ClassBean | ProducerBean): void => {
    const choice = choiceOf(bean, options);
    if (choice === undefined) return;
    chosen.add(choice);
    bean.priority = CHOSEN;
  };
  const classBeans = [...classes.keys()];
  classBeans.forEach(choose);
  const whyOff = (bean: ClassBean | ProducerBean): string | undefined =>
    options.conditions.unmet(workspace, bean.annotations, bean) ?? whyDisabled(bean, options);
  const { replaced, parents } = specialize(workspace, classBeans, (bean) => whyOff(bean) === undefined);
  const dormant = new Map<ClassBean, Omit<Specialized, 'parent'>>();

  const add = (bean: Bean, reason: string | undefined, subject: Disabled['subject'] = 'bean'): void => {
    if (reason === undefined) definitions.beans.push(bean);
    else definitions.disabled.push({ bean, reason, subject });
  };
  classes.forEach(({ members }, bean) => {
    const replacement = replaced.get(bean);
    const reason = replacement ? `is specialized by ${replacement.label}` : whyOff(bean);
    add(bean, reason);
    if (members.length === 0 && !replacement) return;
    const producers = defineProducers(workspace, bean);
    for (const producer of producers) {
      choose(producer);
      if (reason === undefined) add(producer, whyOff(producer));
      else add(producer, `its class ${reason}`, 'declaring-class');
    }
    const listening = members.filter(
      ({ ancestor, member }) =>
        isObserver(member) &&
        !options.conditions.unmet(workspace, member.annotations, { ...member, file: ancestor.type.file }),
    );
    const observers = defineObservers(workspace, bean, listening);
    if (reason === undefined) definitions.observers.push(...observers);
    else if (replacement && !whyOff(bean))
      dormant.set(bean, { beans: [bean, ...producers.filter((each) => !whyOff(each))], observers });
  });
  for (const [bean, parent] of parents)
    definitions.specialized.set(bean, { parent, beans: [], observers: [], ...dormant.get(parent) });

  const enabledOffers = offers.filter(({ product }) => !replaced.has(product) && !whyOff(product));
  for (const factory of defineFactories(workspace, enabledOffers)) definitions.beans.push(factory);
  checkEnablement(workspace, definitions, options, chosen);
  return definitions;
}

const NEED_A_SCOPE = annotationsWhere(({ needsScope }) => needsScope);

/** A forgotten scope would otherwise lose a producer or an observer without a word. */
function warnOfDeadMembers({ findings }: Workspace, type: AnnotatedType): void {
  if (type.abstract) return;
  const member = type.members?.find((each) => isObserver(each) || has(each, Annotations.Produces));
  const flag = NEED_A_SCOPE.find((id) => has(type, id));
  if (!member && !flag) return;
  const what = member
    ? `${type.name}.${member.name} is never called`
    : `@${simpleName(flag!)} on ${type.name} has no effect`;
  findings.warning(
    'not-a-bean',
    `${what}, because ${type.name} has no scope.\nAdd @ApplicationScoped, or @Vetoed if it is not meant to be a bean.`,
    type,
  );
}

function checkEnablement(
  workspace: Workspace,
  { beans, disabled, others }: Definitions,
  options: DefinitionOptions,
  chosen: ReadonlySet<TypeId>,
): void {
  const { findings, types } = workspace;
  const hasRole = (id: TypeId, role: string): boolean =>
    [...beans, ...disabled.map(({ bean }) => bean)].some(
      (bean) => bean.kind === 'class' && bean.role === role && bean.type.id === id,
    );
  // The configuration cannot know what an extension will decide.
  const isVetoedByExtension = (id: TypeId): boolean =>
    others.some(
      (type) =>
        type.asScanned &&
        has(type, Annotations.Vetoed) &&
        !has(type.asScanned, Annotations.Vetoed) &&
        (type.id === id || has(type, id)),
    );
  const check = (key: keyof Enablement, annotation: string, isValid: (id: TypeId) => boolean): void => {
    for (const id of options[key].filter((each) => !isValid(each) && !isVetoedByExtension(each))) {
      findings.problem(
        'invalid-configuration',
        `"${key}" lists ${simpleName(id)}, which is not a bean with ${annotation}.\nAdd the annotation, or remove the entry.`,
        types.get(id),
      );
    }
  };
  check('alternatives', '@Alternative', (id) => chosen.has(id));
  check('interceptors', '@Interceptor', (id) => hasRole(id, 'interceptor'));
  check('decorators', '@Decorator', (id) => hasRole(id, 'decorator'));
  for (const { bean, reason } of disabled) {
    const isWrapper = bean.kind === 'class' && (bean.role === 'interceptor' || bean.role === 'decorator');
    if (isWrapper && !options.conditions.unmet(workspace, bean.annotations, bean)) {
      findings.warning('not-enabled', `The ${bean.role} ${bean.label} ${reason}.`, bean);
    }
  }
}
