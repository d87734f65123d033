import type { Inputs, Program, Supplied } from '#loading';
import {
  isBuiltInBean,
  type AnnotatedType,
  type Bean,
  type FrameworkPlan,
  type TypeId,
  type TypeRef,
} from '#model';
import {
  hasType,
  refuseStoredBeans,
  requirementOf,
  validate,
  validateStoredState,
  type Deployment,
} from '#resolution';
import { Candidates } from './steps/candidates.js';
import { beansInUse, rootsOf, warnOfLostDecorators } from './steps/cleanup.js';
import { define, resolve } from './steps/define.js';
import { Extensions } from './extensions/extensions.js';
import { frameworkPlanOf } from './framework.js';
import { validateInheritedWrappers, validateLoadability } from './steps/loadability.js';
import type { PlanningRequest } from './request.js';

/** All that planning has found out, unused beans included. What is wrong is in the workspace's findings. */
export interface Analysis {
  readonly deployment: Deployment;
  readonly inputs: Inputs;
  readonly supplied: Supplied;
  /** The scanned classes that may be beans, in the order of discovery. */
  readonly classes: readonly AnnotatedType[];
  /** The classes that the options list, or that an extension added. */
  readonly listed: ReadonlySet<TypeId>;
  /** The beans that are kept for their own sake, each with the reason. */
  readonly roots: ReadonlyMap<Bean, string>;
  readonly kept: readonly Bean[];
  /** The number of the application's beans, without the built-in ones. */
  readonly discovered: number;
  readonly extensions: Extensions | undefined;
  readonly frameworkPlan: FrameworkPlan | undefined;
  /** Whether each condition of an `@IfEnv` held. */
  readonly conditions: ReadonlyMap<string, boolean>;
  /**
   * The same graph for a program that has imported other classes, and so keeps other beans. The problems and warnings
   * that depend on the program go to its own findings, after the warnings about the graph.
   */
  forProgram(program: Program): Analysis;
}

/** From annotated types to a validated graph. Of the application's code, only extensions run. */
export async function analyse(request: PlanningRequest): Promise<Analysis> {
  const { settings, program, stopwatch, parent, focus } = request;
  const provided = request.inspecting
    ? settings.provided.map((key) => program.translator.typeOf(key, true))
    : [];
  const earlierWarnings = program.workspace.findings.warnings.length;
  const framework = request.framework?.loadPlanner();
  const candidates = new Candidates(request);
  const extensions = await stopwatch.time('extensions', () => startExtensions(request, candidates));

  if (framework?.adaptTypes(program.workspace)) candidates.noteChanges();
  const { definitions, inputs, supplied } = await stopwatch.time('define', () => define(request, candidates));
  await stopwatch.time('extensions', () => extensions?.afterDefinition(definitions, inputs, supplied));
  focus?.adjust(program, definitions.beans, supplied.synthetics);

  framework?.addStandIns(program.workspace, definitions, request.modules);
  const deployment = await stopwatch.time('resolve', () => resolve(request, definitions, inputs));
  trustProvidedTypes(deployment, provided);

  const frameworkUses = framework?.findUses(deployment);
  const { listed, scanned: classes } = candidates;
  const removes = !parent && !focus && settings['bootstrap.allowOptimizedCleanup'];
  const findKept = (user: Program): Pick<Analysis, 'roots' | 'kept' | 'frameworkPlan'> => {
    const roots = removes
      ? rootsOf(deployment, { ...request, program: user }, [...listed, ...inputs.statics])
      : new Map<Bean, string>();
    if (removes && frameworkUses)
      for (const [bean, reason] of framework!.findRoots(deployment, frameworkUses)) roots.set(bean, reason);
    const starts = focus?.roots(user, deployment, supplied.synthetics) ?? (removes && roots.keys());
    const kept = starts ? beansInUse(deployment, starts) : definitions.beans;
    return { roots, kept, frameworkPlan: frameworkUses && frameworkPlanOf(framework!, frameworkUses, kept) };
  };
  const validateUse = (user: Program, kept: readonly Bean[]): void => {
    validateLoadability(user, focus ? kept : definitions.beans);
    if (removes) warnOfLostDecorators({ ...deployment, workspace: user.workspace }, kept);
  };

  const usage = await stopwatch.time('cleanup', () => findKept(program));
  const graphWarnings = await stopwatch.time('validate', () => {
    const { findings } = program.workspace;
    const checked = focus ? usage.kept : definitions.beans;
    validate(deployment, checked);
    const warnings = findings.warnings.slice(earlierWarnings);
    validateUse(program, usage.kept);
    if (request.storesState) (parent ? refuseStoredBeans : validateStoredState)(deployment, checked);
    if (parent) validateInheritedWrappers(findings, parent, checked);
    return warnings;
  });
  const analysis: Analysis = {
    ...usage,
    deployment,
    inputs,
    supplied,
    classes,
    listed,
    discovered: definitions.beans.filter((bean) => !isBuiltInBean(bean)).length,
    extensions,
    conditions: candidates.conditions.answers,
    forProgram(user) {
      const other = findKept(user);
      user.workspace.findings.warnings.push(...graphWarnings);
      validateUse(user, other.kept);
      return { ...analysis, ...other };
    },
  };
  return analysis;
}

async function startExtensions(
  request: PlanningRequest,
  candidates: Candidates,
): Promise<Extensions | undefined> {
  const [first] = candidates.extensions();
  if (!first) return undefined;
  if (request.parent) {
    const message = `${first.name} is an extension, which a child container cannot have.\nPass it to createContainer().`;
    request.program.workspace.findings.problem('invalid-extension', message, first);
    return undefined;
  }
  const extensions = new Extensions(request, candidates);
  await extensions.beforeDefinition();
  return extensions;
}

/** A point that no bean satisfies is taken on trust if the program says that it supplies the type. */
function trustProvidedTypes(
  { workspace, definitions, resolver }: Deployment,
  provided: readonly TypeRef[],
): void {
  for (const { id, invalid } of provided) {
    if (invalid !== undefined)
      workspace.findings.problem(
        'invalid-configuration',
        `"provided" lists ${JSON.stringify(id)}.\n${invalid}`,
      );
  }
  if (provided.length === 0) return;
  const offered = { types: provided.flatMap((type) => workspace.types.closure(type)) };
  for (const dependency of definitions.beans.flatMap((bean) => bean.dependencies)) {
    const requirement = requirementOf(dependency);
    if (
      requirement &&
      resolver.resolve(requirement).settled.length === 0 &&
      hasType(workspace, offered, requirement.type)
    ) {
      Object.assign(dependency, { source: 'nothing' });
    }
  }
}
