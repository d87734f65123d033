// The model's data as the public interfaces show it.
import type { BeanInfo, InjectionPoint } from '#api';
import { formatType, simpleName, type Bean } from '#model';
import { DEFAULT } from '#resolution';
import type { LookupHost } from '../hosts.js';
import type { Point } from '../creation/recipe.js';
import { placeOfBean, qualifierAccess, type Translator } from '#loading';

const beansByInfo = new WeakMap<BeanInfo, Bean>();
const infosByBean = new WeakMap<Bean, BeanInfo>();

export function describePoint(translator: Translator, point: Point): InjectionPoint {
  const described = Object.assign(
    qualifierAccess(translator, () => (point.qualifiers.length > 0 ? point.qualifiers : [DEFAULT]), point),
    {
      declaringClass: simpleName(point.owner ?? ''),
      member: point.member ?? '',
      type: formatType(point.type),
    },
  );
  // Asking may load modules, so a copy or a comparison of the point does not.
  const typeArguments = (): (Function | undefined)[] =>
    (point.type.args ?? []).map(({ id }) => translator.classOfType(id));
  return Object.defineProperty(described, 'typeArguments', {
    get: typeArguments,
  }) as unknown as InjectionPoint;
}

export function describeBean<T>(host: LookupHost, bean: Bean): BeanInfo<T> {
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
