import type { ScannedParameter, TypeSyntax } from '../scan/file-scan.js';
import type { Names } from './names.js';
import { isName } from './type-scope.js';
import type { Unit } from './unit.js';

/** The files that the compiled form of a file imports. */
export function runtimeImports(names: Names, unit: Unit): string[] {
  const { scan, context } = unit;
  const loaded = new Set(scan.loaded);
  const undecided = new Set(scan.elidable?.filter((index) => typeof context.resolutions[index] === 'string'));

  /** An import stays if a name from it that the compiler keeps is a value. */
  function keepIfValue(path: readonly string[]): void {
    const index = unit.imports.get(path[0]!)?.[1];
    if (index === undefined || !undecided.has(index) || loaded.has(index)) return;
    names.units.startExpression();
    const site = { unit, namespace: '' };
    const type = names.resolve(site, path, 'type');
    const isOnlyType =
      type.kind === 'type' &&
      type.type.kind !== 'class' &&
      type.type.kind !== 'enum' &&
      !type.unit.values.has(type.type.name);
    if (!isOnlyType) loaded.add(index);
  }

  if (context.keepsImports) for (const index of undecided) loaded.add(index);
  else if (undecided.size > 0) {
    for (const [, local, typeOnly] of scan.exports ?? []) if (!typeOnly) keepIfValue([local]);
    for (const type of context.emitsMetadata ? typesInMetadata(unit) : [])
      if (isName(type)) keepIfValue(type.path);
  }
  const files = [...loaded]
    .map((index) => context.resolutions[index])
    .filter((each) => typeof each === 'string');
  return [...new Set(files)];
}

/** The types that `emitDecoratorMetadata` writes into the output. */
function typesInMetadata({ scan }: Unit): (TypeSyntax | undefined)[] {
  const typesOf = (parameters: readonly ScannedParameter[] = []): (TypeSyntax | undefined)[] =>
    parameters.map(({ type }) => type);
  return (scan.types ?? []).flatMap(({ decorators, parameters, members = [] }) => [
    ...(decorators || parameters?.some((each) => each.decorators) ? typesOf(parameters) : []),
    ...members.flatMap((member) => [member.type, ...typesOf(member.parameters)]),
  ]);
}
