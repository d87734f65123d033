export * from './sinter-di.mjs';

// For the edge packages.
export type { Analysis } from './boot/analyse.js';
export { boot, executorFor, inspect } from './boot/boot.js';
export { count, deploymentError, emitWarnings, formatProblem, inSourceOrder } from './boot/problem-report.js';
export type { Boot, Focus } from './boot/state.js';
export { configure, startOf } from './configuration/configure.js';
export { CONFIG_FILE } from './configuration/merge.js';
export { writeMember } from './injection/members.js';
export { SETTING_KEYS, SETTINGS, variableOf, type SettingKey, type Settings } from './configuration/table.js';
export type { Engine } from './engine.js';
export type { LiveBean } from './injection/live-bean.js';
export type { Recipe } from './injection/recipe.js';
export type { Monitor } from './monitor.js';
export { rehearsePlan } from './stored-plan/rehearse.js';
export { engineOf } from './running-container.js';
