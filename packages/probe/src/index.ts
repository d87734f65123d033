export type { ProbeOptions } from './options.js';
export { probe, type Probe } from './probe.js';
