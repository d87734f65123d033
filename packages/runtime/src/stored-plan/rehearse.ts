import type { Discovery } from '#discovery';
import { analyse } from '../boot/analyse.js';
import { withSetup } from '../boot/boot.js';
import { settle } from '../boot/plan.js';
import { readSources } from '../boot/sources.js';
import { storePlan } from './store.js';

/**
 * The plan that a boot would store if its program passed nothing in, and had evaluated the `evaluated` files.
 * A boot for which that is not so finds the premises to differ. The project must have no extension.
 */
export function rehearsePlan(
  root: string,
  discovery: Discovery,
  evaluated: ReadonlySet<string>,
): Promise<Uint8Array[] | undefined> {
  return withSetup({ root }, async (setup, findings) => {
    const earlierWarnings = findings.warnings.length;
    const sources = readSources(setup, discovery, undefined, findings);
    const classes = [...evaluated].flatMap((file) => sources.workspace.types.classesIn(file));
    // Stand-ins: a boot that recalls the plan checks the classes themselves.
    for (const { id } of classes) sources.loader.register(id, class {});
    const imported = classes
      .filter(({ annotations, omitted }) => annotations && !omitted)
      .map(({ id }) => id);
    const boot = { ...setup, sources: { ...sources, imported: new Set(imported), booting: new Map() } };
    const analysis = await analyse(boot);
    if (findings.problems.length > 0) return undefined;
    return storePlan(
      await settle(boot, analysis),
      analysis.defined,
      findings.warnings.slice(earlierWarnings),
    );
  });
}
