import type { Bean } from '#model';
import type { Program } from '#loading';
import { explainRemoved, wrappersOf, type Findings } from '#resolution';
import type { PlanningRequest } from '../request.js';

/** Each bean's class must be one that the container can get hold of. */
export function validateLoadability(program: Program, beans: readonly Bean[]): void {
  const {
    workspace: { findings },
    modules,
    booting,
  } = program;
  for (const bean of beans) {
    if (bean.kind !== 'class' || bean.type.file === undefined) continue;
    const { type } = bean;
    const file = bean.type.file;
    if ((type.exportedAs !== false && !booting.has(file)) || program.holds(type)) continue;
    // An app in a single file needs no exports: its classes have been evaluated when it boots.
    if (type.exportedAs === false && !modules.boots.includes(file)) {
      findings.problem(
        'not-exported',
        `${type.name} is a bean, but its module does not export it.\nWrite "export class ${type.name}".`,
        type,
      );
    }
    if (booting.get(file) === undefined) continue;
    const path = [file];
    for (let next = booting.get(file); next !== undefined; next = booting.get(next)) path.push(next);
    findings.problem(
      'booting-module',
      `The module of ${type.name} imports ${path.at(-1)}, which is waiting for the container, so neither could ever finish.\n` +
        `Imports: ${path.join(' -> ')}\nMove what it needs from there to another file, or use "import type".`,
      type,
    );
  }
}

/** A child's bean must not lose an interceptor or decorator because the parent had no use for it. */
export function validateInheritedWrappers(
  findings: Findings,
  parent: NonNullable<PlanningRequest['parent']>,
  beans: readonly Bean[],
): void {
  for (const wrapper of beans.flatMap(wrappersOf)) {
    if (beans.includes(wrapper) || parent.sees(wrapper)) continue;
    const { code, cause, details } = explainRemoved(wrapper);
    findings.problem(code, [cause, ...details].join('\n'), wrapper);
  }
}
