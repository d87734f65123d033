export { analyse, type Analysis } from './analyse.js';
export { encodePlan } from './encoding/encode-plan.js';
export type { Extensions } from './extensions/extensions.js';
export type { Framework, FrameworkPlanner } from './framework.js';
export { planOf, toPlan } from './steps/plan.js';
export type { ExtensionMonitor, Focus, PlanningRequest } from './request.js';
export { planInjection } from './unmanaged.js';
