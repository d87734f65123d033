import type { AnnotationRef, TypeId } from '#model';
import type { ValueSyntax } from '../scan/file-scan.js';
import { isCall } from './annotation-identity.js';
import type { Names } from './names.js';
import { packageExportId, type Site, type Target } from './target.js';
import { readMembers } from './values.js';

/** A decorator that is not one of Sinter's annotations. `undefined` if it has no name to be known by. */
export function linkForeignDecorator(
  names: Names,
  site: Site,
  decorator: ValueSyntax,
  withMembers: boolean,
): AnnotationRef | undefined {
  names.units.startExpression();
  const call = isCall(decorator) ? decorator : undefined;
  const id = identityOf(names.resolveValue(site, call ? { path: call.path } : decorator));
  if (id === undefined) return undefined;
  return call?.args && withMembers ? { id, ...readMembers(names, site, call.args[0]!) } : { id };
}

export function identityOf(target: Target): TypeId | undefined {
  switch (target.kind) {
    case 'package':
      return packageExportId(target);
    case 'global':
      return target.name;
    case 'opaque':
      return target.id;
    case 'value':
      return target.name === undefined ? undefined : target.site.unit.idOf(target.name);
    default:
      return undefined;
  }
}
