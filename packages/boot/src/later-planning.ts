// What a running container may still ask of the planner: a child container, or the injection of an object.
import { Findings } from '#resolution';
import type { Planner } from '#runtime';
import { Children } from './children.js';
import { loadPlanning } from './load-planning.js';
import { deploymentError } from './report/problem-report.js';
import type { Setup } from './setup.js';

/** It keeps only the configuration, so that the rest of the boot can be collected. */
export function plannerFor({
  root,
  start,
  imageSource,
  settings,
  origins,
  form,
  environment,
}: Setup): Planner {
  const planner: Planner = {
    createChild: (parent, options) => children.boot(parent, options),
    planInjection(engine, type, coverage) {
      const annotated = engine.translator.annotatedType(type);
      const findings = new Findings();
      const plan = loadPlanning().planInjection(
        { ...engine.vocabulary, findings },
        engine,
        annotated,
        coverage,
      );
      if (findings.problems.length > 0) throw deploymentError(findings.problems, root);
      return plan;
    },
  };
  const children = new Children({ root, start, imageSource, settings, origins, form, environment }, planner);
  return planner;
}
