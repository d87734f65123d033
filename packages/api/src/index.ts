export * from './annotations/built-in.js';
export * from './annotations/declare.js';
export type * from './annotations/targets.js';
export type * from './contracts/bean-manager.js';
export type * from './contracts/configurators.js';
export type * from './contracts/contexts.js';
export * from './contracts/events.js';
export type * from './contracts/interception.js';
export type * from './contracts/key.js';
export * from './contracts/lifecycle-events.js';
export type * from './contracts/lookup.js';
export type * from './contracts/synthetic-bean.js';
export type * from './contracts/web.js';
export * from './errors.js';

// For Sinter's other packages. `sinter-di` does not export these.
export * from './annotations/annotation.js';
export * from './annotations/registry.js';
export * from './call-stack.js';
export { currentRunner, mark, markOf, setRunner } from './marks.js';
export * from './versions.js';
