export { build, type Built } from './build/build.js';
export type { FromApp, Run, ToApp } from './dev/app-process.js';
export { DevProject, type Refreshed } from './dev/dev-project.js';
