export { placeOfBean, qualifierAccess, readMembers } from './annotation-members.js';
export { checkChangedOutputs } from './checks/index-check.js';
export { asRuntimeError, type ClassLoader } from './class-loader.js';
export { mentionsMintedId } from './identity/minted-ids.js';
export { callMember, callWith, readMember, writeMember } from './members.js';
export { notBundled } from './modules/bundled-modules.js';
export { decoratorsLeftIn } from './modules/load-errors.js';
export { LoadFailure } from './modules/module-source.js';
export { suppliedBy, type BoundPlan, type StepWrapper, type Supplied } from './program/bound-plan.js';
export { captureCaller, entryScript, type Caller } from './program/caller.js';
export {
  readInputs,
  readListedClass,
  type Enabled,
  type InputOptions,
  type Inputs,
} from './program/inputs.js';
export {
  assumeProgram,
  openProgram,
  programWithoutProject,
  type Program,
  type ProgramOptions,
} from './program/program.js';
export { declareTypes, describeSynthetic } from './program/synthetics.js';
export { readClass } from './reflection/read-class.js';
export { requireValid, type Translator } from './translator.js';
export { whyNoContext } from './program/contexts.js';
