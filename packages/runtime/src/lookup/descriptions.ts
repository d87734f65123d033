// The model's data as the public interfaces show it.
import type { Annotation, BeanInfo, InjectionPoint, Qualifier } from '#api';
import { formatType, simpleName, type AnnotationRef, type Bean, type Dependency } from '#model';
import { DEFAULT } from '#resolution';
import type { Engine } from '../engine.js';
import type { Point } from '../injection/recipe.js';
import { readMembers } from '../loading/annotation-members.js';
import type { Translator } from '../loading/translator.js';

const beansByInfo = new WeakMap<BeanInfo, Bean>();
const infosByBean = new WeakMap<Bean, BeanInfo>();

type Place = Partial<Pick<Dependency, 'owner' | 'member' | 'position'>>;

export function qualifierAccess(
  translator: Translator,
  qualifiers: () => readonly AnnotationRef[],
  { owner, member = 'constructor', position }: Place,
): Pick<InjectionPoint, 'qualifiers' | 'qualifier'> {
  const place = {
    type: () => (owner === undefined ? undefined : translator.evaluatedClass(owner)),
    member,
    position,
  };
  return {
    get qualifiers() {
      return qualifiers().map((qualifier) => translator.annotationOf(qualifier) as Qualifier);
    },
    qualifier: (annotation: Annotation) => readMembers(translator, qualifiers(), annotation, place),
  };
}

export function placeOfBean(bean: Bean): Place {
  if (bean.kind === 'producer') return { owner: bean.producer.owner, member: bean.producer.name };
  return { owner: bean.kind === 'class' ? bean.type.id : undefined };
}

export function describePoint({ plan }: Engine, point: Point): InjectionPoint {
  return Object.assign(
    qualifierAccess(
      plan.translator,
      () => (point.qualifiers.length > 0 ? point.qualifiers : [DEFAULT]),
      point,
    ),
    {
      declaringClass: simpleName(point.owner ?? ''),
      member: point.member ?? '',
      type: formatType(point.type),
    },
  );
}

export function describeBean<T>(engine: Engine, bean: Bean): BeanInfo<T> {
  let info = infosByBean.get(bean);
  if (!info) {
    const { label, name, alternative, priority, file, line } = bean;
    const facts = {
      label,
      name,
      types: bean.types.map(formatType),
      scope: simpleName(bean.scope),
      alternative,
      priority,
      file,
      line,
    };
    info = Object.assign(
      qualifierAccess(engine.live(bean).engine.plan.translator, () => bean.qualifiers, placeOfBean(bean)),
      facts,
    );
    infosByBean.set(bean, info);
    beansByInfo.set(info, bean);
  }
  return info as BeanInfo<T>;
}

export function beanOf(info: BeanInfo): Bean | undefined {
  return beansByInfo.get(info);
}
