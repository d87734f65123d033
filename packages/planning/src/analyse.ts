import type { Inputs, Supplied } from '#loading';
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
}

/** From annotated types to a validated graph. Of the application's code, only extensions run. */
export async function analyse(request: PlanningRequest): Promise<Analysis> {
  const { settings, program, stopwatch, parent, focus } = request;
  const provided = request.inspecting
    ? settings.provided.map((key) => program.translator.typeOf(key, true))
    : [];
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
  const { roots, kept } = await stopwatch.time('cleanup', () => {
    const found = removes
      ? rootsOf(deployment, request, [...listed, ...inputs.statics])
      : new Map<Bean, string>();
    if (removes && frameworkUses)
      for (const [bean, reason] of framework!.findRoots(deployment, frameworkUses)) found.set(bean, reason);
    const starts = focus?.roots(program, deployment, supplied.synthetics) ?? (removes && found.keys());
    return { roots: found, kept: starts ? beansInUse(deployment, starts) : definitions.beans };
  });

  await stopwatch.time('validate', () => {
    const checked = focus ? kept : definitions.beans;
    validate(deployment, checked);
    validateLoadability(program, checked);
    if (removes) warnOfLostDecorators(deployment, kept);
    if (request.storesState) (parent ? refuseStoredBeans : validateStoredState)(deployment, checked);
    if (parent) validateInheritedWrappers(program.workspace.findings, parent, checked);
  });
  const discovered = definitions.beans.filter((bean) => !isBuiltInBean(bean)).length;
  return {
    deployment,
    inputs,
    supplied,
    classes,
    listed,
    roots,
    kept,
    discovered,
    extensions,
    frameworkPlan: frameworkUses && frameworkPlanOf(framework!, frameworkUses, kept),
    conditions: candidates.conditions.answers,
  };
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
