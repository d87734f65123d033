import { pack, packPlan } from '../packed-plans.js';
import { WIRING_VERSION, type EmbeddedProject } from './wiring.js';

/** The argument of `embedWiring`, as code. Each loader, and each of the `others`, is an expression. */
export function wiringLiteral(
  project: EmbeddedProject,
  loaders: readonly (readonly [file: string, exports: string])[],
  others: Readonly<Record<string, string>>,
): string {
  return [
    '{',
    `  version: ${WIRING_VERSION},`,
    `  project: ${JSON.stringify({ ...project, modules: pack(project.modules), plans: project.plans.map(packPlan) })},`,
    '  loaders: {',
    ...loaders.map(([file, exports]) => `    ${JSON.stringify(file)}: () => ${exports},`),
    '  },',
    ...Object.entries(others).map(([key, code]) => `  ${key}: ${code},`),
    '}',
  ].join('\n');
}
