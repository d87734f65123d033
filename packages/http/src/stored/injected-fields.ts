import { sourceOf } from '#contexts';
import { Types, type Dependency } from '#model';
import type { Engine, LiveBean } from '#runtime';

/** The fields of a new instance that the container has filled, with their values. They are not state. */
export function injectedFields({ bean, engine }: LiveBean, instance: object): Map<string, unknown> {
  const entries = Object.entries(instance);
  const fields = bean.kind === 'class' ? bean.injections.filter(({ kind }) => kind === 'field') : [];
  const injected = new Map(entries.filter(([field]) => fields.some(({ name }) => name === field)));
  let parameters = bean.kind === 'producer' ? bean.producer.parameters : [];
  if (bean.kind === 'class') {
    const calls = bean.injections.filter(({ kind }) => kind !== 'field');
    parameters = [...bean.constructorParameters, ...calls.flatMap((call) => call.parameters)];
  }
  // A parameter may be kept under any name, and a field of its name may hold something else.
  for (const parameter of parameters) {
    const holders = entries.filter(
      ([field, value]) =>
        !injected.has(field) && (isValueOf(engine, parameter, value) ?? field === parameter.name),
    );
    const holder = holders.find(([field]) => field === parameter.name) ?? holders[0];
    if (holder) injected.set(...holder);
  }
  return injected;
}

/** Undefined where the value does not show it, as with what a dependent producer has made. */
function isValueOf(
  engine: Engine,
  { source, resolved, type }: Dependency,
  value: unknown,
): boolean | undefined {
  if (source === 'built-in') {
    if (type.id === Types.Container) return value === engine.container;
    if (type.id === Types.BeanManager) return value === engine.beanManager;
    const isData = Array.isArray(value) || value instanceof Map || value instanceof Set;
    return isData ? false : undefined;
  }
  if (!resolved) return false;
  const { constant } = engine.live(resolved);
  if (Object(constant) === constant) return value === constant;
  if (resolved.kind !== 'class') return undefined;
  const label = sourceOf(value)?.label;
  if (label !== undefined) return label === resolved.label;
  return (
    Object(value) === value && (value as object).constructor === engine.plan.loader.known(resolved.type.id)
  );
}
