// The model's data as the public interfaces show it.
import type { Annotation, BeanInfo, InjectionPoint, Qualifier } from '#api';
import { formatType, simpleName, type AnnotationRef, type Bean, type TypeId } from '#model';
import { DEFAULT } from '#resolution';
import type { Engine } from '../engine.js';
import type { Point } from '../injection/recipe.js';
import { readMembers } from '../loading/annotation-members.js';

const beansByInfo = new WeakMap<BeanInfo, Bean>();
const infosByBean = new WeakMap<Bean, BeanInfo>();

function qualifierAccess(
  { plan: { translator } }: Engine,
  qualifiers: readonly AnnotationRef[],
  {
    owner,
    member = 'constructor',
    position,
  }: { owner?: TypeId | undefined; member?: string | undefined; position?: number | undefined },
): Pick<InjectionPoint, 'qualifiers' | 'qualifier'> {
  const place = {
    type: () => (owner === undefined ? undefined : translator.evaluatedClass(owner)),
    member,
    position,
  };
  return {
    get qualifiers() {
      return qualifiers.map((qualifier) => translator.annotationOf(qualifier) as Qualifier);
    },
    qualifier: (annotation: Annotation) => readMembers(translator, qualifiers, annotation, place),
  };
}

export function describePoint(engine: Engine, point: Point): InjectionPoint {
  return Object.assign(
    qualifierAccess(engine, point.qualifiers.length > 0 ? point.qualifiers : [DEFAULT], point),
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
    const place =
      bean.kind === 'producer'
        ? { owner: bean.producer.owner, member: bean.producer.name }
        : { owner: bean.kind === 'class' ? bean.type.id : undefined };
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
    info = Object.assign(qualifierAccess(engine.live(bean).engine, bean.qualifiers, place), facts);
    infosByBean.set(bean, info);
    beansByInfo.set(info, bean);
  }
  return info as BeanInfo<T>;
}

export function beanOf(info: BeanInfo): Bean | undefined {
  return beansByInfo.get(info);
}
