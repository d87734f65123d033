// This module is an entry point of its own, so that a boot with a stored plan does not load it.
import type { FrameworkPlanner } from '#planning';
import { findNestUses, nestRoots } from './consumers.js';
import { addStandIns } from './providers.js';
import { adoptTokens } from './tokens.js';

export const nestPlanner: FrameworkPlanner = {
  title: 'NestJS',
  adaptTypes: adoptTokens,
  addStandIns,
  findUses: findNestUses,
  findRoots: nestRoots,
};
