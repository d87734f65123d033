import {
  Annotations,
  findAnnotation,
  type AnnotatedType,
  type Call,
  type Dependency,
  type InjectionPlan,
} from '#model';
import type { Ancestor } from '../types/type-hierarchy.js';
import type { Workspace } from '../vocabulary.js';
import { callOf, defineCall, defineDependency } from './dependency.js';
import { has, isInjected, membersOf, type InheritedMember } from './members.js';

const NONE: readonly never[] = [];

export interface PlanOptions {
  /** False for an object that is made elsewhere. */
  readonly construct: boolean;
  /** The constructor parameters that an assisted factory's caller supplies. */
  readonly fromCaller?: ReadonlySet<string> | undefined;
  /** An interceptor's callbacks that take a parameter wrap its target's, and are not its own. */
  readonly isInterceptor?: boolean;
}

export function definePlan(
  workspace: Workspace,
  lineage: readonly Ancestor[],
  members: readonly InheritedMember[],
  options: PlanOptions,
): InjectionPlan {
  const constructorParameters = options.construct
    ? defineConstructor(workspace, lineage, options.fromCaller)
    : NONE;
  if (members.length === 0)
    return { constructorParameters, injections: NONE, postConstruct: NONE, preDestroy: NONE };
  const own = members.filter(({ member }) => !member.static);
  const callbacks = (annotation: string): Call[] =>
    own
      .filter(
        ({ member }) => has(member, annotation) && !(options.isInterceptor && member.parameters?.length),
      )
      .map((found) => defineCallback(workspace, found));
  return {
    constructorParameters,
    injections: lineage.flatMap((ancestor) =>
      defineInjections(
        workspace,
        own.filter((found) => found.ancestor === ancestor),
      ),
    ),
    postConstruct: callbacks(Annotations.PostConstruct),
    preDestroy: callbacks(Annotations.PreDestroy),
  };
}

/** The plan for a class that need not be a bean. */
export function planFor(workspace: Workspace, type: AnnotatedType, construct: boolean): InjectionPlan {
  const lineage = workspace.types.lineage(type);
  return definePlan(workspace, lineage, membersOf(lineage), { construct });
}

/** The plan that fills a class's own static members. */
export function staticPlanFor(workspace: Workspace, type: AnnotatedType): InjectionPlan {
  const statics = membersOf([{ type, bindings: undefined }]).filter(({ member }) => member.static);
  return {
    constructorParameters: NONE,
    injections: defineInjections(workspace, statics),
    postConstruct: NONE,
    preDestroy: NONE,
  };
}

export function dependenciesOfPlan({
  constructorParameters,
  injections,
}: InjectionPlan): readonly Dependency[] {
  if (injections.length === 0) return constructorParameters;
  return [...constructorParameters, ...injections.flatMap((call) => call.parameters)];
}

export function isPlanAsync({ injections, postConstruct }: InjectionPlan): boolean {
  return injections.some(isAsync) || postConstruct.some(isAsync);
}

function isAsync(call: Call): boolean {
  return call.async;
}

function defineConstructor(
  workspace: Workspace,
  lineage: readonly Ancestor[],
  fromCaller: ReadonlySet<string> | undefined,
): readonly Dependency[] {
  const level = lineage.findLastIndex(({ type }) => type.parameters);
  const ancestor = lineage[level];
  if (!ancestor) return NONE;
  const keys = findAnnotation(ancestor.type.annotations, Annotations.Inject)?.types;
  const own = ancestor.type.parameters!.map((declaration, position) =>
    defineDependency(workspace, {
      ancestor,
      member: 'constructor',
      declaration,
      position,
      key: keys?.[position],
      fromCaller: fromCaller?.has(declaration.name),
    }),
  );
  return ancestor.type.forwards
    ? [...own, ...defineConstructor(workspace, lineage.slice(0, level), fromCaller)]
    : own;
}

/** One class's fields, then its setters and initializers. */
function defineInjections(workspace: Workspace, members: readonly InheritedMember[]): Call[] {
  const fields: Call[] = [];
  const methods: Call[] = [];
  for (const { ancestor, member } of members) {
    if (!isInjected(member) || member.kind === 'getter') continue;
    if (member.kind === 'field') {
      const dependency = defineDependency(workspace, { ancestor, member: member.name, declaration: member });
      fields.push(callOf(ancestor, member, [dependency]));
      continue;
    }
    // Standard decorators cannot stand on a parameter, so the method's qualifiers go to its only one.
    const qualifiers = workspace.annotations.ofKind(member.annotations, 'qualifier');
    const parameters = member.parameters?.map((parameter) => ({
      ...parameter,
      annotations: [...qualifiers, ...(parameter.annotations ?? [])],
    }));
    const call = defineCall(workspace, ancestor, { ...member, parameters });
    if (qualifiers.length > 0 && call.parameters.length > 1) {
      workspace.findings.problem(
        'misplaced-annotation',
        `${ancestor.type.name}.${member.name} has a qualifier and several parameters.\n` +
          'Put the qualifier on the parameter that it is for, or use Qualified<T, typeof Q>.',
        call,
      );
    }
    methods.push(call);
  }
  return [...fields, ...methods];
}

function defineCallback({ findings }: Workspace, { ancestor, member }: InheritedMember): Call {
  const call = callOf(ancestor, member, NONE);
  if (member.parameters?.some((parameter) => !parameter.optional)) {
    findings.problem(
      'misplaced-annotation',
      `The lifecycle callback ${ancestor.type.name}.${member.name} has parameters.\n` +
        'Remove them, or mark the method @Inject to have them injected.',
      call,
    );
  }
  return call;
}
