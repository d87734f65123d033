export { watchInputs, type BootInputs } from './watch-inputs.js';
