import type { Scenario } from '../scenario.js';
import { bootAll } from './boot-all.js';
import { bootFew } from './boot-few.js';

export const scenarios: readonly Scenario[] = [bootAll, bootFew];
