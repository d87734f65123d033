import type * as Planning from '#planning';

/** The planner is loaded on first use, and at once: `container.inject` cannot wait. A boot that has a plan never calls this. */
export function loadPlanning(): typeof Planning {
  return require('#planning') as typeof Planning;
}
