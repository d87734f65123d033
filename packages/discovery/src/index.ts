export { describeExclusions, settledExclusions } from './project/bundle-exclusions.js';
export { codeResolverOf } from './code-resolving.js';
export { discover } from './discover.js';
export { readJsonFile, readManifest } from './input/json-file.js';
export { readTextFile } from './input/text-file.js';
export { createExecutor, type Executor, type PoolSettings, type TaskTiming } from './pool/executor.js';
export { findProjectRoot, possibleProjects } from './project-root.js';
export type { CodeResolver, Dialect, PackageInfo } from './resolve/code-resolver.js';
export {
  writePortableIndex,
  type IndexOutcome,
  type IndexPlanner,
  type IndexSettings,
} from './write-index.js';
