import type { ClassBean, ProducerBean, TypeId } from '#model';

/** The priority of an alternative that is chosen by name, which beats any that a `@Priority` enables. */
export const CHOSEN = Number.MAX_SAFE_INTEGER;

/** The classes, and for alternatives also the stereotypes, that the configuration enables. */
export interface Enablement {
  readonly alternatives: readonly TypeId[];
  readonly interceptors: readonly TypeId[];
  readonly decorators: readonly TypeId[];
}

/** The entry of `alternatives` that chooses the bean. */
export function choiceOf(bean: ClassBean | ProducerBean, { alternatives }: Enablement): TypeId | undefined {
  if (!bean.alternative) return undefined;
  const { type } = bean.kind === 'class' ? bean : bean.declaringBean;
  return alternatives.find(
    (id) => id === type.id || bean.annotations.some((annotation) => annotation.id === id),
  );
}

/** Why the bean is not enabled, in words that follow "matches, but". */
export function whyDisabled(bean: ClassBean | ProducerBean, enablement: Enablement): string | undefined {
  if (bean.priority !== undefined) return undefined;
  if (bean.kind === 'class' && (bean.role === 'interceptor' || bean.role === 'decorator')) {
    const key = `${bean.role}s` as const;
    return enablement[key].includes(bean.type.id)
      ? undefined
      : `is not enabled: add @Priority, or list it in "${key}"`;
  }
  return bean.alternative
    ? 'is an alternative that is not enabled: add @Priority, or list it in "alternatives"'
    : undefined;
}

/** Outermost first: by ascending priority, then as the configuration lists them. */
export function inOrderOfUse(beans: readonly ClassBean[], listed: readonly TypeId[]): ClassBean[] {
  const ranked = beans
    .filter(({ priority }) => priority !== undefined)
    .sort((a, b) => a.priority! - b.priority!);
  const rest = beans.filter(({ priority }) => priority === undefined);
  return [...ranked, ...rest.sort((a, b) => listed.indexOf(a.type.id) - listed.indexOf(b.type.id))];
}
