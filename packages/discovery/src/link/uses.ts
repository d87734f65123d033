// What a file's code does with types: its lookups, and the classes that it passes around.
import type { KeyUse, TypeId, TypeRef } from '#model';
import type { NamePath } from '../scan/file-scan.js';
import { isTypeKey } from '../scan/type-key.js';
import type { FileLinker } from './file-linker.js';
import { OPAQUE, type Target } from './target.js';

/** Only the app's sources declare beans and containers, so no other file is read for this. */
function valueAt({ unit, names }: FileLinker, path: NamePath): Target {
  const index = unit.importOf(path[0]!)?.[1];
  const from = index === undefined ? undefined : unit.context.resolutions[index];
  if (typeof from === 'string' && !names.units.files.isSource(from)) return OPAQUE;
  names.units.startExpression();
  return names.resolve({ unit, namespace: '' }, path, 'value');
}

export function linkLookups({ unit, names, types }: FileLinker): TypeRef[] {
  const site = { unit, namespace: '' };
  const found = new Map<string, TypeRef>();
  for (const lookup of unit.scan.lookups ?? []) {
    names.units.startExpression();
    const target = typeof lookup === 'string' ? undefined : names.resolve(site, lookup, 'value');
    // A constant may hold the name of a type.
    const key = target ? (target.kind === 'value' ? target.value : undefined) : lookup;
    let type: TypeRef | undefined;
    if (typeof key === 'string') type = isTypeKey(key) ? { id: key, byName: true } : undefined;
    else if (target && target.kind !== 'global') type = types.linkClass(site, target, undefined);
    if (type) found.set(`${type.byName} ${type.id}`, type);
  }
  return [...found.values()];
}

export function linkValueUses(linker: FileLinker): TypeId[] {
  const ids = (linker.unit.scan.valueUses ?? []).flatMap((path) => {
    const target = valueAt(linker, path);
    return target.kind === 'type' && target.type.kind === 'class' && !target.unit.library
      ? target.unit.idOf(target.type.name)
      : [];
  });
  return [...new Set(ids)];
}

export function linkKeyUses(linker: FileLinker): KeyUse[] {
  const { unit, types } = linker;
  const isContainer = (target: Target): boolean => {
    const declaring =
      target.kind === 'value' ? target.site.unit : target.kind === 'opaque' ? target.unit : undefined;
    return declaring?.scan.containers?.includes((target as { name?: string }).name ?? '') === true;
  };
  return (unit.scan.keyUses ?? [])
    .filter(({ receiver }) => !receiver || isContainer(valueAt(linker, receiver)))
    .map(({ method, key, typeArgument, line, column }) => ({
      method,
      key,
      typeArgument:
        typeArgument === undefined ? undefined : types.link({ unit, namespace: '' }, typeArgument).type,
      line,
      column,
    }));
}
