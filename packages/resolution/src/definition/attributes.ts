import {
  Annotations,
  findAnnotation,
  formatType,
  simpleName,
  type AnnotationRef,
  type BeanAttributes,
  type Location,
  type TypeId,
  type TypeRef,
} from '#model';
import { withImpliedQualifiers } from '../annotation-table.js';
import type { Workspace } from '../vocabulary.js';
import { readQualifiers, requireReadable } from './dependency.js';

const A = Annotations;

/** A class or a producer, as far as its attributes go. */
export interface BeanDeclaration extends Location {
  readonly label: string;
  readonly type: TypeRef;
  readonly annotations: readonly AnnotationRef[];
  readonly inheritedScope?: AnnotationRef | undefined;
  readonly defaultName: () => string;
}

export function defineAttributes(workspace: Workspace, declared: BeanDeclaration): BeanAttributes {
  const own = declared.annotations;
  const stereotyped = workspace.annotations.fromStereotypes(own);
  const scope = scopeOf(workspace, declared, stereotyped);
  let annotations = stereotyped.length === 0 ? own : [...own, ...stereotyped];
  if (scope && scope === declared.inheritedScope) annotations = [scope, ...annotations];
  const name = nameOf(workspace, declared, stereotyped);
  const alternative = findAnnotation(annotations, A.Alternative) !== undefined;
  const reserve = findAnnotation(annotations, A.Reserve) !== undefined;
  const fault =
    alternative && reserve
      ? 'has both @Alternative, which beats other beans, and @Reserve, which yields to them.\nKeep one.'
      : findAnnotation(annotations, A.All) && 'has @All, which belongs on an injection point.\nRemove it.';
  if (fault) workspace.findings.problem('misplaced-annotation', `${declared.label} ${fault}`, declared);
  return {
    types: typesOf(workspace, declared),
    qualifiers: qualifiersOf(workspace, declared, stereotyped, name),
    scope: scope?.id ?? A.Dependent,
    name,
    alternative,
    reserve,
    priority: priorityOf(workspace, declared, stereotyped),
    annotations,
  };
}

export function namedQualifier(name: string): AnnotationRef {
  return { id: A.Named, members: { value: name } };
}

function scopeOf(
  { annotations, findings }: Workspace,
  declared: BeanDeclaration,
  stereotyped: readonly AnnotationRef[],
): AnnotationRef | undefined {
  const own = annotations.ofKind(declared.annotations, 'scope');
  if (own.length > 1) {
    findings.problem(
      'conflicting-scopes',
      `${declared.label} has several scopes: ${list(own)}.\nKeep one.`,
      declared,
    );
  }
  const explicit = own[0] ?? declared.inheritedScope;
  if (explicit) return explicit;
  const defaults = annotations.ofKind(stereotyped, 'scope');
  if (defaults.some(({ id }) => id !== defaults[0]!.id)) {
    findings.problem(
      'conflicting-stereotypes',
      `The stereotypes of ${declared.label} disagree on its scope: ${list(defaults)}.\nGive it a scope of its own.`,
      declared,
    );
  }
  return defaults[0];
}

function list(annotations: readonly AnnotationRef[]): string {
  return [...new Set(annotations.map(({ id }) => `@${simpleName(id)}`))].join(' and ');
}

/** The value of the `@Priority` among `annotations`. */
export function readPriority(
  workspace: Workspace,
  annotations: readonly AnnotationRef[] | undefined,
  location: Location,
): number | undefined {
  const annotation = findAnnotation(annotations, A.Priority);
  if (!annotation) return undefined;
  const value = annotation.members?.value;
  if (typeof value === 'number') return value;
  if (annotation.unreadable) requireReadable(workspace, annotation, location);
  else
    workspace.findings.problem(
      'unreadable-member',
      '@Priority has no number.\nWrite @Priority(10).',
      location,
    );
  return undefined;
}

function priorityOf(
  workspace: Workspace,
  declared: BeanDeclaration,
  stereotyped: readonly AnnotationRef[],
): number | undefined {
  const own = readPriority(workspace, declared.annotations, declared);
  if (own !== undefined || stereotyped.length === 0) return own;
  const defaults = [
    ...new Set(stereotyped.flatMap((each) => readPriority(workspace, [each], declared) ?? [])),
  ];
  if (defaults.length > 1) {
    workspace.findings.problem(
      'conflicting-stereotypes',
      `The stereotypes of ${declared.label} disagree on its priority: ${defaults.join(' and ')}.\n` +
        'Give it a @Priority of its own.',
      declared,
    );
  }
  return defaults[0];
}

function nameOf(
  { findings }: Workspace,
  declared: BeanDeclaration,
  stereotyped: readonly AnnotationRef[],
): string | undefined {
  const own = findAnnotation(declared.annotations, A.Named);
  const value = own?.members?.value;
  if (typeof value === 'string' && value !== '') return value;
  const fromStereotype = findAnnotation(stereotyped, A.Named);
  if (!own && fromStereotype?.members?.value) {
    findings.problem(
      'misplaced-annotation',
      `A stereotype of ${declared.label} has @Named with a value, which would give all its beans one name.\n` +
        'Use Named without a value in the stereotype.',
      declared,
    );
  }
  return own || fromStereotype ? declared.defaultName() : undefined;
}

function qualifiersOf(
  workspace: Workspace,
  declared: BeanDeclaration,
  stereotyped: readonly AnnotationRef[],
  name: string | undefined,
): readonly AnnotationRef[] {
  const own = readQualifiers(workspace, declared.annotations, declared);
  if (name === undefined && stereotyped.length === 0) return withImpliedQualifiers(own);
  const added = readQualifiers(workspace, stereotyped, declared).filter(({ id }) => !findAnnotation(own, id));
  const others = [...own, ...added].filter(({ id }) => id !== A.Named);
  return withImpliedQualifiers(name === undefined ? others : [...others, namedQualifier(name)]);
}

function typesOf({ types, findings }: Workspace, declared: BeanDeclaration): readonly TypeRef[] {
  const all = types.closure(declared.type);
  const typed = findAnnotation(declared.annotations, A.Typed);
  if (!typed) return all;
  if (!typed.types) {
    findings.problem(
      'unsupported-type',
      `The types in the @Typed of ${declared.label} cannot be read.\nWrite @Typed<[A, B]>() in a file that is scanned.`,
      declared,
    );
    return all;
  }
  const listed = new Set<TypeId>(typed.types.map(({ id }) => id));
  for (const type of typed.types) {
    if (all.some(({ id }) => id === type.id)) continue;
    findings.problem(
      'invalid-typed',
      `@Typed lists ${formatType(type)}, which ${declared.label} neither extends nor implements.\n` +
        (type.invalid ?? `Remove it from the list, or declare that ${declared.label} implements it.`),
      declared,
    );
  }
  // To list a type is to name it.
  return all
    .filter(({ id }) => listed.has(id))
    .map((type) => (type.implied ? { ...type, implied: undefined } : type));
}
