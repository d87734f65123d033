import {
  formatType,
  typeKey,
  type AnnotationRef,
  type Dependency,
  type Requirement,
  type SyntheticBeanData,
  type TypeId,
  type TypeRef,
} from '#model';
import { withImpliedQualifiers } from '../annotation-table.js';
import type { Workspace } from '../vocabulary.js';
import { namedQualifier } from './attributes.js';
import { defineDependency } from './dependency.js';
import { CHOSEN } from './enablement.js';

/** A synthetic bean with its keys and annotations turned into data. */
export interface SyntheticDescription {
  readonly types: readonly TypeRef[];
  readonly qualifiers: readonly AnnotationRef[];
  readonly scope: TypeId;
  readonly name?: string | undefined;
  readonly alternative?: boolean | undefined;
  readonly priority?: number | undefined;
  readonly dependencies: readonly Requirement[];
  readonly async: boolean;
}

export function defineSyntheticBean(
  workspace: Workspace,
  description: SyntheticDescription,
): SyntheticBeanData {
  const { name, alternative = false, priority } = description;
  const label = `synthetic ${description.types.map(formatType).join(' & ')}`;
  const types = description.types.flatMap((type) => workspace.types.closure(type));
  const qualifiers =
    name === undefined ? description.qualifiers : [...description.qualifiers, namedQualifier(name)];
  const ancestor = { type: { kind: 'class', id: label, name: label } as const, bindings: undefined };
  const dependencies = description.dependencies.map(
    ({ type, qualifiers: annotations }, position): Dependency =>
      defineDependency(workspace, {
        ancestor,
        member: 'create',
        declaration: { name: formatType(type), type, annotations },
        position,
      }),
  );
  return {
    kind: 'synthetic',
    label,
    index: -1,
    types: [...new Map(types.map((type) => [typeKey(type), type])).values()],
    qualifiers: withImpliedQualifiers(qualifiers),
    scope: description.scope,
    name,
    alternative,
    reserve: false,
    priority: priority ?? (alternative ? CHOSEN : undefined),
    annotations: [],
    dependencies,
    async: description.async,
  };
}
