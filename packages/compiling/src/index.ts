export { compile, type CompileJob, type Compilation } from './compile.js';
export * from './linking.js';
export { packageValues } from './marks/bindings.js';
export { declaredIn, placeMarks } from './marks/place-marks.js';
export { parseCode } from './parse.js';
export { countAnnotations } from './standard-decorators.js';
