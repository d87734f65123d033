import { SinterError } from '#api';
import { simpleName, type Bean } from '#model';
import { suggestion } from './command.js';

/** Whether the user means this declaration: by `Name`, or by `src/file.ts#Name`. */
export function isCalled(wanted: string, name: string, file: string | undefined): boolean {
  return wanted === name || wanted === `${file}#${name}`;
}

/** The beans of that name. If there is none: those with that `@Named`, or of that type. */
export function beansCalled(wanted: string, beans: readonly Bean[]): Bean[] {
  const exact = beans.filter(({ label, file }) => isCalled(wanted, label, file));
  if (exact.length > 0) return exact;
  return beans.filter(
    ({ name, types }) => name === wanted || types.some(({ id }) => simpleName(id) === wanted),
  );
}

export function unknownBean(wanted: string, names: Iterable<string>): SinterError {
  const hint = suggestion(wanted, names) || ' "sinter beans" lists the beans.';
  return new SinterError('unknown-bean', `No bean is called ${JSON.stringify(wanted)}.${hint}`);
}
