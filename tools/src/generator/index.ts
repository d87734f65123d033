export { beansOf, reachableFrom, type App, type Bean, type Feature, type Question } from './app.js';
export { expectedAnswer, type Answer } from './expectation.js';
export type { Flavour } from './flavour.js';
export { beanModule } from './layout.js';
export { flavours } from './flavours/index.js';
export { METER_SOURCE, type Epilogue } from './main-source.js';
export { planApp, type AppOptions } from './plan.js';
export { renderApp, renderManifests } from './render.js';
