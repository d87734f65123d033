export type { EmbeddedProject } from './bundle/embedded-project.js';
export { currentEmbedded, embedWiring, forgetWiring, WIRING_VERSION } from './bundle/embedded.js';
export { describeExclusions, settledExclusions } from './bundle/selection.js';
export type { PlanSlot } from './cache/plan-slot.js';
export { codeResolverOf } from './code-resolving.js';
export { discover } from './discover.js';
export { readJsonFile, readManifest } from './input/json-file.js';
export { isWithin } from './input/paths.js';
export { readTextFile } from './input/text-file.js';
export { createExecutor, type Executor, type PoolSettings, type TaskTiming } from './pool/executor.js';
export { checksumOf } from './portable/build-record.js';
export { pack, packPlan, unpack, type Packed, type PackedPlan } from './portable/packed-plans.js';
export { findProjectRoot, possibleProjects } from './project-root.js';
export type { Discovery } from './records/record.js';
export type { CodeResolver, Dialect, PackageInfo } from './resolve/code-resolver.js';
export {
  writePortableIndex,
  type IndexOutcome,
  type IndexPlanner,
  type IndexSettings,
} from './write-index.js';
