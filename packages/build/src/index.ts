export { build, type Built } from './build.js';
export { loadEsbuild, requireEsbuild } from './code/esbuild-library.js';
export { CODE, isInstalled, TEST, TYPESCRIPT } from './code/file-kinds.js';
export { parseCode } from './code/parse.js';
export { MARKS, SINTER_PACKAGES } from './code/own-files.js';
export type { Run, ToApp } from './dev/app-process.js';
export { DevProject, type Refreshed } from './dev/dev-project.js';
export { ReadLog } from './dev/read-log.js';
export { findStaleWiring, generateWiring, type Generated } from './generate/generate.js';
export { writeMarks, type Additions, type Transformed } from './marks/write-marks.js';
export type { PluginOptions } from './plan/options.js';
export { planBundle, type BundlePlan } from './plan/plan.js';
export { codePath, readProject, requireProject, type Project } from './plan/project.js';
export {
  readStartReport,
  type LoadReason,
  type PackageAtStart,
  type StartReport,
} from './start/start-report.js';
export { wiringLiteral } from '#image';
