import type {
  Annotation,
  BeanAttributesConfigurator,
  BeanAttributesView,
  InjectionPointConfigurator,
  Key,
  Qualifier,
} from '#api';
import {
  Annotations,
  formatType,
  simpleName,
  typeKey,
  type AnnotationRef,
  type Bean,
  type Dependency,
  type TypeRef,
} from '#model';
import { has, isBuiltInType, namedQualifier, withImpliedQualifiers } from '#resolution';
import type { Program } from '#loading';
import { placeOfBean, qualifierAccess } from '#loading';
import { requireValid } from '#loading';
import type { Guard } from './extension-run.js';

const A = Annotations;

function typeOf({ translator }: Program, key: Key<unknown>, declare: boolean): TypeRef {
  return requireValid({ type: translator.typeOf(key, declare), qualifiers: [] }).type;
}

/** Adds the methods to the view. Each checks the guard first, and returns the configurator. */
function withChanges<C>(view: object, guard: Guard, changes: Record<string, (argument: never) => void>): C {
  for (const [name, change] of Object.entries(changes)) {
    Reflect.set(view, name, (argument: never) => (guard(), change(argument), view));
  }
  return view as C;
}

export function configurePoint(
  program: Program,
  dependency: Dependency,
  guard: Guard,
): InjectionPointConfigurator {
  const { translator } = program;
  const point = dependency as { -readonly [K in keyof Dependency]: Dependency[K] };
  const without = (annotation: Annotation): AnnotationRef[] =>
    point.qualifiers.filter(({ id }) => id !== translator.referenceTo(annotation, 'qualifier').id);
  const view = Object.defineProperties(
    qualifierAccess(translator, () => point.qualifiers, point),
    {
      declaringClass: { value: simpleName(point.owner), enumerable: true },
      member: { value: point.member, enumerable: true },
      name: { value: point.name, enumerable: true },
      type: { get: () => formatType(point.type), enumerable: true },
      optional: { get: () => point.optional, enumerable: true },
    },
  );
  return withChanges(view, guard, {
    setType(key: Key<unknown>) {
      point.type = typeOf(program, key, true);
      if (
        point.source === 'bean' ||
        point.source === 'built-in' ||
        (point.source === 'all' && point.type.id !== 'Array')
      )
        point.source = isBuiltInType(point.type) ? 'built-in' : 'bean';
    },
    setOptional: (optional: boolean) => (point.optional = optional),
    addQualifier: (qualifier: Qualifier) =>
      (point.qualifiers = [...without(qualifier), translator.referenceTo(qualifier)]),
    removeQualifier: (annotation: Annotation) => (point.qualifiers = without(annotation)),
  });
}

export function viewBean({ translator }: Program, bean: Bean): BeanAttributesView {
  const facts = {
    label: bean.label,
    file: bean.file,
    line: bean.line,
    get name() {
      return bean.name;
    },
    get scope() {
      return simpleName(bean.scope);
    },
    get types() {
      return bean.types.map(formatType);
    },
    get alternative() {
      return bean.alternative;
    },
    get reserve() {
      return bean.reserve;
    },
    get priority() {
      return bean.priority;
    },
  };
  const access = qualifierAccess(translator, () => bean.qualifiers, placeOfBean(bean));
  return Object.defineProperties(access, Object.getOwnPropertyDescriptors(facts)) as BeanAttributesView;
}

export function configureBean(program: Program, bean: Bean, guard: Guard): BeanAttributesConfigurator {
  const { translator, workspace } = program;
  const replaceQualifier = (id: string, added: AnnotationRef | undefined): void => {
    const declared = bean.qualifiers.filter(
      (each) => each.id !== id && (each.id !== A.Default || has(bean, A.Default)),
    );
    bean.qualifiers = withImpliedQualifiers(added ? [...declared, added] : declared);
    if (id === A.Named) bean.name = added?.members?.value as string | undefined;
  };
  return withChanges(viewBean(program, bean), guard, {
    setName: (name: string | undefined) =>
      replaceQualifier(A.Named, name === undefined ? undefined : namedQualifier(name)),
    setScope: (scope: Annotation) => (bean.scope = translator.referenceTo(scope, 'scope').id),
    setAlternative: (priority: number) =>
      Object.assign(bean, { alternative: true, reserve: false, priority }),
    addType(key: Key<unknown>) {
      const types = [...bean.types, ...workspace.types.closure(typeOf(program, key, true))];
      bean.types = [...new Map(types.map((type) => [typeKey(type), type])).values()];
    },
    removeType(key: Key<unknown>) {
      const { id } = typeOf(program, key, false);
      bean.types = bean.types.filter((type) => type.id !== id);
    },
    addQualifier(qualifier: Qualifier) {
      const added = translator.referenceTo(qualifier, 'qualifier');
      replaceQualifier(added.id, added);
      if (added.id === A.Default) bean.annotations = [...bean.annotations, added];
    },
    removeQualifier: (annotation: Annotation) =>
      replaceQualifier(translator.referenceTo(annotation, 'qualifier').id, undefined),
  });
}
