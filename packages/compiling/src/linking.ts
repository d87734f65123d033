// What a loader needs of this package. It loads neither the parser nor the compiler.
export type { CompiledModule, Import, Request } from './compiled-module.js';
export { helperPath } from './helpers/helper-paths.js';
export { namesOnlyTypes, type ModuleLookup } from './link/elision.js';
export { SCRIPT_HEAD, SCRIPT_TAIL, wrap, type Target } from './link/wrap.js';
export { sourceLine } from './source-mapping.js';
