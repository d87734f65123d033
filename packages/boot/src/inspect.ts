import type { TaskTiming } from '#discovery';
import type { Image } from '#image';
import type { Program } from '#loading';
import type { SourceModule } from '#model';
import type { Analysis } from '#planning';
import type { Findings } from '#resolution';
import type { Report } from '#runtime';
import type { ContainerOptions } from './configuration/configuration.js';
import type { Configured } from './configuration/configure.js';
import { findFramework, type Frameworks } from './find-framework.js';
import { plannerFor } from './later-planning.js';
import { loadPlanning } from './load-planning.js';
import { inspectionOf, readProject } from './make-plan.js';
import { openImageOf, withSetup, type Form } from './setup.js';
import type { Stopwatch } from './stopwatch.js';

/** What the command, the plugin and Probe see of a project. */
export interface Inspection extends Configured, Analysis {
  readonly program: Program;
  readonly image: Image | undefined;
  readonly modules: readonly SourceModule[];
  readonly findings: Findings;
  readonly files: Report['files'];
  readonly stopwatch: Stopwatch;
  readonly timings: readonly TaskTiming[];
}

/** All that a boot would find out. Extensions run, but no other bean is loaded, and none is removed. */
export function inspect(
  options: ContainerOptions,
  frameworks: Frameworks,
  form: Form = { build: {} },
): Promise<Inspection> {
  return withSetup(options, async (configured) => {
    const { analyse, planOf } = loadPlanning();
    const image = await openImageOf({ ...configured, form: { ...form, needsSources: true } });
    const setup = { ...configured, framework: findFramework(image, frameworks) };
    const request = await setup.stopwatch.time('link', () =>
      readProject(setup, image, {}, plannerFor(setup)),
    );
    const analysis = await analyse({ ...request, inspecting: true });
    if (analysis.extensions && setup.findings.problems.length === 0) {
      const container = request.openContainer(planOf(analysis.deployment, analysis.supplied));
      await analysis.extensions.afterValidation(container);
      await container.closeQuietly();
    }
    return inspectionOf(setup, request, analysis, image);
  });
}
