import { readInputs, suppliedBy, type Inputs, type Supplied } from '#loading';
import {
  Annotations,
  builtInBeansWhere,
  simpleName,
  type AnnotatedType,
  type Bean,
  type TypeId,
} from '#model';
import {
  defineBeans,
  defineSyntheticBean,
  has,
  resolveBeans,
  type Definitions,
  type Deployment,
  type Workspace,
} from '#resolution';
import type { Candidates } from './candidates.js';
import type { PlanningRequest } from '../request.js';

const SERVER_BEANS = builtInBeansWhere(({ suppliedBy }) => suppliedBy === 'server');

/** Defines the beans of the scanned classes, and of what the program passes in. */
export function define(
  { program, options, settings, parent }: PlanningRequest,
  candidates: Candidates,
): { definitions: Definitions; inputs: Inputs; supplied: Supplied } {
  const { workspace } = program;
  const inputs = readInputs(program, options, settings, candidates.enabled);
  const classes = candidates.current();
  const definitions = defineBeans(workspace, classes, {
    // A child has no configuration of its own: to pass it an alternative is to choose that.
    ...(parent
      ? { alternatives: alternativesAmong(classes), interceptors: [], decorators: [] }
      : inputs.enablement),
    isBeanAnyway: candidates.isBeanAnyway,
    conditions: candidates.conditions,
  });
  if (!parent) for (const id of SERVER_BEANS) definitions.beans.push(defineServerBean(workspace, id));
  const synthetics = [...inputs.synthetics.keys()].map((description) =>
    defineSyntheticBean(workspace, description),
  );
  for (const bean of synthetics) definitions.beans.push(bean);
  return { definitions, inputs, supplied: suppliedBy(inputs, synthetics) };
}

export function resolve(
  { program, settings, parent }: PlanningRequest,
  definitions: Definitions,
  inputs: Inputs,
): Deployment {
  return resolveBeans(program.workspace, definitions, {
    ...inputs.enablement,
    cacheSize: settings['resolution.cacheSize'],
    parent: parent && { resolver: parent.resolver, wrappers: parent.plan.wrappers },
  });
}

function defineServerBean(workspace: Workspace, id: TypeId): Bean {
  const bean = defineSyntheticBean(workspace, {
    types: [{ id }],
    qualifiers: [],
    scope: Annotations.RequestScoped,
    dependencies: [],
    async: false,
  });
  return { ...bean, label: simpleName(id), builtIn: true };
}

function alternativesAmong(types: readonly AnnotatedType[]): TypeId[] {
  return types
    .filter((type) => has(type, Annotations.Alternative) && !has(type, Annotations.Priority))
    .map(({ id }) => id);
}
