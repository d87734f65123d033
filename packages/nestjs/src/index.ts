export { SinterModule, type SinterModuleOptions } from './sinter-module.js';
