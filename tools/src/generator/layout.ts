// Where a generated app's modules lie, and how they import each other. A module is named by its path
// under `src/`, without the extension.
import { posix } from 'node:path';
import type { Bean } from './app.js';
import { kebabCase, typeOf } from './names.js';

export const MAIN = 'main';
export const METER = 'meter';

export function beanModule(bean: Bean): string {
  return `${kebabCase(bean.feature)}/${kebabCase(bean.name)}`;
}

export function contractsModule(feature: string): string {
  return `${kebabCase(feature)}/contracts`;
}

export function wiringModule(feature: string): string {
  return `${kebabCase(feature)}/wiring`;
}

export function specifier(from: string, to: string): string {
  const path = posix.relative(posix.dirname(from), to);
  return `${path.startsWith('.') ? '' : './'}${path}.js`;
}

export function importValue(from: string, name: string, to: string): string {
  return `import { ${name} } from '${specifier(from, to)}';`;
}

export function importClass(from: string, bean: Bean): string {
  return importValue(from, bean.name, beanModule(bean));
}

/** Imports the type that consumers declare, which loads nothing. */
export function importType(from: string, bean: Bean): string {
  const to = bean.contract ? contractsModule(bean.feature) : beanModule(bean);
  return `import type { ${typeOf(bean)} } from '${specifier(from, to)}';`;
}
