// The model's data as the public interfaces show it.
import type { BeanInfo, EventMetadata, InjectionPoint, Qualifier } from '#api';
import { formatType, simpleName, Types, type AnnotationRef, type Bean } from '#model';
import { DEFAULT, withImpliedQualifiers } from '#resolution';
import type { CreationHost } from './hosts.js';
import type { Point, SentEvent } from './creation/recipe.js';
import { placeOfBean, qualifierAccess } from '#loading';

const beansByInfo = new WeakMap<BeanInfo, Bean>();
const infosByBean = new WeakMap<Bean, BeanInfo>();

type DescriptionHost = Pick<CreationHost, 'translator' | 'vocabulary' | 'live'>;

export function describePoint(host: DescriptionHost, point: Point): InjectionPoint {
  const { translator } = host;
  const described = Object.assign(
    qualifierAccess(translator, () => (point.qualifiers.length > 0 ? point.qualifiers : [DEFAULT]), point),
    {
      declaringClass: simpleName(point.owner ?? ''),
      member: point.member ?? '',
      type: formatType(point.type),
    },
  );
  const annotation: InjectionPoint['annotation'] = (wanted) => {
    const present = annotationsAt(host, point);
    if (typeof wanted !== 'string')
      return qualifierAccess(translator, () => present, point).qualifier(wanted as Qualifier);
    const found = present.find(({ id }) => simpleName(id) === wanted);
    return found && structuredClone(found.members ?? {});
  };
  // Asking may load modules or decode more of the plan, so a copy or a comparison of the point does not.
  return Object.defineProperties(described, {
    typeArguments: { get: () => (point.type.args ?? []).map(({ id }) => translator.classOfType(id)) },
    bean: { get: () => point.bean && describeBean(host, point.bean) },
    position: { value: point.position },
    annotations: { get: () => annotationsAt(host, point).map(({ id }) => simpleName(id)) },
    annotation: { value: annotation },
  }) as unknown as InjectionPoint;
}

/** All that stands on the field or parameter. */
function annotationsAt(
  { vocabulary }: DescriptionHost,
  { owner, member, position, bean }: Point,
): AnnotationRef[] {
  const type =
    bean?.kind === 'class' && bean.type.id === owner ? bean.type : vocabulary.types.getClass(owner ?? '');
  const holder = member === 'constructor' ? type : type?.members?.find(({ name }) => name === member);
  const declaration = position === undefined ? holder : holder?.parameters?.[position];
  return [...(declaration?.annotations ?? []), ...(declaration?.decorators ?? [])];
}

export function describeEvent(host: DescriptionHost, event: SentEvent): EventMetadata {
  const { type, qualifiers, owner, payloadClasses: [payloadClass] = [] } = event;
  const sender = event.bean?.dependencies.find(
    (each) => each.owner === owner && each.member === event.member && each.position === event.position,
  );
  const point = sender ?? { ...event, type: { id: Types.Event, args: [type] } };
  return Object.assign(
    qualifierAccess(host.translator, () => withImpliedQualifiers(qualifiers), event),
    {
      type: formatType(payloadClass === undefined || payloadClass === type.id ? type : { id: payloadClass }),
      injectionPoint: owner === undefined ? undefined : describePoint(host, point),
    },
  );
}

export function describeBean<T>(host: DescriptionHost, bean: Bean): BeanInfo<T> {
  let info = infosByBean.get(bean);
  if (!info) {
    const { label, name, alternative, reserve, priority, file, line } = bean;
    const facts = {
      label,
      name,
      types: bean.types.map(formatType),
      scope: simpleName(bean.scope),
      alternative,
      reserve,
      priority,
      file,
      line,
    };
    info = Object.assign(
      qualifierAccess(host.live(bean).host.translator, () => bean.qualifiers, placeOfBean(bean)),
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
