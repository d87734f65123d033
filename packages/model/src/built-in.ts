import {
  BUILT_IN_ANNOTATIONS,
  type BuiltInAnnotation,
  type BuiltInAnnotationName,
} from './built-in-annotations.js';
import { BUILT_IN_BEANS, type BuiltInBean, type BuiltInBeanName } from './built-in-beans.js';
import { typeId, type TypeId } from './type-ref.js';

export const SINTER = 'sinter-di';

/** The id of something that `sinter-di`, or one of its subpaths, exports. */
export function builtInId(name: string): TypeId {
  return typeId(SINTER, '', name);
}

function idsOf<Name extends string>(...names: Name[]): Readonly<Record<Name, TypeId>> {
  return Object.fromEntries(names.map((name) => [name, builtInId(name)])) as Record<Name, TypeId>;
}

/** The ids of the annotations that `sinter-di` exports, by their names. */
export const Annotations = idsOf(...(Object.keys(BUILT_IN_ANNOTATIONS) as BuiltInAnnotationName[]));

/** The ids of the types that the container provides or fires, by their names. */
export const Types = idsOf(
  ...(Object.keys(BUILT_IN_BEANS) as BuiltInBeanName[]),
  'Startup',
  'Shutdown',
  'ContextEvent',
  'InvocationContext',
);

/** The ids of the built-in annotations whose rows pass `test`, in the order of the table. */
export function annotationsWhere(test: (row: BuiltInAnnotation) => unknown): TypeId[] {
  return Object.entries(BUILT_IN_ANNOTATIONS).flatMap(([name, row]) => (test(row) ? builtInId(name) : []));
}

/** The ids of the built-in beans whose rows pass `test`, in the order of the table. */
export function builtInBeansWhere(test: (row: BuiltInBean) => unknown): ReadonlySet<TypeId> {
  return new Set(Object.entries(BUILT_IN_BEANS).flatMap(([name, row]) => (test(row) ? builtInId(name) : [])));
}

/** The ids of the events that only extensions observe. */
export const LifecycleEvents = idsOf(
  'BeforeBeanDiscovery',
  'ProcessAnnotatedType',
  'AfterTypeDiscovery',
  'ProcessInjectionPoint',
  'ProcessInjectionTarget',
  'ProcessProducer',
  'ProcessBeanAttributes',
  'ProcessBean',
  'ProcessObserverMethod',
  'AfterBeanDiscovery',
  'AfterDeploymentValidation',
  'BeforeShutdown',
);
