import {
  Annotations,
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
  hasBeanDefiningAnnotation,
  readBeanClass,
  roleOf,
  type BeanClass,
} from './class-bean.js';
import { choiceOf, CHOSEN, whyDisabled, type Enablement } from './enablement.js';
import { defineFactories, defineOffers, type Offer } from './factories.js';
import { checkMember, has, isObserver } from './members.js';
import { defineObservers } from './observers.js';
import { defineProducers } from './producers.js';
import { specialize } from './specialization.js';

/** A bean that takes no part, and why, in words that follow "matches, but". */
export interface Disabled {
  readonly bean: Bean;
  readonly reason: string;
}

export interface Definitions {
  beans: Bean[];
  observers: Observer[];
  readonly disabled: Disabled[];
  /** The classes that are not beans. */
  readonly others: AnnotatedType[];
}

export interface DefinitionOptions extends Enablement {
  /** Whether a class without a bean-defining annotation is a bean all the same. */
  readonly isBeanAnyway: (type: AnnotatedType) => boolean;
}

/** Turns classes into beans, producers and observers, and settles which of them are enabled. */
export function defineBeans(
  workspace: Workspace,
  types: readonly AnnotatedType[],
  options: DefinitionOptions,
): Definitions {
  const definitions: Definitions = { beans: [], observers: [], disabled: [], others: [] };
  const classes = new Map<ClassBean, BeanClass>();
  const offers: Offer[] = [];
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
    for (const member of beanClass.members) checkMember(workspace, member);
    if (role === 'assisted') {
      const own = defineOffers(workspace, beanClass);
      offers.push(...own);
      for (const { product } of own) classes.set(product, beanClass);
    } else {
      classes.set(defineClassBean(workspace, beanClass, role), beanClass);
    }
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
  const replaced = specialize(workspace, classBeans, (bean) => whyDisabled(bean, options) === undefined);

  const add = (bean: Bean, reason: string | undefined): void => {
    if (reason === undefined) definitions.beans.push(bean);
    else definitions.disabled.push({ bean, reason });
  };
  classes.forEach(({ members }, bean) => {
    const replacement = replaced.get(bean);
    const reason = replacement ? `is specialized by ${replacement.label}` : whyDisabled(bean, options);
    add(bean, reason);
    if (members.length === 0) return;
    for (const producer of defineProducers(workspace, bean)) {
      choose(producer);
      add(producer, reason === undefined ? whyDisabled(producer, options) : `its class ${reason}`);
    }
    const observers = defineObservers(workspace, bean, members);
    if (reason === undefined) definitions.observers.push(...observers);
  });

  const enabledOffers = offers.filter(
    ({ product }) => !replaced.has(product) && !whyDisabled(product, options),
  );
  for (const factory of defineFactories(workspace, enabledOffers)) definitions.beans.push(factory);
  checkEnablement(workspace, definitions, options, chosen);
  return definitions;
}

/** A forgotten scope would otherwise lose a producer or an observer without a word. */
function warnOfDeadMembers({ findings }: Workspace, type: AnnotatedType): void {
  if (type.abstract) return;
  const member = type.members?.find((each) => isObserver(each) || has(each, Annotations.Produces));
  const flag = [Annotations.Alternative, Annotations.Specializes, Annotations.Eager].find((id) =>
    has(type, id),
  );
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
  { findings, types }: Workspace,
  { beans, disabled }: Definitions,
  options: Enablement,
  chosen: ReadonlySet<TypeId>,
): void {
  const hasRole = (id: TypeId, role: string): boolean =>
    beans.some((bean) => bean.kind === 'class' && bean.role === role && bean.type.id === id);
  const check = (key: keyof Enablement, annotation: string, isValid: (id: TypeId) => boolean): void => {
    for (const id of options[key].filter((each) => !isValid(each))) {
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
    if (bean.kind === 'class' && (bean.role === 'interceptor' || bean.role === 'decorator')) {
      findings.warning('not-enabled', `The ${bean.role} ${bean.label} ${reason}.`, bean);
    }
  }
}
