import {
  Annotations,
  findAnnotation,
  type AnnotatedType,
  type SourceModule,
  type TypeDeclaration,
  type TypeId,
} from '#model';
import { declaringClass, type Shipping } from './shipping.js';

/**
 * The model for a bundle. Of a bean that is left out, it keeps what a tombstone is made of. If it `isExtended`, a boot
 * that has to plan anew shows each class to an extension again, so they all stay whole.
 */
export function leanModel(
  modules: readonly SourceModule[],
  { all, shipped }: Shipping,
  isExtended: boolean,
): SourceModule[] {
  const omitted = new Set(all.map((bean) => declaringClass(bean)?.id));
  for (const bean of shipped) omitted.delete(declaringClass(bean)?.id);
  // Their members decide whether they, or other beans, are valid.
  const entangled = new Set<TypeId>();
  for (const bean of all) {
    if (bean.kind === 'class' && (bean.interception || !['bean', 'static'].includes(bean.role)))
      entangled.add(bean.type.id);
  }
  for (const type of modules.flatMap(({ types }) => types ?? [])) {
    if (type.kind === 'class' && type.superclass)
      for (const { id } of [type, type.superclass, ...(type.mixedWith ?? [])]) entangled.add(id);
  }

  const slim = (type: TypeDeclaration): TypeDeclaration => {
    if (type.kind !== 'class') return withoutColumn(type);
    if (!omitted.has(type.id)) return withoutColumns(type);
    return { ...withoutColumns(isExtended || entangled.has(type.id) ? type : outline(type)), omitted: true };
  };
  return modules
    .map((module) => ({
      ...module,
      types: module.types?.map(slim),
      keyUses: undefined,
      declaredKeys: undefined,
    }))
    .filter(
      ({ types, augments, annotations, lookups, valueUses, framework, problems }) =>
        types ?? augments ?? annotations ?? lookups ?? valueUses ?? framework ?? problems,
    );
}

function outline(type: AnnotatedType): AnnotatedType {
  const producers = type.members
    ?.filter(({ annotations }) => findAnnotation(annotations, Annotations.Produces))
    .map((member) => ({ ...member, parameters: undefined }));
  return {
    ...type,
    shape: undefined,
    parameters: undefined,
    members: producers?.length ? producers : undefined,
  };
}

function withoutColumn<T extends { readonly column?: number }>(placed: T): T {
  return { ...placed, column: undefined };
}

function withoutColumns(type: AnnotatedType): AnnotatedType {
  return {
    ...withoutColumn(type),
    parameters: type.parameters?.map(withoutColumn),
    members: type.members?.map((member) => ({
      ...withoutColumn(member),
      parameters: member.parameters?.map(withoutColumn),
    })),
  };
}
