import {
  Annotations,
  findAnnotation,
  formatType,
  simpleName,
  typeKey,
  type AnnotatedParameter,
  type AnnotatedType,
  type AnnotationRef,
  type ClassBean,
} from '#model';
import { selfType, type Ancestor } from '../types/type-hierarchy.js';
import type { Vocabulary, Workspace } from '../vocabulary.js';
import { defineAttributes } from './attributes.js';
import { definePlan, dependenciesOfPlan, isPlanAsync } from './injection-plan.js';
import { has, isObserver, membersOf, type InheritedMember } from './members.js';
import { typeFault } from './dependency.js';

const A = Annotations;

const ROLES = new Map<string, ClassBean['role']>([
  [A.Interceptor, 'interceptor'],
  [A.Decorator, 'decorator'],
  [A.CreatedWith, 'assisted'],
  [A.Extension, 'extension'],
]);

/** A class with all that it inherits. */
export interface BeanClass {
  readonly type: AnnotatedType;
  readonly lineage: readonly Ancestor[];
  readonly members: readonly InheritedMember[];
}

export function readBeanClass({ types }: Vocabulary, type: AnnotatedType): BeanClass {
  const lineage = types.lineage(type);
  return { type, lineage, members: membersOf(lineage) };
}

/** Whether the class has or inherits a scope, or has a stereotype or a role such as `@Interceptor`. */
export function hasBeanDefiningAnnotation(vocabulary: Vocabulary, type: AnnotatedType): boolean {
  if (definesItself(vocabulary, type)) return true;
  return (
    type.superclass !== undefined && inheritedScope(vocabulary, vocabulary.types.lineage(type)) !== undefined
  );
}

function definesItself({ annotations }: Vocabulary, type: AnnotatedType): boolean {
  const defines = ({ id }: AnnotationRef): boolean => {
    const kind = annotations.get(id)?.kind;
    return kind === 'scope' || kind === 'stereotype' || ROLES.has(id);
  };
  return type.annotations?.some(defines) === true;
}

/** The base class whose scope alone makes the class a bean. */
export function scopeGiver(vocabulary: Vocabulary, { type, lineage }: BeanClass): string | undefined {
  if (lineage.length < 2 || definesItself(vocabulary, type)) return undefined;
  return lineage.findLast((each) => vocabulary.annotations.ofKind(each.type.annotations, 'scope').length > 0)
    ?.type.name;
}

/** The line that tells why a class with a problem is a bean at all. */
export function explainInheritedScope(name: string, giver: string): string {
  return `${name} is a bean only because it inherits the scope of ${giver}. If it is not meant to be one, add @Vetoed.`;
}

function inheritedScope(
  { annotations }: Vocabulary,
  lineage: readonly Ancestor[],
): AnnotationRef | undefined {
  for (let level = lineage.length - 2; level >= 0; level--) {
    const [scope] = annotations.ofKind(lineage[level]!.type.annotations, 'scope');
    // The id of stored state belongs to the class that declares it.
    if (scope) return { id: scope.id };
  }
  return undefined;
}

/** What the class is to the container; undefined for an abstract class that is only there to be extended. */
export function roleOf({ type, members }: BeanClass): ClassBean['role'] | undefined {
  const role = ROLES.get(type.annotations?.find(({ id }) => ROLES.has(id))?.id ?? '') ?? 'bean';
  if (role === 'decorator' || (!type.abstract && !type.privateConstructor)) return role;
  const called = members.filter(({ member }) => has(member, A.Produces) || isObserver(member));
  const statics = called.filter(({ member }) => member.static);
  if (type.abstract) return statics.length > 0 ? 'static' : undefined;
  return statics.length > 0 && statics.length === called.length ? 'static' : role;
}

export function defineClassBean(
  workspace: Workspace,
  beanClass: BeanClass,
  role: ClassBean['role'],
  fromCaller?: ReadonlySet<string>,
): ClassBean {
  const { type, lineage, members } = beanClass;
  const attributes = defineAttributes(workspace, {
    label: type.name,
    type: selfType(type),
    annotations: type.annotations ?? [],
    inheritedScope: role === 'bean' ? inheritedScope(workspace, lineage) : undefined,
    defaultName: () => type.name.charAt(0).toLowerCase() + type.name.slice(1),
    file: type.file,
    line: type.line,
    column: type.column,
  });
  const plan = definePlan(workspace, lineage, role === 'static' ? [] : members, {
    construct: role !== 'static' && role !== 'extension',
    fromCaller,
    isInterceptor: role === 'interceptor',
  });
  const bean: ClassBean = {
    kind: 'class',
    role,
    label: type.name,
    type,
    scopedBy: scopeGiver(workspace, beanClass),
    index: -1,
    types: attributes.types,
    qualifiers: attributes.qualifiers,
    scope: role === 'extension' ? A.Singleton : attributes.scope,
    name: attributes.name,
    alternative: attributes.alternative,
    reserve: attributes.reserve,
    priority: attributes.priority,
    annotations: attributes.annotations,
    dependencies: dependenciesOfPlan(plan),
    async: isPlanAsync(plan),
    constructorParameters: plan.constructorParameters,
    injections: plan.injections,
    postConstruct: plan.postConstruct,
    preDestroy: plan.preDestroy,
    interception: undefined,
    file: type.file,
    line: type.line,
    column: type.column,
  };
  if (role !== 'bean') checkRoles(workspace, type);
  checkSuperclass(workspace, bean, lineage[0]!.type);
  if (lineage.length > 2) checkMixedConstructors(workspace, lineage);
  return bean;
}

function checkRoles({ findings }: Workspace, type: AnnotatedType): void {
  const [first, second] = new Set(type.annotations?.map(({ id }) => id).filter((id) => ROLES.has(id)));
  if (second === undefined) return;
  const message = `${type.name} has both @${simpleName(first!)} and @${simpleName(second)}, and the second is ignored.\nMake a class for each.`;
  findings.warning('misplaced-annotation', message, type);
}

/** A base class that cannot be read may hold a constructor or injection points that would be missed. */
function checkSuperclass({ findings }: Workspace, bean: ClassBean, top: AnnotatedType): void {
  if (top.superclass?.invalid === undefined || findAnnotation(bean.annotations, A.Typed)) return;
  findings.warning(
    'unknown-superclass',
    `${top.name} extends ${top.superclass.id}, which Sinter cannot read, so nothing in it is injected.\n` +
      top.superclass.invalid,
    top,
  );
}

/** A function that mixes several classes gives all their constructors the same arguments. */
function checkMixedConstructors({ findings, types }: Workspace, lineage: readonly Ancestor[]): void {
  const level = lineage.findLastIndex(({ type }) => type.mixedWith);
  if (level < 0 || lineage.slice(level).some(({ type }) => type.parameters)) return;
  const { type } = lineage[level]!;
  const parametersOf = (id: string): string[] => {
    const mixed = types.getClass(id);
    const declared = mixed && types.lineage(mixed).findLast((each) => each.type.parameters)?.type.parameters;
    return (declared ?? []).map((parameter) => (parameter.type ? typeKey(parameter.type) : ''));
  };
  const supplied = (lineage.findLast((each) => each.type.parameters)?.type.parameters ?? []).map((each) =>
    each.type ? typeKey(each.type) : '',
  );
  const starved = [type.superclass!, ...type.mixedWith!].find(({ id }) =>
    parametersOf(id).some((key, at) => key !== supplied[at]),
  );
  if (!starved) return;
  findings.problem(
    'unknown-superclass',
    `${type.name} mixes classes whose constructors take different arguments, so that of ${formatType(starved)} would not get its own.\n` +
      `Declare a constructor on ${type.name}, or inject those dependencies into fields.`,
    type,
  );
}

/** Whether the constructor takes plain values, as that of an event, an entity or an error does. */
export function isDataClass({ types }: Vocabulary, type: AnnotatedType): boolean {
  const parameters =
    types.lineage(type).findLast((ancestor) => ancestor.type.parameters)?.type.parameters ?? [];
  const isData = ({ type: declared, annotations, optional }: AnnotatedParameter): boolean =>
    !annotations &&
    (declared
      ? typeFault(declared) !== undefined ||
        (!optional && (types.isPrimitive(declared) || !(declared.written ?? declared).id.includes('#')))
      : !optional);
  return parameters.some(isData) || types.isSubtype(type.id, 'Error');
}
