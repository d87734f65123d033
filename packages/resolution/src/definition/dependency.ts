import {
  Annotations,
  builtInBeansWhere,
  findAnnotation,
  findInType,
  formatType,
  simpleName,
  substitute,
  Types,
  type AnnotatedMember,
  type AnnotatedParameter,
  type AnnotationRef,
  type Call,
  type Dependency,
  type Location,
  type Requirement,
  type TypeRef,
} from '#model';
import type { Ancestor } from '../types/type-hierarchy.js';
import type { Workspace } from '../vocabulary.js';

const BUILT_IN = builtInBeansWhere(({ suppliedBy }) => suppliedBy === 'container');
const WRAPPERS = builtInBeansWhere(({ wrapsType }) => wrapsType);
const INJECTED_ONLY = builtInBeansWhere(({ injectedOnly }) => injectedOnly);
const NO_TYPE: TypeRef = { id: 'never' };

/** Whether the container itself makes the values of this type, as it does for `Event<T>`. */
export function isBuiltInType({ id }: TypeRef): boolean {
  return BUILT_IN.has(id);
}

/** Whether a lookup that finds no bean gets one of the container's own objects. */
export function isBuiltInLookup({ type, qualifiers }: Requirement): boolean {
  if (!BUILT_IN.has(type.id) || INJECTED_ONLY.has(type.id)) return false;
  if (WRAPPERS.has(type.id)) return type.args !== undefined;
  return qualifiers.every(({ id }) => id === Annotations.Default || id === Annotations.Any);
}

/** How messages name an injection point: `Checkout.payments`, `Checkout(orders)`, `Checkout.init(clock)`. */
export function describeDependency({ owner, member, name, position }: Dependency): string {
  const type = simpleName(owner);
  if (position === undefined) return `${type}.${member}`;
  return member === 'constructor' ? `${type}(${name})` : `${type}.${member}(${name})`;
}

/** The qualifiers among `annotations`. A qualifier that resolution cannot compare is reported as a problem. */
export function readQualifiers(
  workspace: Workspace,
  annotations: readonly AnnotationRef[] | undefined,
  location: Location,
): readonly AnnotationRef[] {
  const qualifiers = workspace.annotations.ofKind(annotations, 'qualifier');
  for (const qualifier of qualifiers) requireReadable(workspace, qualifier, location);
  return qualifiers;
}

export function requireReadable(workspace: Workspace, annotation: AnnotationRef, location: Location): void {
  const text = workspace.annotations.unreadableBindingMember(annotation);
  if (text === undefined) return;
  const kind = workspace.annotations.get(annotation.id)?.kind;
  const canBeNonbinding =
    (kind === 'qualifier' && annotation.id !== Annotations.Named) || kind === 'interceptorBinding';
  workspace.findings.problem(
    'unreadable-member',
    `The value ${text} in @${simpleName(annotation.id)} cannot be read from source.\n` +
      `Use a literal, an enum member or a constant${canBeNonbinding ? ', or declare the member nonbinding' : ''}.`,
    location,
  );
}

/** The declared type, unless a key names another. A key says less than the source, so the declared type wins where the two agree. */
export function chooseType(
  workspace: Workspace,
  declared: TypeRef | undefined,
  key: TypeRef | undefined,
): TypeRef | undefined {
  if (!key || (declared && WRAPPERS.has(declared.id) && declared.args)) return declared;
  const named = key.byName ? workspace.names.resolve(key.id) : key;
  // A string may be ambiguous where the declared type is not.
  if (
    declared &&
    declared.invalid === undefined &&
    (declared.id === named.id || formatType(declared) === key.id)
  ) {
    return declared.args || !named.args ? declared : named;
  }
  return named;
}

/** Why a type cannot be asked for or offered, if it cannot. */
export function typeFault(type: TypeRef): string | undefined {
  if (type.variable)
    return `${type.id} is a type parameter. Use a concrete type, or a subclass that supplies one.`;
  return findInType(type, isInvalid)?.invalid;
}

function isVariable(type: TypeRef): boolean {
  return type.variable === true;
}

function isInvalid(type: TypeRef): boolean {
  return type.invalid !== undefined;
}

export interface DependencySite {
  readonly ancestor: Ancestor;
  readonly member: string;
  /** The field or parameter. */
  readonly declaration: AnnotatedParameter;
  readonly position?: number;
  /** From `@Inject(A, B)` on the class or method. */
  readonly key?: TypeRef | undefined;
  readonly fromCaller?: boolean | undefined;
}

export function defineDependency(workspace: Workspace, site: DependencySite): Dependency {
  const { ancestor, declaration, position } = site;
  const { annotations } = declaration;
  const key = findAnnotation(annotations, Annotations.Inject)?.types?.[0] ?? site.key;
  const type = chooseType(
    workspace,
    declaration.type && substitute(declaration.type, ancestor.bindings),
    key,
  );
  const dependency: { -readonly [K in keyof Dependency]: Dependency[K] } = {
    type: type ?? NO_TYPE,
    qualifiers: workspace.annotations.ofKind(annotations, 'qualifier'),
    owner: ancestor.type.id,
    member: site.member,
    name: declaration.name,
    position,
    optional: declaration.optional === true,
    nullable: declaration.nullable === true,
    rest: declaration.rest === true,
    source: 'bean',
    resolved: undefined,
    bean: undefined,
    file: ancestor.type.file,
    line: declaration.line,
    column: declaration.column,
  };
  if (site.fromCaller) dependency.source = 'caller';
  else if (!isInjectable(workspace, dependency, type)) dependency.source = 'nothing';
  else if (findAnnotation(annotations, Annotations.Delegate)) dependency.source = 'delegate';
  else if (BUILT_IN.has(dependency.type.id)) dependency.source = 'built-in';
  if (dependency.qualifiers.length > 0) {
    if (
      dependency.source !== 'nothing' &&
      dependency.source !== 'caller' &&
      findAnnotation(annotations, Annotations.All)
    )
      dependency.source = isArrayOfBeans(workspace, dependency) ? 'all' : 'nothing';
    const before = workspace.findings.problems.length;
    dependency.qualifiers = dependency.qualifiers.map((qualifier) =>
      completeQualifier(workspace, qualifier, dependency),
    );
    if (workspace.findings.problems.length > before) dependency.source = 'nothing';
  }
  return dependency;
}

function isInjectable({ findings }: Workspace, dependency: Dependency, type: TypeRef | undefined): boolean {
  // `constructor(retries = 3)` asks for nothing.
  if (!type && dependency.optional && dependency.position !== undefined) return false;
  let fault = type ? typeFault(type) : 'Declare its type.';
  if (type && WRAPPERS.has(type.id) && !type.args) {
    fault = `${simpleName(type.id)} needs its type argument. Without a scan, write @Inject('${simpleName(type.id)}<T>').`;
  }
  const subject = type && WRAPPERS.has(type.id) ? type.args?.[0] : undefined;
  // One instance of a generic bean serves every argument, so it cannot know which it sends or looks up.
  const parameter =
    subject && (type!.id === Types.Event || subject.variable) ? findInType(subject, isVariable) : undefined;
  if (parameter) fault = typeFault(parameter);
  if (fault === undefined) return true;
  const what = type ? `has the type ${formatType(type)}, which cannot be injected` : 'has no type to inject';
  findings.problem('unsupported-type', `${describeDependency(dependency)} ${what}.\n${fault}`, dependency);
  return false;
}

function isArrayOfBeans({ findings }: Workspace, dependency: Dependency): boolean {
  const { type } = dependency;
  const element = type.id === 'Array' ? type.args?.[0] : undefined;
  if (element && !element.variable && !BUILT_IN.has(element.id)) return true;
  findings.problem(
    'unsupported-type',
    `${describeDependency(dependency)} has @All, but its type ${formatType(type)} is no array of beans.\nDeclare it as Plugin[], where Plugin is the beans' type.`,
    dependency,
  );
  return false;
}

function completeQualifier(
  workspace: Workspace,
  qualifier: AnnotationRef,
  dependency: Dependency,
): AnnotationRef {
  requireReadable(workspace, qualifier, dependency);
  if (qualifier.id !== Annotations.Named || qualifier.members?.value || qualifier.unreadable)
    return qualifier;
  if (dependency.position === undefined) {
    return { id: qualifier.id, members: { value: dependency.name.replace(/^#/, '') } };
  }
  workspace.findings.problem(
    'unnamed-parameter',
    `@Named on the parameter ${describeDependency(dependency)} has no value.\nWrite @Named('${dependency.name}').`,
    dependency,
  );
  return qualifier;
}

/** A call of `member` that injects its parameters from `first` on. */
export function defineCall(
  workspace: Workspace,
  ancestor: Ancestor,
  member: AnnotatedMember,
  first = 0,
): Call {
  const keys = findAnnotation(member.annotations, Annotations.Inject)?.types;
  const parameters = (member.parameters ?? []).slice(first).map((declaration, index) => {
    const position = first + index;
    return defineDependency(workspace, {
      ancestor,
      member: member.name,
      declaration,
      position,
      key: keys?.[position],
    });
  });
  return callOf(ancestor, member, parameters);
}

export function callOf({ type }: Ancestor, member: AnnotatedMember, parameters: readonly Dependency[]): Call {
  return {
    owner: type.id,
    name: member.name,
    kind: member.kind === 'getter' ? 'field' : member.kind,
    static: member.static === true,
    async: member.async === true,
    parameters,
    file: type.file,
    line: member.line,
    column: member.column,
  };
}

/** The first parameter of an observer or disposer, with the method's qualifiers. */
export function readSubject(
  workspace: Workspace,
  ancestor: Ancestor,
  member: AnnotatedMember,
  call: Call,
): { type: TypeRef; qualifiers: readonly AnnotationRef[] } | undefined {
  const subject = member.parameters?.[0];
  const key =
    findAnnotation(subject?.annotations, Annotations.Inject)?.types?.[0] ??
    findAnnotation(member.annotations, Annotations.Inject)?.types?.[0];
  const type = chooseType(workspace, subject?.type && substitute(subject.type, ancestor.bindings), key);
  const fault = type
    ? findInType(type, isInvalid)?.invalid
    : 'Give it a first parameter with a declared type.';
  if (type && fault === undefined) {
    return {
      type,
      qualifiers: readQualifiers(workspace, [...member.annotations, ...(subject?.annotations ?? [])], call),
    };
  }
  const label = `${ancestor.type.name}.${member.name}`;
  workspace.findings.problem('unsupported-type', `${label} does not say what it receives.\n${fault}`, call);
  return undefined;
}
