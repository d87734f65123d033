export { discover, type Discovery } from './discover.js';
export { readJsonFile } from './input/json-file.js';
export { readTextFile } from './input/text-file.js';
export { createExecutor, type Executor, type PoolSettings, type TaskTiming } from './pool/executor.js';
export { writePortableIndex, type IndexOutcome } from './portable/write.js';
export type { ArchivePlace, Layout } from './project/layout.js';
export { findProjectRoot } from './project/root.js';
export { annotationBehind, readAnnotation, type Identifier } from './reflection/read-annotation.js';
export { isAsyncFunction, readClass } from './reflection/read-class.js';
