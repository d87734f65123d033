import type { Image } from '#image';
import type { BoundPlan, Program } from '#loading';
import type { Problem } from '#model';
import type { Analysis } from '#planning';
import { loadPlanning } from '../load-planning.js';
import type { Setup } from '../setup.js';
import { premisesOf } from './premises.js';

/** The files that are evaluated with `starts`, those included. `onDemand` adds the files that each may load later. */
export function evaluatedWith(
  image: Image,
  starts: readonly string[],
  onDemand?: ReadonlyMap<string, readonly string[]>,
): Set<string> {
  const files = new Set(starts);
  const graph = starts.length > 0 ? image.importGraph() : undefined;
  for (const file of files)
    for (const imported of [...(graph!.get(file) ?? []), ...(onDemand?.get(file) ?? [])]) files.add(imported);
  return files;
}

/** The sections of a plan in its stored form. Undefined if a later boot could not tell whether it still holds. */
export function storedForm(
  setup: Setup,
  image: Image,
  program: Program,
  { extensions, conditions }: Analysis,
  bound: BoundPlan,
  warnings: readonly Problem[],
): Buffer[] | undefined {
  if (extensions?.runOnEachBoot) return undefined;
  const extensionFiles = [...evaluatedWith(image, extensions?.files ?? [])];
  const { premises } = premisesOf(setup, image, program, extensionFiles) ?? {};
  if (premises === undefined) return undefined;
  return loadPlanning().encodePlan(program, bound, {
    premises,
    extensionFiles,
    conditions: [...conditions],
    warnings,
  });
}
