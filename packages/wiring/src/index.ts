export { loadEsbuild, requireEsbuild } from './esbuild-library.js';
export { findStaleWiring, generateWiring, type Generated } from './generate.js';
export type { PluginOptions } from './options.js';
export { MARKS, SINTER_PACKAGES } from './own-files.js';
export { planBundle, type Planned } from './plan.js';
export { codePath, readProject, requireProject, type Project } from './project.js';
export { wiringLiteral } from './wiring-literal.js';
export { writeMarks, type Additions, type Transformed } from './write-marks.js';
