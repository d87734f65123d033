import type { PlanSlot } from '#discovery';
import type { Wiring } from '../engine.js';
import type { Extensions } from '../extensions/extensions.js';
import type { Report } from '../container.js';
import { storePlan } from '../stored-plan/store.js';
import { analyse, type Analysis } from './analyse.js';
import { removeUnused } from './cleanup.js';
import { deploymentError, emitWarnings } from './problem-report.js';
import type { Knowledge } from './sources.js';
import type { Boot } from './state.js';
import { wiringOf } from './wiring.js';

/** A valid application of which nothing has been loaded. */
export interface Planned {
  readonly boot: Boot<Knowledge>;
  readonly wiring: Wiring;
  readonly beans: Report['beans'];
  readonly origin: Report['plan'];
  readonly extensions?: Extensions | undefined;
}

/** Works the plan out from the model, and offers it to `slot`. Throws if the application has problems. */
export async function makePlan(boot: Boot, slot?: PlanSlot): Promise<Planned> {
  const { options, root, sources, stopwatch } = boot;
  const { findings } = sources.workspace;
  const earlierWarnings = findings.warnings.length;
  const analysis = await analyse(boot);
  options.probe?.monitor.analysed({ ...boot, ...analysis });
  emitWarnings(findings.warnings, root);
  if (findings.problems.length > 0) throw deploymentError(findings.problems, root, analysis.discovered);

  const planned = await settle(boot, analysis);
  // An extension may decide otherwise on each boot.
  if (slot && !planned.extensions)
    await stopwatch.time('plan', () =>
      slot.offer(() => storePlan(planned, analysis.defined, findings.warnings.slice(earlierWarnings))),
    );
  return planned;
}

/** Removes the unused beans of a valid application, and lets go of what only planning needs. */
export async function settle(
  boot: Boot,
  { defined, deployment, kept, discovered, extensions }: Analysis,
): Promise<Planned> {
  const beans = { discovered, removed: defined.definitions.beans.length - kept.length };
  const wiring = await boot.stopwatch.time('cleanup', () => {
    removeUnused(deployment, kept);
    return wiringOf(defined, deployment, kept, boot.parent?.plan);
  });
  const { modules: _modules, classes: _classes, ...known } = boot.sources;
  return { boot: { ...boot, sources: known }, wiring, beans, origin: 'made', extensions };
}
