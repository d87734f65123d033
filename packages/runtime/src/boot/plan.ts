import type { PlanSlot } from '#discovery';
import type { Wiring } from '../engine.js';
import type { Extensions } from '../extensions/extensions.js';
import type { Report } from '../container.js';
import { storePlan } from '../stored-plan/store.js';
import { analyse } from './analyse.js';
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
  const { options, root, sources, stopwatch, parent } = boot;
  const { findings } = sources.workspace;
  const earlierWarnings = findings.warnings.length;
  const analysis = await analyse(boot);
  const { defined, deployment, kept, discovered, extensions } = analysis;
  options.probe?.monitor.analysed({ ...boot, ...analysis });
  emitWarnings(findings.warnings, root);
  if (findings.problems.length > 0) throw deploymentError(findings.problems, root, discovered);

  const beans = { discovered, removed: defined.definitions.beans.length - kept.length };
  const wiring = await stopwatch.time('cleanup', () => {
    removeUnused(deployment, kept);
    return wiringOf(defined, deployment, kept, parent?.plan);
  });
  const { modules: _modules, classes: _classes, ...known } = sources;
  const planned: Planned = { boot: { ...boot, sources: known }, wiring, beans, origin: 'made', extensions };
  // An extension may decide otherwise on each boot.
  if (slot && !extensions)
    await stopwatch.time('plan', () =>
      slot.offer(() => storePlan(planned, defined, findings.warnings.slice(earlierWarnings))),
    );
  return planned;
}
