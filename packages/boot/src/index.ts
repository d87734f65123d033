export * from './sinter-di.js';

// For the edge packages.
export { decoratorsLeftIn } from '#loading';
export { stopAllContainers } from '#runtime';
export { boot, bootInFramework } from './boot.js';
export { configure, type Configured } from './configuration/configure.js';
export { startOf } from './configuration/image-source.js';
export { CONFIG_FILE } from './configuration/merge.js';
export { SETTING_KEYS, SETTINGS, variableOf, type SettingKey, type Settings } from './configuration/table.js';
export type { Frameworks } from './find-framework.js';
export { inspect, type Inspection } from './inspect.js';
export { bootingFiles, indexPlanner, planForBundle } from './plan-ahead.js';
export { count, inSourceOrder, listByCause } from './report/entries.js';
export { deploymentError, emitWarnings } from './report/problem-report.js';
export { evaluatedWith } from './stored-plan/store.js';
export { discoverySettings, executorFor, type BootMonitor, type Form } from './setup.js';
