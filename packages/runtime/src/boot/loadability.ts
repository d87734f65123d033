import type { Bean } from '#model';
import type { Knowledge } from './sources.js';
import { explainRemoved, wrappersOf, type Findings } from '#resolution';
import type { Engine } from '../engine.js';

/** Each bean's class must be one that the container can get hold of. */
export function validateLoadability(
  { workspace: { findings }, loader, facts, booting }: Knowledge,
  beans: readonly Bean[],
): void {
  for (const bean of beans) {
    if (bean.kind !== 'class' || bean.type.file === undefined) continue;
    const { type } = bean;
    const file = bean.type.file;
    if (type.exportedAs !== false && !type.superclass && !booting.has(file)) continue;
    // An app in a single file needs no exports: its classes have been evaluated when it boots.
    if (type.exportedAs === false && !loader.known(type.id) && !facts.boots.includes(file)) {
      findings.problem(
        'not-exported',
        `${type.name} is a bean, but its module does not export it.\nWrite "export class ${type.name}".`,
        type,
      );
    }
    const loaded = loader.known(type.id);
    const inherited = loaded && loader.checkInherited(type, loaded);
    if (inherited) findings.problems.push(inherited);
    if (booting.get(file) === undefined || loader.known(type.id)) continue;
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
export function validateInheritedWrappers(findings: Findings, parent: Engine, beans: readonly Bean[]): void {
  for (const wrapper of beans.flatMap(wrappersOf)) {
    if (beans.includes(wrapper) || parent.sees(wrapper)) continue;
    const { code, cause, details } = explainRemoved(wrapper);
    findings.problem(code, [cause, ...details].join('\n'), wrapper);
  }
}
