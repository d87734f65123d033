import type { Framework } from '#planning';
import type * as Planner from './planning/planner.js';

/** A hash of the code of this package and of those that it imports, which the package's build writes in. */
declare const SINTER_BUILD: string;

export const NESTJS: Framework = {
  name: 'nestjs',
  build: SINTER_BUILD,
  loadPlanner: () => (require('./planning/planner.js') as typeof Planner).nestPlanner,
};
