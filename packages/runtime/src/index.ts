export type { ChildOptions, Container, Report } from './container.js';
export { currentContainer } from './running-container.js';

// For the boot.
export { BOOT_PHASE } from './diagnostics.js';
export { EmbeddedContainer } from './embedded.js';
export { Engine, type Planner } from './engine.js';
export { dumpProxies } from './lifecycle/dump-proxies.js';
export { loadClasses, preloadObservers } from './lifecycle/load.js';
export { start } from './lifecycle/start.js';
export { RunningContainer, stopAllContainers } from './running-container.js';

// For the HTTP adapters and Probe.
export type { LiveBean } from './beans/live-bean.js';
export type { Recipe } from './creation/recipe.js';
export type { ServerHost } from './hosts.js';
export type { Monitor, MonitoredContainer, MonitoredResponse } from './monitor.js';
export { serverHostOf } from './running-container.js';
